/* A prepared drawing as SVG, for other programs. */
#ifndef OUTPUT_SVG_H
#define OUTPUT_SVG_H

#include "base/writer.h"
#include "model/plan.h"

/* At true size, with an Inkscape layer for each layer and a path for each stroke, in the order of
 * plotting. Tiled sheets are Inkscape pages. What SVG cannot hold is named in a warning. */
bool svg_write_plan(const struct plan *plan, struct writer *writer,
                    struct diagnostics *diagnostics);

#endif
