/* The options that take the place of a profile's `probe` keys. */
#ifndef CLI_PROBE_OPTIONS_H
#define CLI_PROBE_OPTIONS_H

#include "cli/command.h"
#include "model/machine.h"

/* Reads those that are given, with the ranges of the keys. */
bool probe_options_apply(const struct arguments *arguments, struct probe_settings *probe,
                         struct diagnostics *diagnostics);

#endif
