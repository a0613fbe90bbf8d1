#include "toolpath/carve/groove.h"

#include "toolpath/area/ring.h"
#include "toolpath/carve/shape.h"

/* The share of the polygons' tolerance that a way may add to earlier ones and still be left out. */
#define REPEAT_SHARE 0.35
/* How far apart the two passages of one branch may be, in those tolerances. */
#define REPEAT_REACH 4
/* Beyond this, lifting the bit is quicker than cutting across a floor. */
#define LONGEST_LINK_MM 10

enum {
    DEEPEST_HALVING = 10
};

struct repeats {
    const struct groove *groove;
    struct box_tree tree; /* of the way to each stop */
    double tolerance_mm;
    size_t end; /* of the earlier stops */
};

static bool is_cut(const struct repeats *repeats, struct disc from, struct disc to, int depth)
{
    const struct groove_stop *stops = repeats->groove->items;
    const double most_mm = REPEAT_SHARE * repeats->tolerance_mm;
    const struct box box = box_include((struct box){from.center, from.center}, to.center);
    bool has_start = false;
    bool has_end = false;
    size_t index = 0;
    for (struct box_search search =
             box_tree_search(&repeats->tree, box_widen(box, REPEAT_REACH * repeats->tolerance_mm));
         box_search_next(&search, &index);) {
        if (index >= repeats->end || stops[index].way != WAY_NEW) {
            continue;
        }
        const bool holds_start =
            disc_excess(from, stops[index - 1].disc, stops[index].disc) <= most_mm;
        const bool holds_end = disc_excess(to, stops[index - 1].disc, stops[index].disc) <= most_mm;
        if (holds_start && holds_end) {
            return true;
        }
        has_start = has_start || holds_start;
        has_end = has_end || holds_end;
    }
    const struct disc middle = disc_between(from, to, 0.5);
    return has_start && has_end && depth < DEEPEST_HALVING &&
           is_cut(repeats, from, middle, depth + 1) && is_cut(repeats, middle, to, depth + 1);
}

static void mark_repeats(struct cutting *cutting, struct groove *groove)
{
    struct repeats repeats = {.groove = groove, .tolerance_mm = cutting->polygons.tolerance_mm};
    struct groove_stop *stops = groove->items;
    struct box *boxes = calloc(groove->count + 1, sizeof *boxes);
    for (size_t index = 0; boxes != NULL && index < groove->count; index++) {
        const struct point from = stops[index - (stops[index].way != WAY_NONE)].disc.center;
        boxes[index] = box_include((struct box){from, from}, stops[index].disc.center);
    }
    if (cutting_require(cutting,
                        boxes != NULL && box_tree_build(&repeats.tree, boxes, groove->count))) {
        for (repeats.end = 1; repeats.end < groove->count; repeats.end++) {
            struct groove_stop *stop = &stops[repeats.end];
            if (stop->way == WAY_NEW && is_cut(&repeats, stop[-1].disc, stop->disc, 0)) {
                stop->way = WAY_CUT;
            }
        }
    }
    free(boxes);
    box_tree_free(&repeats.tree);
}

static void add_stop(struct cutting *cutting, struct groove *groove, struct disc disc,
                     enum groove_way way)
{
    cutting_require(cutting, ARRAY_PUSH(groove, (struct groove_stop){disc, way}));
}

/* From its shallowest place, which in a corner needs no way down. */
static void add_loop(struct cutting *cutting, const struct discs *loop, struct groove *groove)
{
    const size_t count = loop->count - 1;
    const bool is_reversed = cutting->cut->direction == DIRECTION_CONVENTIONAL;
    size_t start = 0;
    for (size_t index = 0; index < count; index++) {
        start = loop->items[index].radius < loop->items[start].radius ? index : start;
    }
    for (size_t step = 0; step <= count && count > 0; step++) {
        const size_t index = (start + (is_reversed ? count - step : step)) % count;
        add_stop(cutting, groove, loop->items[index], step == 0 ? WAY_NONE : WAY_NEW);
    }
}

void groove_follow_axis(struct cutting *cutting, const struct medial *medial, struct groove *groove)
{
    for (size_t index = 0; index < medial->loops.count; index++) {
        add_loop(cutting, &medial->loops.items[index], groove);
    }
    if (cutting_is_sound(cutting)) {
        mark_repeats(cutting, groove);
    }
}

static void add_ring(struct cutting *cutting, struct medial *medial, struct path ring,
                     struct groove *groove)
{
    const double radius_mm = shape_floor_radius(cutting->cut);
    const struct disc last = ARRAY_LAST(groove).disc;
    const struct disc first = {path_start(ring), radius_mm};
    const bool is_linked = last.radius == radius_mm &&
                           point_distance(last.center, first.center) <= LONGEST_LINK_MM &&
                           medial_holds(medial, last, first);
    for (size_t node = 0; node < ring.count; node++) {
        add_stop(cutting, groove, (struct disc){ring.nodes[node].at, radius_mm},
                 node > 0 || is_linked ? WAY_NEW : WAY_NONE);
    }
}

void groove_add_rings(struct cutting *cutting, struct medial *medial, const struct paths *rings,
                      struct groove *groove)
{
    struct ring_index index = {0};
    struct paths turned = {0};
    bool *is_added = calloc(rings->strokes.count + 1, sizeof *is_added);
    const bool is_ready = is_added != NULL && ring_index_build(&index, rings);
    cutting_require(cutting, is_ready);
    for (size_t done = 0; is_ready && done < rings->strokes.count && cutting_is_sound(cutting);
         done++) {
        struct ring_place place;
        double reach_mm = cutting->cut->ridge_mm;
        while (!ring_index_nearest(&index, ARRAY_LAST(groove).disc.center, reach_mm, is_added,
                                   &place)) {
            reach_mm *= 2;
        }
        is_added[place.ring] = true;
        paths_truncate(&turned, 0);
        paths_move_to(&turned, place.at);
        ring_go_round(rings, place, &turned);
        if (cutting_require(cutting, !turned.failed)) {
            add_ring(cutting, medial, paths_get(&turned, 0), groove);
        }
    }
    free(is_added);
    paths_free(&turned);
    ring_index_free(&index);
}
