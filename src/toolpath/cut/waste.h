/* The material that a profile or a pocket may remove, and where the tool's centre may go in it. */
#ifndef TOOLPATH_CUT_WASTE_H
#define TOOLPATH_CUT_WASTE_H

#include "toolpath/cut/cutting.h"

/* Outside a part, the waste is bounded by a frame far enough away not to matter. */
struct waste {
    struct box parts;    /* around the contours */
    GEOSGeometry *room;  /* for the tool's centre */
    GEOSGeometry *rough; /* the same, keeping the finishing allowance; NULL without one */
};

/* Takes the inside of the closed contours, less their holes, or with SIDE_OUTSIDE all the rest.
 * Fails on an open contour, or if the tool fits nowhere, and warns of the places it cannot reach.
 * The caller frees the waste, also on failure. */
bool waste_find(struct cutting *cutting, enum cut_side side, struct waste *waste);
void waste_free(const struct cutting *cutting, struct waste *waste);

/* Only the inside of the closed contours, less their holes. NULL for a reason that is recorded. */
GEOSGeometry *waste_enclosed(struct cutting *cutting);

/* Adds the edges of the room or a part of it, without the frame, in the direction of the cut. */
void waste_add_rings(struct cutting *cutting, const struct waste *waste, const GEOSGeometry *room,
                     struct paths *rings);

#endif
