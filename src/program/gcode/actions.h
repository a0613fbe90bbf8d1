/* Turns what G-code does into actions. */
#ifndef PROGRAM_GCODE_ACTIONS_H
#define PROGRAM_GCODE_ACTIONS_H

#include "program/file_plot.h"

/* As program_file_run, but the caller frees the plot. */
bool gcode_file_run(struct file_plot *plot);

#endif
