/* Where curves meet each other, points and rays. */
#ifndef GEOM_CROSSING_H
#define GEOM_CROSSING_H

#include "base/array.h"
#include "geom/curve.h"

struct parameters {
    ARRAY_OF(double);
    int64_t halvings; /* counts the work of finding them */
};

/* Adds the parameters at which `curve` crosses `other`, and at which a stretch that they share
 * begins and ends, to within the distance `tolerance`. They come in no order, may repeat, and may
 * include places where the two only touch. False without memory. */
bool curve_find_crossings(const struct curve *curve, const struct curve *other, double tolerance,
                          struct parameters *found);

/* Likewise for the place where a cubic crosses itself. */
bool curve_find_loop(const struct curve *curve, double tolerance, struct parameters *found);

/* Whether the curve passes within about `tolerance` of a point; if so, *t is one such place. */
bool curve_passes(const struct curve *curve, struct point point, double tolerance, double *t);

/* How often the curve crosses the ray from `point` towards +x going up, less how often going down.
 * Summed over a closed chain, this is its winding number, also when the ray meets a vertex. */
int curve_winding(const struct curve *curve, struct point point);

#endif
