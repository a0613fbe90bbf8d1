/* Positions as vectors in three dimensions. */
#ifndef MOTION_POSITION_H
#define MOTION_POSITION_H

#include "motion/kinematics.h"

static inline struct position position_add(struct position first, struct position second)
{
    return (struct position){point_add(first.xy, second.xy), first.z + second.z};
}

static inline struct position position_subtract(struct position first, struct position second)
{
    return (struct position){point_subtract(first.xy, second.xy), first.z - second.z};
}

static inline struct position position_scale(struct position position, double factor)
{
    return (struct position){point_scale(position.xy, factor), position.z * factor};
}

static inline struct position position_between(struct position from, struct position to,
                                               double fraction)
{
    return position_add(from, position_scale(position_subtract(to, from), fraction));
}

static inline double position_dot(struct position first, struct position second)
{
    return point_dot(first.xy, second.xy) + first.z * second.z;
}

static inline double position_length(struct position vector)
{
    return sqrt(position_dot(vector, vector));
}

static inline double position_distance(struct position first, struct position second)
{
    return position_length(position_subtract(first, second));
}

#endif
