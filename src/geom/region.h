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

/* Bounds the work that hostile outlines can cause. From now on the region takes from *work_left,
 * about 1 for every 4 ns, and once that is below 0 it fails as it does without memory. Regions may
 * share one budget, which must outlive their use. */
void region_set_budget(struct region *region, int64_t *work_left);

/* A box around the region; empty if nothing has been added. */
struct box region_box(const struct region *region);

/* The strokes that have been added, each closed. */
const struct paths *region_outlines(const struct region *region);

/* Sets *contains for a point; on the boundary it may be either. False without memory. */
bool region_test(struct region *region, struct point point, bool *contains);

/* Whether a whole edge of one of its outlines lies in a box, as it must for the region to have a
 * hole there. Also true without memory. */
bool region_has_edge_in(struct region *region, struct box box);

/* The boundary is where the region meets the rest of the plane, give or take one part in 10^8 of
 * the coordinates. An outline that runs within the region, or encloses nothing, is not boundary. */
enum region_side {
    REGION_INSIDE, /* with the boundary */
    REGION_OUTSIDE,
    REGION_OUTSIDE_OR_BOUNDARY,
};

/* Adds the parts of `path` on one side to `kept`, as parts of the same curves. A path that is kept
 * whole is copied exactly, and the two parts that meet at a closed path's start become one. `path`
 * must not be a view of `kept`. Without memory, kept->failed is set. */
void region_cut(struct region *region, struct path path, enum region_side side, struct paths *kept);

/* Adds closed strokes to `outline` that bound the area that is in both regions, by either rule:
 * each has that area on its left. The two may be the same region. */
void region_intersect(struct region *first, struct region *second, struct paths *outline);

#endif
