/* G-code for a controller that speaks it. */
#ifndef DEVICE_PLOT_GCODE_SOURCE_H
#define DEVICE_PLOT_GCODE_SOURCE_H

#include "device/plot/source.h"
#include "program/file.h"

/* Of a prepared file. */
struct plot_source gcode_source_of(const struct program_file *file);

#endif
