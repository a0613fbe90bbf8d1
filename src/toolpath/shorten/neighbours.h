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
    struct point at;
    uint32_t end;        /* the even one, for a loop or a dot */
    uint16_t first_gate; /* of its group */
    bool is_open;
    uint8_t neighbour_count;
    uint32_t neighbours[MOST_NEIGHBOURS]; /* other items' beacons, the nearest first */
};

struct neighbours {
    ARRAY(struct beacon) beacons;
    uint32_t *first_beacons; /* by item */
};

/* False without memory; free them either way. */
bool neighbours_find(struct neighbours *neighbours, const struct tour *tour);
void neighbours_free(struct neighbours *neighbours);

/* The beacon that stands for an end where it is now. */
static inline const struct beacon *beacon_of(const struct neighbours *neighbours,
                                             const struct tour *tour, uint32_t end)
{
    const struct tour_item *item = &tour->items[end / 2];
    const uint32_t offset = item->stop.is_open ? end % 2 : item->visit.gate / GATES_IN_A_GROUP;
    return &neighbours->beacons.items[neighbours->first_beacons[end / 2] + offset];
}

#endif
