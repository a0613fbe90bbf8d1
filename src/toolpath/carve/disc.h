/* Discs, and the hull that one sweeps as it changes evenly into another. */
#ifndef TOOLPATH_CARVE_DISC_H
#define TOOLPATH_CARVE_DISC_H

#include "base/array.h"
#include "geom/point.h"

struct disc {
    struct point center;
    double radius;
};

struct discs {
    ARRAY_OF(struct disc);
};

static inline struct disc disc_between(struct disc from, struct disc to, double fraction)
{
    return (struct disc){point_between(from.center, to.center, fraction),
                         from.radius + fraction * (to.radius - from.radius)};
}

static inline struct box disc_box(struct disc disc)
{
    return box_widen((struct box){disc.center, disc.center}, disc.radius);
}

/* How far a disc sticks out of the hull of two others; negative if it has room to spare. */
static inline double disc_excess(struct disc disc, struct disc from, struct disc to)
{
    const struct point run = point_subtract(to.center, from.center);
    const struct point offset = point_subtract(disc.center, from.center);
    const double squared = point_dot(run, run);
    const double growth = to.radius - from.radius;
    double fraction = growth > 0 ? 1 : 0;
    if (growth * growth < squared) {
        const double lean =
            fabs(point_cross(run, offset)) * growth / sqrt(squared - growth * growth);
        fraction = clamp((point_dot(run, offset) + lean) / squared, 0, 1);
    }
    const struct disc nearest = disc_between(from, to, fraction);
    return point_distance(disc.center, nearest.center) + disc.radius - nearest.radius;
}

#endif
