/* Probed heights of the work's surface, on a grid in machine coordinates. */
#ifndef MODEL_HEIGHT_MAP_H
#define MODEL_HEIGHT_MAP_H

#include <stddef.h>

#include "geom/point.h"

/* All zero is no map. Otherwise there are at least two columns and two rows, which rise but need
 * not be evenly spaced. The arrays are owned. */
struct height_map {
    size_t column_count;
    size_t row_count;
    double *columns_mm;
    double *rows_mm;
    double *heights_mm; /* row by row */
};

/* The last of some rising values that is not above `value`, or else the first. */
size_t grid_line_before(const double *lines, size_t count, double value);

struct box height_map_bounds(const struct height_map *map);

/* Bilinear between the probed points. Beyond them it is the height at the nearest edge. */
double height_map_at(const struct height_map *map, struct point point_mm);

/* False without memory. Free the copy also then. */
bool height_map_copy(struct height_map *copy, const struct height_map *map);

void height_map_free(struct height_map *map);

#endif
