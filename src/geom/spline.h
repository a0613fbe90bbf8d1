/* Quadratic and cubic splines, from control points or from points to pass through. */
#ifndef GEOM_SPLINE_H
#define GEOM_SPLINE_H

#include "geom/paths.h"

enum spline_ends {
    SPLINE_NATURAL,  /* from the first point to the last; a cubic has no curvature there */
    SPLINE_OPEN,     /* the first and last points only steer */
    SPLINE_PERIODIC, /* closed and smooth all round; the first point need not be repeated */
};

/* How much of the parameter lies between two through-points. */
enum spline_spacing {
    SPLINE_UNIFORM,
    SPLINE_CENTRIPETAL, /* the root of their distance: the least overshoot on uneven points */
    SPLINE_CHORD,       /* their distance, as CAD programs do for fit points */
};

struct spline {
    const struct point *points;
    size_t count; /* at least spline_fewest_points() */
    int degree;   /* 2 or 3 */
    enum spline_ends ends;
    bool is_through; /* whether the curve passes through the points, which then become anchors */
    /* The rest applies to through-points only. A tangent that is not zero sets the derivative at
     * that end; with chord spacing it should be a unit vector. */
    enum spline_spacing spacing;
    struct point start_tangent;
    struct point end_tangent;
};

size_t spline_fewest_points(const struct spline *spline);

/* Adds one stroke. */
void paths_add_spline(struct paths *paths, const struct spline *spline);

/* Takes the inner points as places to pass through at t = 1/2, or 1/3 and 2/3, and replaces them
 * by the control points that do so. False if an inner weight is zero. */
bool curve_pass_through(struct curve *curve);

#endif
