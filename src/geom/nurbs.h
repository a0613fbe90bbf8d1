/* Non-uniform rational B-splines, turned into Bezier curves. */
#ifndef GEOM_NURBS_H
#define GEOM_NURBS_H

#include "geom/paths.h"

enum {
    NURBS_HIGHEST_DEGREE = 25
};

struct nurbs {
    int degree;
    const struct point *points;
    const double *weights; /* NULL, or one for each point, of any sign */
    size_t count;
    const double *knots; /* NULL spaces them evenly, from the first point to the last */
    size_t knot_count;   /* count + degree + 1 */
};

enum nurbs_fault {
    NURBS_FINE,
    NURBS_BAD_DEGREE,
    NURBS_TOO_FEW_POINTS,
    NURBS_BAD_KNOT_COUNT,
    NURBS_BAD_KNOT_ORDER,
    NURBS_NOT_FINITE,
    NURBS_POLE,
};

/* A clause for an error message, such as "the knots must not fall". */
const char *nurbs_fault_text(enum nurbs_fault fault);

/* Adds a stroke, or several if a knot is repeated so often that the curve jumps. After a fault
 * nothing is added. Up to degree 3 the curves are exact. Above that they are cubics within
 * `tolerance`, or if that is 0, within 2^-25 of the curve's size: 1/32 step on a million steps. */
enum nurbs_fault paths_add_nurbs(struct paths *paths, const struct nurbs *nurbs, double tolerance);

#endif
