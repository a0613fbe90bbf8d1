/* For each end of a tour, the few others that are worth linking it to. */
#ifndef TOOLPATH_SHORTEN_NEIGHBOURS_H
#define TOOLPATH_SHORTEN_NEIGHBOURS_H

#include "toolpath/shorten/point_tree.h"
#include "toolpath/shorten/tour.h"

enum {
    NEAREST_NEIGHBOURS = 6,
    MOST_NEIGHBOURS = NEAREST_NEIGHBOURS + 4,
};

/* An end of an open stroke, a dot, or the middle of a group of a loop's gates. */
struct beacon {
    uint32_t end;       /* the even one, for a loop or a dot */
    uint8_t first_gate; /* of its group */
    bool is_open;
    bool has_other_groups;
};

/* Copies of other items' beacons, the nearest first. */
struct neighbour_list {
    uint32_t count;
    struct beacon items[MOST_NEIGHBOURS];
};

struct neighbours {
    ARRAY_OF(struct neighbour_list); /* by beacon */
};

/* False without memory; free them either way. */
bool neighbours_find(struct neighbours *neighbours, const struct tour *tour);
void neighbours_free(struct neighbours *neighbours);

/* Those of an end where it is now. */
static inline const struct neighbour_list *neighbours_of(const struct neighbours *neighbours,
                                                         const struct tour *tour, uint32_t end)
{
    return &neighbours->items[tour->ends[end].beacon];
}

#endif
