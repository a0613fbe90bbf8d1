/* Turns what HP-GL does into actions. */
#ifndef PROGRAM_HPGL_ACTIONS_H
#define PROGRAM_HPGL_ACTIONS_H

#include "program/file_plot.h"

/* As program_file_run, but the caller frees the plot. */
bool hpgl_file_run(struct file_plot *plot);

#endif
