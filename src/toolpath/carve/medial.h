/* The medial axis of a polygon: the centres of the largest discs that fit in it. It is found by
 * rolling such a disc along each ring, so every branch is passed twice, once for each of its walls.
 */
#ifndef TOOLPATH_CARVE_MEDIAL_H
#define TOOLPATH_CARVE_MEDIAL_H

#include "geom/box_tree.h"
#include "toolpath/carve/disc.h"
#include "toolpath/cut/cutting.h"

struct medial_wall {
    struct point from;
    struct point to;
    struct point normal; /* into the polygon */
    size_t previous;
    size_t next;
};

struct medial {
    /* For each ring, the outer one first, the discs in their order with the ring on their right.
     * The first is the largest, and comes again at the end. From one to the next, the hulls fill
     * the polygon without leaving it, within the tolerance of the polygons. */
    ARRAY(struct discs) loops;

    /* The rest is private. */
    struct cutting *cutting;
    double most_radius_mm;
    ARRAY(struct medial_wall) walls;
    struct box_tree tree;
    int64_t work_left;
};

/* Takes one connected part of an area. No disc is larger than `most_radius_mm`: where there is
 * more room, it keeps to the wall. False if that is too much work, which is recorded, or if the
 * cutting is no longer sound. Free the medial axis also then. */
bool medial_find(struct cutting *cutting, const GEOSGeometry *part, double most_radius_mm,
                 struct medial *medial);
void medial_free(struct medial *medial);

/* Whether the hull of two discs that are in the polygon stays in it too. */
bool medial_holds(struct medial *medial, struct disc from, struct disc to);

#endif
