/* The list of commands, and their help texts. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include <stdio.h>

#include "cli/command.h"

/* Returns NULL for an unknown name, with a usage error. */
const struct command *command_find(const char *name, struct diagnostics *diagnostics);

void help_print_overview(FILE *stream);
void help_print_command(const struct command *command);

#endif
