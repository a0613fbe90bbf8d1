/* G-code, HP-GL and .steps files as sources. A file in the controller's own language is sent as it
 * stands, less what would upset the link. Any other is redrawn with the machine's pen. */
#ifndef DEVICE_PLOT_FILE_SOURCE_H
#define DEVICE_PLOT_FILE_SOURCE_H

#include "device/plot/source.h"
#include "program/file.h"

/* The file must be prepared for a plot, and outlive the source. With `as_steps` the items of a
 * redrawn file carry timed steps, as those of a .steps file always do. */
struct plot_source plot_source_of_file(const struct program_file *file, bool as_steps);

#endif
