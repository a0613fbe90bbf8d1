/* A stroke as the data of an SVG path. */
#ifndef OUTPUT_SVG_PATH_H
#define OUTPUT_SVG_PATH_H

#include "base/writer.h"
#include "geom/paths.h"

/* Enough that a drawing which is read back falls on the same steps. */
#define SVG_DECIMALS 9

/* Lines, Beziers and arcs of ellipses stay what they are. SVG has no other rational curves, so
 * those become Beziers within a ten-thousandth of a unit. */
void svg_write_path_data(struct writer *writer, struct path path, const struct transform *map);

#endif
