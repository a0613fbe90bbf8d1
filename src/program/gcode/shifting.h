/* Moves G-code that is sent as it stands, by changing its X and Y words. The controller's own
 * offsets are left alone, so the lines that are checked are the lines that are run. */
#ifndef PROGRAM_GCODE_SHIFTING_H
#define PROGRAM_GCODE_SHIFTING_H

#include "base/source.h"
#include "model/machine.h"

/* Replaces cleaned text, line for line. The first move across the bed takes up the offset, so
 * whatever the file does before that is not moved. */
bool gcode_shift(struct source *text, const struct machine *machine, struct point offset_mm,
                 struct diagnostics *diagnostics);

#endif
