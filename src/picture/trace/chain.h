/* The points of a line that has been found in a picture, before it is a curve. */
#ifndef PICTURE_TRACE_CHAIN_H
#define PICTURE_TRACE_CHAIN_H

#include "base/array.h"
#include "geom/point.h"

struct chain_point {
    struct point at;
    bool is_corner;
};

/* All zero is empty. Without memory `failed` sticks, and further additions do nothing. */
struct point_chain {
    ARRAY_OF(struct chain_point);
    bool is_closed; /* the first point is not repeated */
    bool failed;
};

static inline void point_chain_add(struct point_chain *chain, struct point at, bool is_corner)
{
    chain->failed = chain->failed || !ARRAY_PUSH(chain, (struct chain_point){at, is_corner});
}

/* Counts on round a closed chain, and stops at the ends of an open one. */
static inline struct chain_point *point_chain_at(const struct point_chain *chain, long index)
{
    const long count = (long)chain->count;
    if (count > 0 && (index < 0 || index >= count)) {
        index = chain->is_closed ? (index % count + count) % count : index < 0 ? 0 : count - 1;
    }
    return &chain->items[index];
}

/* Replaces `even` by points about `step` apart on the same line, among which are its corners and
 * ends. The chain must not be empty. */
void point_chain_resample(const struct point_chain *chain, double step, struct point_chain *even);

#endif
