#include "toolpath/shorten/order.h"

#include "toolpath/shorten/effort.h"
#include "toolpath/shorten/loop_start.h"

enum {
    FEWEST_SWEEPS = 2,
    MOST_SWEEPS = 64,
    NODES_SWEPT = 60000, /* in a job, if that allows more than the fewest sweeps */
};

struct stops {
    struct stop *items;
    ARRAY(struct point) gates;
    struct paths scratch;
};

/* A loop gets more gates the longer it is beside the usual distance between strokes, within what
 * choosing among them may cost: that is the product of neighbouring loops' gates. */
static uint32_t count_gates(struct path loop, double spacing_mm, size_t stroke_count)
{
    const double fewest = clamp(256.0 / (double)stroke_count, 1, 4);
    const double most =
        clamp(sqrt(4e4 / (double)stroke_count), 2, (double)MOST_GATES / GATES_IN_A_GROUP);
    const double wanted = spacing_mm > 0 ? loop_rough_length(loop) / (2 * spacing_mm) : 0;
    return GATES_IN_A_GROUP * (uint32_t)(clamp(wanted, fewest, most) + 0.5);
}

static double usual_spacing(const struct paths *paths)
{
    struct box box = BOX_EMPTY;
    for (size_t index = 0; index < paths->nodes.count; index++) {
        box = box_include(box, paths->nodes.items[index].at);
    }
    return sqrt(box_size(box).x * box_size(box).y / (double)paths->strokes.count);
}

static bool list_stops(struct stops *stops, const struct paths *paths)
{
    const double spacing_mm = usual_spacing(paths);
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        const bool is_loop = path_is_closed(path);
        const bool is_open = !is_loop && path.count > 1;
        const uint32_t count =
            is_loop ? count_gates(path, spacing_mm, paths->strokes.count) : 1U + is_open;
        if (!ARRAY_RESERVE(&stops->gates, stops->gates.count + count)) {
            return false;
        }
        struct point *gates = stops->gates.items + stops->gates.count;
        if (!is_loop) {
            gates[0] = path_start(path);
            gates[count - 1] = path_end(path);
        } else if (!loop_sample(path, gates, count, &stops->scratch)) {
            return false;
        }
        stops->items[index] = (struct stop){(uint32_t)stops->gates.count, (uint16_t)count, is_open};
        stops->gates.count += count;
    }
    return true;
}

/* Gates are only samples; this moves each loop's start to the best of all its points. */
static void place_starts(const struct paths *paths, const struct route *route, struct point *gates,
                         struct spot *starts)
{
    const struct visit *visits = route->visits;
    for (uint32_t position = 0; position < route->count; position++) {
        const struct path path = paths_get(paths, visits[position].stop);
        if (!path_is_closed(path)) {
            continue;
        }
        const struct leg from =
            position == 0 ? route->from : (struct leg){route_exit(route, visits[position - 1]), 1};
        const struct leg to = position + 1 == route->count
                                  ? route->to
                                  : (struct leg){route_entry(route, visits[position + 1]), 1};
        starts[position] = loop_best_start(path, from, to);
        gates[route->stops[visits[position].stop].first_gate + visits[position].gate] =
            spot_point(path, starts[position]);
    }
}

static bool write_in_order(struct paths *paths, const struct route *route, struct point *gates,
                           double share)
{
    struct spot *starts = calloc(route->count, sizeof *starts);
    if (starts == NULL) {
        return false;
    }
    const int sweeps =
        (int)clamp(share * NODES_SWEPT / (double)paths->nodes.count, FEWEST_SWEEPS, MOST_SWEEPS);
    for (int sweep = 0; sweep < sweeps; sweep++) {
        place_starts(paths, route, gates, starts);
    }
    struct paths result = pieces_room_like(paths);
    for (uint32_t position = 0; position < route->count; position++) {
        const struct visit visit = route->visits[position];
        const struct path path = paths_get(paths, visit.stop);
        result.shape = paths->strokes.items[visit.stop].shape;
        if (path_is_closed(path)) {
            loop_add_from(&result, path, starts[position]);
        } else {
            paths_add_path(&result, path, visit.gate == 1);
        }
    }
    free(starts);
    return pieces_replace(paths, &result);
}

bool order_strokes(struct paths *paths, const struct order_rules *rules)
{
    const uint32_t count = (uint32_t)paths->strokes.count;
    struct stops stops = {.items = calloc(count, sizeof(struct stop))};
    struct visit *visits = calloc(count, sizeof *visits);
    bool ok = stops.items != NULL && visits != NULL && list_stops(&stops, paths);
    if (ok) {
        struct route route = {stops.items, stops.gates.items,    visits, count, rules->from,
                              rules->to,   rules->keep_direction};
        for (uint32_t position = 0; position < count; position++) {
            visits[position].stop = position;
        }
        ok = (rules->keep_order ? route_choose_gates(&route)
                                : route_plan(&route, rules->level, rules->share)) &&
             write_in_order(paths, &route, stops.gates.items, rules->share);
    }
    free(visits);
    free(stops.items);
    ARRAY_FREE(&stops.gates);
    paths_free(&stops.scratch);
    return ok;
}
