/* G-code or HP-GL as a drawing, which can be placed and optimised like any other. */
#ifndef PROGRAM_DRAWING_H
#define PROGRAM_DRAWING_H

#include "base/source.h"
#include "input/import.h"
#include "program/findings.h"

bool program_is_drawable(const struct source *source);

/* A drawing_reader, which reads as for no machine in particular, with y up. A line that is rejected
 * or omitted fails it unless `is_forced`. If `findings` is given they are added to it instead. */
bool program_read_drawing(struct source *source, const struct import_options *options,
                          bool is_forced, struct findings *findings, struct drawing *drawing,
                          struct diagnostics *diagnostics);

#endif
