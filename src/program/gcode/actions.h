/* Turns what G-code does into actions. */
#ifndef PROGRAM_GCODE_ACTIONS_H
#define PROGRAM_GCODE_ACTIONS_H

#include "program/file_plot.h"

/* A machine that redraws a file takes its own speed for anything slower. */
#define SLOWEST_REDRAWN_FEED_MM_S (1.0 / 60)

/* As program_file_run, but the caller frees the plot. */
bool gcode_file_run(struct file_plot *plot);

#endif
