/* The one curve type: a rational Bezier curve of degree 1 to 3. Lines, circles, ellipses and
 * spline spans are all of this form, and keep it under any affine map. */
#ifndef GEOM_CURVE_H
#define GEOM_CURVE_H

#include <stddef.h>

#include "geom/transform.h"

enum {
    CURVE_MOST_POINTS = 4
};

/* points[0] to points[degree] are used. Their weights are positive, and all 1 on a plain curve.
 * The parameter t runs from 0 to 1. */
struct curve {
    int degree;
    struct point points[CURVE_MOST_POINTS];
    double weights[CURVE_MOST_POINTS];
};

static inline struct curve curve_line(struct point from, struct point to)
{
    return (struct curve){1, {from, to}, {1, 1, 1, 1}};
}

static inline struct point curve_end(const struct curve *curve)
{
    return curve->points[curve->degree];
}

bool curve_is_rational(const struct curve *curve);

/* Exact at t = 0 and t = 1. */
struct point curve_point(const struct curve *curve, double t);
struct point curve_derivative(const struct curve *curve, double t);

/* Unit directions of travel at the ends, also where control points repeat; zero for a point. */
struct point curve_start_direction(const struct curve *curve);
struct point curve_end_direction(const struct curve *curve);

/* The parts before and after t; either may be the curve itself. Each keeps the curve's own
 * parameter, scaled to run from 0 to 1. */
void curve_split(const struct curve *curve, double t, struct curve *before, struct curve *after);

/* The part between two parameters; backwards if from > to. */
struct curve curve_part(const struct curve *curve, double from, double to);

struct curve curve_reversed(const struct curve *curve);
struct curve curve_transformed(const struct curve *curve, const struct transform *transform);

/* The same points of the plane with end weights of 1. The parameter changes. */
struct curve curve_standardized(const struct curve *curve);

/* The box of the control points, which holds the curve, and the smallest box that does. */
struct box curve_hull_box(const struct curve *curve);
struct box curve_bounds(const struct curve *curve);

/* No point of the curve is further than this from its chord, taken as a segment. */
double curve_flatness(const struct curve *curve);

/* To a few parts in a million. */
double curve_length(const struct curve *curve);

/* Passes the vertices of a polyline within `tolerance` of the curve to `sink`, in order, without
 * the start and with the exact end. Returns false as soon as the sink does. This is for
 * measuring and searching: what is drawn stays a curve. */
typedef bool (*curve_vertex_sink)(struct point vertex, double t, void *user);
bool curve_flatten(const struct curve *curve, double tolerance, curve_vertex_sink sink, void *user);

#endif
