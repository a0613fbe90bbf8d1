/* Where a drawing will not come out as it looks. */
#ifndef TOOLPATH_CUT_FLAWS_H
#define TOOLPATH_CUT_FLAWS_H

#include "toolpath/area/ring.h"
#include "toolpath/cut/cutting.h"

/* `walls` are the edges of the area that the contours enclose. */
void flaws_warn_of_overlaps(struct cutting *cutting, const struct ring_index *walls);

/* Warns of the waste that a tool within `room` leaves, and fails if that is all of it. `parts` is
 * NULL unless the cut is outside them. Then it also warns of those that stay joined, and of those
 * that are only a doubled line. */
bool flaws_check(struct cutting *cutting, const GEOSGeometry *waste, const GEOSGeometry *parts,
                 const GEOSGeometry *room);

#endif
