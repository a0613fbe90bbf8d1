/* A short round trip through points that lie between (0, 0) and `size`, about a unit or more apart.
 * Both functions return false without memory. */
#ifndef PICTURE_CIRCUIT_H
#define PICTURE_CIRCUIT_H

#include "picture/dots.h"

/* Puts the points in the order of the trip. Points that follow each other should already lie
 * close. */
bool circuit_order(struct dots *dots, struct point size);

/* Changes the order, and drops a few points, until no two legs cross and no point is within
 * `clearance` of a leg that is not its own. */
bool circuit_untangle(struct dots *dots, struct point size, double clearance);

#endif
