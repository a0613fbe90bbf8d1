#include "cli/sim.h"

const struct command *const check_commands[] = {&sim_command, NULL};
