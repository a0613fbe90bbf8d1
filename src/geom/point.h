/* Points, which also serve as vectors, and upright boxes. */
#ifndef GEOM_POINT_H
#define GEOM_POINT_H

#include <math.h>
#include <stdbool.h>

struct point {
    double x;
    double y;
};

struct box {
    struct point min;
    struct point max;
};

#define BOX_EMPTY ((struct box){{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}})

/* Unlike fmin and fmax, these compile to one instruction; they do not skip NaN. */
static inline double lesser(double first, double second)
{
    return first < second ? first : second;
}

static inline double greater(double first, double second)
{
    return first > second ? first : second;
}

static inline double clamp(double value, double low, double high)
{
    return lesser(greater(value, low), high);
}

static inline double radians(double angle_degrees)
{
    return angle_degrees * (M_PI / 180);
}

static inline struct point point_add(struct point first, struct point second)
{
    return (struct point){first.x + second.x, first.y + second.y};
}

static inline struct point point_subtract(struct point first, struct point second)
{
    return (struct point){first.x - second.x, first.y - second.y};
}

static inline struct point point_scale(struct point point, double factor)
{
    return (struct point){point.x * factor, point.y * factor};
}

static inline struct point point_between(struct point from, struct point to, double fraction)
{
    return point_add(from, point_scale(point_subtract(to, from), fraction));
}

/* A quarter turn anticlockwise. */
static inline struct point point_perpendicular(struct point vector)
{
    return (struct point){-vector.y, vector.x};
}

static inline double point_dot(struct point first, struct point second)
{
    return first.x * second.x + first.y * second.y;
}

/* Positive when `second` points to the left of `first`. */
static inline double point_cross(struct point first, struct point second)
{
    return first.x * second.y - first.y * second.x;
}

static inline double point_length(struct point vector)
{
    return sqrt(point_dot(vector, vector));
}

static inline double point_distance_squared(struct point first, struct point second)
{
    const struct point difference = point_subtract(first, second);
    return point_dot(difference, difference);
}

static inline double point_distance(struct point first, struct point second)
{
    return sqrt(point_distance_squared(first, second));
}

/* The zero vector stays zero. */
static inline struct point point_normalize(struct point vector)
{
    const double length = point_length(vector);
    return length > 0 ? point_scale(vector, 1 / length) : vector;
}

static inline bool point_equal(struct point first, struct point second)
{
    return first.x == second.x && first.y == second.y;
}

static inline bool point_is_finite(struct point point)
{
    return isfinite(point.x) && isfinite(point.y);
}

/* How far along a segment, from 0 to 1, it comes closest to a point. */
static inline double segment_closest_fraction(struct point from, struct point to,
                                              struct point point)
{
    const struct point along = point_subtract(to, from);
    const double length_squared = point_dot(along, along);
    const double projection = point_dot(point_subtract(point, from), along);
    return length_squared > 0 ? clamp(projection / length_squared, 0, 1) : 0;
}

static inline double segment_distance_squared(struct point from, struct point to,
                                              struct point point)
{
    const double fraction = segment_closest_fraction(from, to, point);
    return point_distance_squared(point_between(from, to, fraction), point);
}

static inline bool box_is_empty(struct box box)
{
    return box.min.x > box.max.x;
}

static inline struct box box_union(struct box first, struct box second)
{
    return (struct box){{lesser(first.min.x, second.min.x), lesser(first.min.y, second.min.y)},
                        {greater(first.max.x, second.max.x), greater(first.max.y, second.max.y)}};
}

static inline struct box box_include(struct box box, struct point point)
{
    return box_union(box, (struct box){point, point});
}

static inline struct box box_widen(struct box box, double margin)
{
    return (struct box){{box.min.x - margin, box.min.y - margin},
                        {box.max.x + margin, box.max.y + margin}};
}

static inline struct point box_size(struct box box)
{
    return point_subtract(box.max, box.min);
}

static inline struct point box_center(struct box box)
{
    return point_between(box.min, box.max, 0.5);
}

static inline bool box_overlaps(struct box first, struct box second)
{
    return first.min.x <= second.max.x && second.min.x <= first.max.x &&
           first.min.y <= second.max.y && second.min.y <= first.max.y;
}

static inline bool box_contains(struct box outer, struct box inner)
{
    return outer.min.x <= inner.min.x && outer.min.y <= inner.min.y && inner.max.x <= outer.max.x &&
           inner.max.y <= outer.max.y;
}

#endif
