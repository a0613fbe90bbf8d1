/* Local search: changes that shorten a tour, tried around the ends that have been woken. */
#ifndef TOOLPATH_SHORTEN_SEARCH_H
#define TOOLPATH_SHORTEN_SEARCH_H

#include "toolpath/shorten/neighbours.h"

/* Smaller gains are rounding error, and could go round in circles. */
#define LEAST_GAIN_MM 1e-6

struct search {
    struct tour tour;
    struct neighbours neighbours;
    uint32_t *queue; /* a ring of the ends that are awake */
    uint32_t queue_first;
    uint32_t queue_count;
    bool *is_awake;
    bool *is_in_chain;
    struct exchange chain;
    double gain_mm; /* the sum over all changes made */
};

/* False without memory; free the search either way. */
bool search_start(struct search *search, const struct route *route);
void search_free(struct search *search);

void search_wake(struct search *search, uint32_t end);

/* These make a change, good or bad, count its gain and wake the ends that it touches. */
bool search_exchange(struct search *search, const struct exchange *exchange);
void search_set_gate(struct search *search, uint32_t item, uint32_t gate);

/* Improves the tour until no end is awake, or its work reaches `work_limit`. */
void search_settle(struct search *search, int64_t work_limit);

#endif
