/* Ordering and reversing strokes, and choosing where loops start, for the least pen-up travel. */
#ifndef TOOLPATH_SHORTEN_ORDER_H
#define TOOLPATH_SHORTEN_ORDER_H

#include "model/plan.h"
#include "toolpath/shorten/route.h"

struct order_rules {
    struct leg from;
    struct leg to;
    bool keep_order;
    bool keep_direction;
    enum optimize_level level;
    double share; /* of the whole job's strokes, and so of the work that every job is allowed */
};

/* There must be a stroke. False without memory. */
bool order_strokes(struct paths *paths, const struct order_rules *rules);

#endif
