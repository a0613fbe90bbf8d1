/* Ink thinned to lines of one cell, as branches between forks and tips. */
#ifndef PICTURE_TRACE_SKELETON_H
#define PICTURE_TRACE_SKELETON_H

#include "picture/trace/marks.h"
#include "picture/trace/mask.h"

#define NO_FORK UINT32_MAX

struct disc {
    struct point at;
    double radius; /* of the ink round it */
};

/* End 0 is at its first point and end 1 at its last. With one point and no forks, it is a dot. */
struct branch {
    struct disc *points; /* among the skeleton's */
    size_t count;        /* at least 1 */
    uint32_t forks[2];   /* NO_FORK at a tip */
    bool is_ring;        /* it closes on itself, without a fork */
};

/* All zero is empty. */
struct skeleton {
    ARRAY(struct disc) forks;
    ARRAY(struct branch) branches;
    ARRAY(struct disc) points;
};

/* The mask has been measured, and is thinned in place. Spurs that only show the roughness of an
 * edge, or grain beside it, are left out. False without memory; free the skeleton also then. */
bool skeleton_find(struct skeleton *skeleton, struct mask *mask, const struct marks *marks);

void skeleton_free(struct skeleton *skeleton);

/* Counts from one end, and stops at the other. */
static inline struct disc *branch_point(const struct branch *branch, size_t end, size_t index)
{
    index = index < branch->count ? index : branch->count - 1;
    return &branch->points[end == 0 ? index : branch->count - 1 - index];
}

/* Drops points from one end. One must be left. */
static inline void branch_trim(struct branch *branch, size_t end, size_t count)
{
    branch->points += end == 0 ? count : 0;
    branch->count -= count;
}

#endif
