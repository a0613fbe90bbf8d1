/* How long each line of G-code takes, and how much it draws. */
#ifndef PROGRAM_GCODE_TIMING_H
#define PROGRAM_GCODE_TIMING_H

#include "program/file_plot.h"
#include "program/gcode/cleaning.h"

/* As gcode_file_run on a cleaned text, but the actions go into the notes instead of a sink. */
bool gcode_time_lines(struct file_plot *plot, struct line_notes *notes);

#endif
