/* The sheet that shows the lowest height at which a pen is off the paper. */
#ifndef CLI_CALIBRATE_H
#define CLI_CALIBRATE_H

#include "cli/command.h"

/* Plots it, or writes it as a job if there is an --output. */
bool calibrate_pen(const struct arguments *arguments, struct diagnostics *diagnostics);

#endif
