/* Areas of the plane bounded by curves, and cutting strokes against them. */
#ifndef GEOM_REGION_H
#define GEOM_REGION_H

#include "geom/paths.h"

enum fill_rule {
    FILL_NONZERO,
    FILL_EVEN_ODD,
};

struct region;

/* An empty region, or NULL without memory. */
struct region *region_create(void);
void region_free(struct region *region);

/* Unites the region with the area inside `stroke_count` strokes from `first_stroke` on, which are
 * copied. An open stroke counts as closed by a line. False without memory. */
bool region_add(struct region *region, const struct paths *outline, size_t first_stroke,
                size_t stroke_count, enum fill_rule rule);

enum region_side {
    REGION_INSIDE, /* with the boundary */
    REGION_OUTSIDE,
};

/* Adds the parts of `path` on one side to `kept`, as parts of the same curves. */
void region_cut(struct region *region, struct path path, enum region_side side, struct paths *kept);

/* Adds closed strokes to `outline` that bound, by the even-odd rule, the area that is in both
 * regions. */
void region_intersect(struct region *first, struct region *second, struct paths *outline);

#endif
