#ifndef CLI_SIM_H
#define CLI_SIM_H

#include "cli/command.h"

extern const struct command sim_command;

#endif
