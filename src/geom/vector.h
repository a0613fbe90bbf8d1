/* Points and directions in space. */
#ifndef GEOM_VECTOR_H
#define GEOM_VECTOR_H

#include "geom/point.h"

struct vector {
    double x;
    double y;
    double z;
};

static inline struct vector vector_add(struct vector first, struct vector second)
{
    return (struct vector){first.x + second.x, first.y + second.y, first.z + second.z};
}

static inline struct vector vector_subtract(struct vector first, struct vector second)
{
    return (struct vector){first.x - second.x, first.y - second.y, first.z - second.z};
}

static inline struct vector vector_scale(struct vector vector, double factor)
{
    return (struct vector){vector.x * factor, vector.y * factor, vector.z * factor};
}

/* Exact at both ends. */
static inline struct vector vector_between(struct vector from, struct vector to, double fraction)
{
    return fraction == 1 ? to : vector_add(from, vector_scale(vector_subtract(to, from), fraction));
}

static inline double vector_dot(struct vector first, struct vector second)
{
    return first.x * second.x + first.y * second.y + first.z * second.z;
}

static inline struct vector vector_cross(struct vector first, struct vector second)
{
    return (struct vector){first.y * second.z - first.z * second.y,
                           first.z * second.x - first.x * second.z,
                           first.x * second.y - first.y * second.x};
}

static inline double vector_length(struct vector vector)
{
    return sqrt(vector_dot(vector, vector));
}

/* The zero vector stays zero. */
static inline struct vector vector_normalize(struct vector vector)
{
    const double length = vector_length(vector);
    return length > 0 ? vector_scale(vector, 1 / length) : vector;
}

/* As seen along z. */
static inline struct point vector_xy(struct vector vector)
{
    return (struct point){vector.x, vector.y};
}

#endif
