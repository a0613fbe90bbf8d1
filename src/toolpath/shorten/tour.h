/* A route closed into a ring, in a form in which links can be exchanged quickly.
 *
 * Each item has two ends, 2n and 2n + 1, and each end is linked to its mate by pen-up travel. Item
 * 0 is home: the route leaves it by end 1 and returns to end 0. An open stroke starts at its even
 * end, and both ends of a loop are at its present gate. */
#ifndef TOOLPATH_SHORTEN_TOUR_H
#define TOOLPATH_SHORTEN_TOUR_H

#include "base/array.h"
#include "toolpath/shorten/route.h"

enum {
    HOME_END_COUNT = 2,
    MOST_EXCHANGED = 4,
};

struct tour_end {
    struct point at;
    double link_mm; /* the cost of travel to its mate */
    uint32_t mate;
    /* Ends of open strokes, dots and groups of a loop's gates are numbered in the order of their
     * items. This is the one where the end is now. */
    uint32_t beacon;
};

struct tour_item {
    struct stop stop;
    struct visit visit; /* the gate is kept up to date only for a loop */
};

/* New links. Those that they replace must join the same ends in another way. */
struct exchange {
    uint32_t ends[2 * MOST_EXCHANGED]; /* in pairs */
    uint32_t link_count;
};

/* What undoes one step: an exchange, or if that is empty a change of gate. */
struct tour_change {
    struct exchange exchange;
    uint32_t item;
    uint32_t gate;
};

struct tour {
    const struct point *gates;
    uint32_t count; /* of items */
    struct tour_item *items;
    struct tour_end *ends;
    uint32_t *ring;  /* by place: the end that has the even rank */
    uint32_t *ranks; /* by item: that of its even end */
    uint32_t *spare;
    double home_weights[HOME_END_COUNT];
    bool keep_direction;
    bool is_recording;
    bool failed; /* without memory for `changes` */
    ARRAY(struct tour_change) changes;
    int64_t work; /* done so far */
};

/* False without memory; free the tour either way. */
bool tour_start(struct tour *tour, const struct route *route);
void tour_finish(const struct tour *tour, struct route *route);
void tour_free(struct tour *tour);

/* An end's place in the ring; links join each odd rank to the next. */
static inline uint32_t tour_rank(const struct tour *tour, uint32_t end)
{
    return tour->ranks[end / 2] ^ end % 2;
}

/* The cost of travel between an end and a point. */
static inline double tour_cost_to(const struct tour *tour, uint32_t end, struct point at)
{
    const double distance = point_distance(tour->ends[end].at, at);
    return end < HOME_END_COUNT ? distance * tour->home_weights[end] : distance;
}

static inline double tour_cost(const struct tour *tour, uint32_t first, uint32_t second)
{
    const double distance = point_distance(tour->ends[first].at, tour->ends[second].at);
    const uint32_t lower = first < second ? first : second;
    return lower < HOME_END_COUNT ? distance * tour->home_weights[lower] : distance;
}

/* Makes the exchange and returns true, unless it would break the ring into several. */
bool tour_exchange(struct tour *tour, const struct exchange *exchange);

void tour_set_gate(struct tour *tour, uint32_t item, uint32_t gate);

/* Takes back the recorded changes. */
void tour_undo(struct tour *tour);

#endif
