#include "cli/file_commands.h"

const struct command *const file_commands[] = {&gcode_command, &hpgl_command, &steps_command,
                                               &svg_command, NULL};
