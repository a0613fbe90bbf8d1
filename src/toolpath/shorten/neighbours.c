#include "toolpath/shorten/neighbours.h"

struct site {
    struct point at;
    struct beacon beacon;
};

struct survey {
    ARRAY(struct site) sites;
    struct point_tree tree;
};

static unsigned kinds_of(const struct beacon *beacon)
{
    if (!beacon->is_open) {
        return KIND_ANY;
    }
    return beacon->end % 2 == 0 ? KIND_START : KIND_END;
}

static bool add_beacon(struct survey *survey, struct point at, struct beacon beacon)
{
    return ARRAY_PUSH(&survey->sites, (struct site){at, beacon}) &&
           point_tree_add(&survey->tree, at, beacon.end, kinds_of(&beacon));
}

static struct point gates_middle(const struct point *gates, uint32_t count)
{
    struct point sum = {0, 0};
    for (uint32_t index = 0; index < count; index++) {
        sum = point_add(sum, gates[index]);
    }
    return point_scale(sum, 1.0 / count);
}

static bool add_beacons(struct survey *survey, const struct tour *tour, uint32_t item)
{
    const struct stop *stop = &tour->items[item].stop;
    const uint32_t end = 2 * item;
    if (stop->is_open) {
        return add_beacon(survey, tour->ends[end].at, (struct beacon){end, .is_open = true}) &&
               add_beacon(survey, tour->ends[end + 1].at,
                          (struct beacon){end + 1, .is_open = true});
    }
    for (uint16_t gate = 0; gate < stop->gate_count; gate += GATES_IN_A_GROUP) {
        const struct point middle = gates_middle(tour->gates + stop->first_gate + gate,
                                                 stop->gate_count == 1 ? 1 : GATES_IN_A_GROUP);
        const struct beacon beacon = {end, (uint8_t)gate,
                                      .has_other_groups = stop->gate_count > GATES_IN_A_GROUP};
        if (!add_beacon(survey, middle, beacon)) {
            return false;
        }
    }
    return true;
}

static unsigned quadrant_of(struct point centre, struct point at)
{
    return (at.x >= centre.x ? 1U : 0U) | (at.y >= centre.y ? 2U : 0U);
}

static struct box quadrant_box(struct point centre, unsigned quadrant)
{
    struct box box = {{-HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, HUGE_VAL}};
    if ((quadrant & 1) != 0) {
        box.min.x = centre.x;
    } else {
        box.max.x = nextafter(centre.x, -HUGE_VAL);
    }
    if ((quadrant & 2) != 0) {
        box.min.y = centre.y;
    } else {
        box.max.y = nextafter(centre.y, -HUGE_VAL);
    }
    return box;
}

/* The nearest may all lie on one side, within a cluster. Adding the nearest in each quadrant that
 * has none lets the search link one cluster to the next. */
static void list_neighbours(const struct survey *survey, uint32_t id, bool keep_direction,
                            struct neighbour_list *list)
{
    const struct point_tree *tree = &survey->tree;
    const struct site *sites = survey->sites.items;
    const struct beacon *beacon = &sites[id].beacon;
    struct nearest_search search = {
        .at = sites[id].at,
        .reach = HUGE_VAL,
        .kinds = keep_direction && beacon->is_open ? KIND_ANY ^ kinds_of(beacon) : KIND_ANY,
        .skipped_owners = {beacon->end, beacon->end ^ 1},
        .near_id = id,
    };
    struct nearest found[MOST_NEIGHBOURS];
    size_t count = point_tree_nearest(tree, &search, found, NEAREST_NEIGHBOURS);
    unsigned seen = count < NEAREST_NEIGHBOURS ? 0xF : 0;
    for (size_t index = 0; index < count; index++) {
        seen |= 1U << quadrant_of(search.at, sites[found[index].id].at);
    }
    for (unsigned quadrant = 0; quadrant < 4; quadrant++) {
        if ((seen >> quadrant & 1) != 0) {
            continue;
        }
        const struct box within = quadrant_box(search.at, quadrant);
        struct nearest extra;
        search.within = &within;
        if (point_tree_nearest(tree, &search, &extra, 1) == 1) {
            size_t place = count++;
            for (; place > 0 && found[place - 1].distance_squared > extra.distance_squared;
                 place--) {
                found[place] = found[place - 1];
            }
            found[place] = extra;
        }
    }
    list->count = (uint32_t)count;
    for (size_t index = 0; index < count; index++) {
        list->items[index] = sites[found[index].id].beacon;
    }
}

bool neighbours_find(struct neighbours *neighbours, const struct tour *tour)
{
    *neighbours = (struct neighbours){0};
    struct survey survey = {0};
    bool ok = true;
    for (uint32_t item = 0; ok && item < tour->count; item++) {
        ok = add_beacons(&survey, tour, item);
    }
    ok = ok && point_tree_build(&survey.tree) && ARRAY_RESERVE(neighbours, survey.sites.count);
    for (uint32_t id = 0; ok && id < survey.sites.count; id++) {
        list_neighbours(&survey, id, tour->keep_direction, &neighbours->items[neighbours->count++]);
    }
    point_tree_free(&survey.tree);
    ARRAY_FREE(&survey.sites);
    return ok;
}

void neighbours_free(struct neighbours *neighbours)
{
    ARRAY_FREE(neighbours);
}
