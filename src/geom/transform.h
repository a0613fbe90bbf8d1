/* Affine maps of the plane. */
#ifndef GEOM_TRANSFORM_H
#define GEOM_TRANSFORM_H

#include "geom/point.h"

/* Where the unit vectors and the origin go: in order, the six numbers of SVG's matrix(). */
struct transform {
    struct point x_axis;
    struct point y_axis;
    struct point origin;
};

#define TRANSFORM_IDENTITY ((struct transform){{1, 0}, {0, 1}, {0, 0}})

static inline struct point transform_vector(const struct transform *transform, struct point vector)
{
    return point_add(point_scale(transform->x_axis, vector.x),
                     point_scale(transform->y_axis, vector.y));
}

static inline struct point transform_point(const struct transform *transform, struct point point)
{
    return point_add(transform_vector(transform, point), transform->origin);
}

/* Negative when the map mirrors. */
static inline double transform_determinant(const struct transform *transform)
{
    return point_cross(transform->x_axis, transform->y_axis);
}

struct transform transform_translation(struct point offset);
struct transform transform_scaling(double x_factor, double y_factor);

/* Turns x towards y. Multiples of 90 degrees are exact. */
struct transform transform_rotation(double angle_degrees);

/* The map that applies `first` and then `second`. */
struct transform transform_then(struct transform first, struct transform second);

/* False if the map flattens the plane. */
bool transform_invert(const struct transform *transform, struct transform *inverse);

/* The most that the map lengthens any vector. */
double transform_largest_scale(const struct transform *transform);

/* The smallest upright box around the image of a box. */
struct box transform_box(const struct transform *transform, struct box box);

#endif
