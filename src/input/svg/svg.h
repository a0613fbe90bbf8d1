/* SVG documents. */
#ifndef INPUT_SVG_SVG_H
#define INPUT_SVG_SVG_H

#include "input/import.h"

/* A drawing_reader. */
bool svg_read(struct source *source, const struct import_options *options, struct drawing *drawing,
              struct diagnostics *diagnostics);

#endif
