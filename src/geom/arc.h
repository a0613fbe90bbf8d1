/* Arcs of circles and ellipses, as exact rational quadratic curves. */
#ifndef GEOM_ARC_H
#define GEOM_ARC_H

#include "geom/curve.h"

enum {
    ARC_MOST_CURVES = 4
};

/* The image under `frame` of an arc of the unit circle. A positive sweep turns from the frame's
 * x axis towards its y axis; more than a full turn counts as one. */
struct arc {
    struct transform frame;
    double start_degrees;
    double sweep_degrees;
};

/* A whole ellipse, starting at the end of its first axis. */
struct arc arc_ellipse(struct point center, struct point radii, double rotation_degrees);

struct point arc_point(const struct arc *arc, double angle_degrees);

/* Writes equal parts of at most a quarter turn and returns their number, at least 1. They meet
 * exactly, and a full turn ends exactly where it starts. */
size_t arc_curves(const struct arc *arc, struct curve curves[ARC_MOST_CURVES]);

#endif
