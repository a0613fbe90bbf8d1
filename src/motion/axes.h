/* Sets of axes, and boxes in three dimensions. */
#ifndef MOTION_AXES_H
#define MOTION_AXES_H

#include "motion/position.h"

/* Bits, in the order of the axes. */
enum {
    AXES_X = 1,
    AXES_Y = 2,
    AXES_Z = 4,
    AXES_XY = AXES_X | AXES_Y,
    AXES_ALL = AXES_XY | AXES_Z
};

struct reach {
    struct position least;
    struct position most;
};

#define ENDLESS_REACH                                                                              \
    ((struct reach){{{-HUGE_VAL, -HUGE_VAL}, -HUGE_VAL}, {{HUGE_VAL, HUGE_VAL}, HUGE_VAL}})
#define EMPTY_REACH ((struct reach){ENDLESS_REACH.most, ENDLESS_REACH.least})

static inline double *position_axis(struct position *position, int axis)
{
    return axis == 0 ? &position->xy.x : axis == 1 ? &position->xy.y : &position->z;
}

static inline bool axes_have(unsigned axes, int axis)
{
    return (axes >> axis & 1U) != 0;
}

/* Takes `axes` from `chosen`, and the others from `rest`. */
static inline struct position position_merge(struct position rest, unsigned axes,
                                             struct position chosen)
{
    return (struct position){{(axes & AXES_X) != 0 ? chosen.xy.x : rest.xy.x,
                              (axes & AXES_Y) != 0 ? chosen.xy.y : rest.xy.y},
                             (axes & AXES_Z) != 0 ? chosen.z : rest.z};
}

/* The axes on which two positions are further apart than `slack`. */
static inline unsigned axes_apart(struct position first, struct position second, double slack)
{
    return (fabs(first.xy.x - second.xy.x) > slack ? AXES_X : 0U) |
           (fabs(first.xy.y - second.xy.y) > slack ? AXES_Y : 0U) |
           (fabs(first.z - second.z) > slack ? AXES_Z : 0U);
}

static inline struct reach reach_add(struct reach reach, struct position position)
{
    const struct position least = reach.least;
    const struct position most = reach.most;
    return (struct reach){{{lesser(least.xy.x, position.xy.x), lesser(least.xy.y, position.xy.y)},
                           lesser(least.z, position.z)},
                          {{greater(most.xy.x, position.xy.x), greater(most.xy.y, position.xy.y)},
                           greater(most.z, position.z)}};
}

static inline struct reach reach_shift(struct reach reach, struct position by)
{
    return (struct reach){position_add(reach.least, by), position_add(reach.most, by)};
}

#endif
