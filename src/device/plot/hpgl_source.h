/* HP-GL for a plotter that speaks it. An item is an instruction, or one point of a list. */
#ifndef DEVICE_PLOT_HPGL_SOURCE_H
#define DEVICE_PLOT_HPGL_SOURCE_H

#include "device/plot/source.h"
#include "program/file.h"

/* Of a prepared file. */
struct plot_source hpgl_source_of(const struct program_file *file);

#endif
