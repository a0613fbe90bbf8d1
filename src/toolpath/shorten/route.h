/* Ordering as a problem of its own: strokes are stops, and the cost is the pen-up travel. */
#ifndef TOOLPATH_SHORTEN_ROUTE_H
#define TOOLPATH_SHORTEN_ROUTE_H

#include <stdint.h>

#include "geom/point.h"

enum {
    MOST_GATES = 128,
    /* A loop's gates come in groups of this many, which share their list of neighbours. */
    GATES_IN_A_GROUP = 8,
};

/* An open stroke has two gates, its start and its end, and is left by the one it is not entered
 * by. A loop or a dot is left where it is entered: a dot has one gate, and a loop has a sample of
 * its points. */
struct stop {
    uint32_t first_gate;
    uint16_t gate_count;
    bool is_open;
};

struct visit {
    uint32_t stop;
    uint32_t gate; /* by which it is entered, counted from the stop's first */
};

/* The travel from or to a fixed point, and how much it counts. */
struct leg {
    struct point at;
    double weight;
};

/* A route, or a stretch of one. */
struct route {
    const struct stop *stops;
    const struct point *gates;
    struct visit *visits;
    uint32_t count;
    struct leg from;
    struct leg to;
    bool keep_direction;
};

static inline struct point route_entry(const struct route *route, struct visit visit)
{
    return route->gates[route->stops[visit.stop].first_gate + visit.gate];
}

static inline struct point route_exit(const struct route *route, struct visit visit)
{
    const struct stop *stop = &route->stops[visit.stop];
    return route->gates[stop->first_gate + (stop->is_open ? 1 - visit.gate : visit.gate)];
}

/* Each of these returns false without memory. */

/* Visits stops 0 to count - 1 by linking the closest ends first. */
bool route_link_greedily(struct route *route);

/* Keeps the order, and takes the very best gates for it. */
bool route_choose_gates(struct route *route);

/* Exchanges links until no exchange helps, then spends `work` on random changes. A unit of work is
 * about one distance. */
bool route_improve(struct route *route, int64_t work, uint64_t seed);

#endif
