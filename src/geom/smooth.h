/* Takes the noise out of a list of points. */
#ifndef GEOM_SMOOTH_H
#define GEOM_SMOOTH_H

#include <stddef.h>

#include "geom/point.h"

/* Beyond this, rounding errors outweigh the points. */
#define SMOOTH_MOST_STRENGTH 1e10

/* Whittaker's smoother (Graphics Gems IV, IV.1): moves the points so as to minimise the squares of
 * their moves plus `strength` times the squares of their second differences. A wiggle of about
 * 2 pi * strength^(1/4) points loses half its height. The ends of an open list stay; a closed list
 * does not repeat its first point. False without memory. */
bool smooth_points(struct point *points, size_t count, bool is_closed, double strength);

#endif
