#include "cli/command.h"

const struct command *const device_commands[] = {NULL};
