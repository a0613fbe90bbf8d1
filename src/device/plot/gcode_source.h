/* G-code for a controller that speaks it. */
#ifndef DEVICE_PLOT_GCODE_SOURCE_H
#define DEVICE_PLOT_GCODE_SOURCE_H

#include "device/plot/file_source.h"

/* Replaces the text by the lines to send, and fills in the notes and the findings. */
bool gcode_file_prepare(struct program_file *file, struct diagnostics *diagnostics);

/* Of a prepared file. */
struct plot_source gcode_source_of(const struct program_file *file);

#endif
