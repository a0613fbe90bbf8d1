/* Rational Bezier curves with weights of any sign. */
#ifndef GEOM_RATIONAL_H
#define GEOM_RATIONAL_H

#include "geom/paths.h"

/* A point times its weight. In this form a rational curve is a polynomial one. */
struct weighted_point {
    struct point scaled;
    double weight;
};

static inline struct weighted_point weighted_point_of(struct point point, double weight)
{
    return (struct weighted_point){point_scale(point, weight), weight};
}

static inline struct point weighted_point_place(struct weighted_point point)
{
    return (struct point){point.scaled.x / point.weight, point.scaled.y / point.weight};
}

static inline struct weighted_point weighted_between(struct weighted_point from,
                                                     struct weighted_point to, double fraction)
{
    return (struct weighted_point){
        point_add(point_scale(from.scaled, 1 - fraction), point_scale(to.scaled, fraction)),
        from.weight == to.weight ? to.weight : (1 - fraction) * from.weight + fraction * to.weight};
}

/* Halves a curve of any degree: `points` becomes the second half. */
void rational_halve(struct weighted_point *points, int degree, struct weighted_point *first_half);

/* Negates all the points if the first weight is negative, which leaves the curve as it is. */
void rational_face_up(struct weighted_point *points, int degree);

/* Like paths_curve_to, but the weights may be zero or negative: the curve is halved until they
 * are positive. False if the curve has a pole, where its denominator is zero; a part of it may
 * have been added by then. */
bool paths_rational_to(struct paths *paths, const struct curve *curve);

/* The same for weighted points, relative to `origin` and with the first weight positive. They are
 * used up. */
bool paths_weighted_to(struct paths *paths, struct weighted_point *points, int degree,
                       struct point origin);

#endif
