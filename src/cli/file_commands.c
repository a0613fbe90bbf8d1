#include "cli/command.h"

const struct command *const file_commands[] = {NULL};
