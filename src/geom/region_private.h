/* What the files that implement regions share. */
#ifndef GEOM_REGION_PRIVATE_H
#define GEOM_REGION_PRIVATE_H

#include "geom/box_tree.h"
#include "geom/crossing.h"
#include "geom/region.h"

struct region_edge {
    uint32_t node; /* the anchor at which its curve starts */
    uint32_t area;
};

/* What one call of region_add gave. */
struct region_area {
    enum fill_rule rule;
    uint64_t ray; /* the last one that met it, for which `winding` holds */
    int winding;
};

/* Bits for the sides of a curve on which a region lies. */
enum flanks {
    FLANK_NEITHER = 0,
    FLANK_LEFT = 1,
    FLANK_RIGHT = 2,
    FLANK_BOTH = FLANK_LEFT | FLANK_RIGHT,
};

static inline bool flanks_are_boundary(enum flanks flanks)
{
    return flanks == FLANK_LEFT || flanks == FLANK_RIGHT;
}

/* A stretch of the curve that starts at `node` of the path being cut. */
struct region_span {
    size_t node;
    double from;
    double to;
    enum flanks flanks;
};

struct region {
    struct paths outlines; /* all closed */
    ARRAY(struct region_edge) edges;
    ARRAY(struct region_area) areas;
    struct box box;
    bool is_box; /* it fills `box` exactly */
    bool is_indexed;
    struct box_tree tree; /* of the edges */
    bool casts_upwards;   /* and not to the right */
    uint64_t ray_count;
    int64_t *work_left; /* NULL for no limit */

    /* Working space. */
    struct parameters cuts;
    ARRAY(struct region_span) spans;
};

/* Takes from the budget, and returns whether any is left. */
static inline bool region_spend(const struct region *region, int64_t work)
{
    return region->work_left == NULL || (*region->work_left -= work) >= 0;
}

/* Call this before any of the others. False without memory. */
bool region_index(struct region *region);

struct curve region_edge_curve(const struct region *region, size_t edge);

/* The distance below which things in two boxes count as being in the same place. It is infinite if
 * the coordinates are too large to compute with. */
double region_tolerance(struct box first, struct box second);

/* Adds where the region's edges meet a curve to `cuts`, and sets *is_near if any comes close. False
 * without memory. */
bool region_find_cuts(const struct region *region, const struct curve *curve, double tolerance,
                      struct parameters *cuts, bool *is_near);

/* Sorts the cuts, drops those at the same place as the one before or as an end, and adds 1 as the
 * last. False without memory. */
bool region_tidy_cuts(const struct curve *curve, double tolerance, struct parameters *cuts);

/* For a stretch of a curve that crosses no edge. */
enum flanks region_flanks(struct region *region, const struct curve *curve, double from, double to,
                          double tolerance);

#endif
