/* Which contours lie within which, and the order in which to cut them. */
#ifndef TOOLPATH_CUT_NEST_H
#define TOOLPATH_CUT_NEST_H

#include "toolpath/cut/cutting.h"

/* Of a closed polyline; positive if it runs anticlockwise. */
double contour_area(struct path contour);

/* Whether a polyline is closed and round. If so, it gives the circle. */
bool contour_is_circle(const struct cutting *cutting, struct path contour, struct point *center,
                       double *radius_mm);

/* Whether one of a profile's rings goes round a hole, with the part outside it. */
bool ring_is_hole(const struct cut_settings *cut, struct path ring);

/* For each polyline, 0 if no closed one holds it, and else 1 more than the deepest that does.
 * Contours that cross or nearly coincide do not hold each other. Returns an array to free, or NULL
 * without memory. */
uint32_t *nest_depths(const struct cutting *cutting, const struct paths *contours);

/* Sorts polylines so that each starts near the end of the one before, unless the job or the layer
 * keeps its order. With `inner_first`, that only holds among those of one depth, and the deepest
 * come first: a part that has been cut free can no longer be worked on. */
void nest_sort(struct cutting *cutting, struct paths *contours, bool inner_first);

/* The same, with the depths given. NULL counts as a lack of memory. */
void nest_sort_by(struct cutting *cutting, struct paths *contours, const uint32_t *depths);

#endif
