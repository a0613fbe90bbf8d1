/* The lines that fill a shape. */
#ifndef TOOLPATH_AREA_FILL_H
#define TOOLPATH_AREA_FILL_H

#include "toolpath/area/polygon.h"
#include "toolpath/area/shapes.h"

/* Connected parts of shapes that got no lines. */
struct thin_parts {
    size_t count;
    struct point first_mm;
};

/* Refuses fills that would take absurdly many lines, without making them. */
bool fill_check_size(const struct drawing *drawing, struct diagnostics *diagnostics);

/* Adds the lines. A part that gets none is counted, and stands for itself by its edge unless the
 * shape is outlined anyway. Returns whether the shape has any area. Failures stick to `polygons`
 * or `lines`. */
bool fill_shape(struct polygons *polygons, const struct layer_shape *shape, struct thin_parts *thin,
                struct paths *lines);

#endif
