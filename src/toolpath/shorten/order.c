#include "toolpath/shorten/order.h"

#include "base/parallel.h"
#include "toolpath/shorten/loop_start.h"

enum {
    ROUNDS = 2,
    CHUNK = 2500,
    WJOB = 2000000,
    WSTOP = 1000
};
enum {
    /* An exchange moves up to half of its tour in memory, so long routes are improved in
     * stretches. Those are also what the threads share out. */
    LONGEST_SETTLED = 40000,
    FEWEST_SWEEPS = 2,
    MOST_SWEEPS = 64,
    NODES_SWEPT = 60000, /* in a job, if that allows more than the fewest sweeps */
};

struct stops {
    struct stop *items;
    ARRAY(struct point) gates;
};

/* A loop gets more gates the longer it is beside the usual distance between strokes, within what
 * choosing among them may cost: that is the product of neighbouring loops' gates. */
static uint32_t count_gates(struct path loop, double spacing_mm, size_t stroke_count)
{
    const double fewest = clamp(256.0 / (double)stroke_count, 1, 4);
    const double most = clamp(sqrt(4e4 / (double)stroke_count), 2, MOST_GATES / GATES_IN_A_GROUP);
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
        if (is_loop) {
            loop_sample(path, gates, count);
        } else {
            gates[0] = path_start(path);
            gates[count - 1] = path_end(path);
        }
        stops->items[index] = (struct stop){(uint32_t)stops->gates.count, (uint16_t)count, is_open};
        stops->gates.count += count;
    }
    return true;
}

/* One pass over a route in stretches. The visits between stretches stay as they are. */
struct pass {
    const struct route *route;
    uint32_t stretch_count;
    bool is_shifted; /* by half a stretch, which makes one more */
    double work_per_stop;
};

static uint32_t stretch_start(const struct pass *pass, size_t index)
{
    const double fraction = ((double)index - (pass->is_shifted ? 0.5 : 0)) / pass->stretch_count;
    return (uint32_t)(clamp(fraction, 0, 1) * pass->route->count);
}

static bool improve_stretch(size_t index, void *user)
{
    const struct pass *pass = user;
    const struct route *whole = pass->route;
    const uint32_t first = stretch_start(pass, index);
    const uint32_t next = stretch_start(pass, index + 1);
    struct route stretch = *whole;
    stretch.visits += first;
    stretch.count = next - first;
    if (first > 0) {
        stretch.from = (struct leg){route_exit(whole, whole->visits[first - 1]), 1};
    }
    if (next < whole->count) {
        stretch.count--;
        stretch.to = (struct leg){route_entry(whole, whole->visits[next - 1]), 1};
    }
    return route_improve(&stretch, (int64_t)(pass->work_per_stop * stretch.count));
}

static bool run_pass(const struct route *route, uint32_t longest, int round, double work)
{
    struct pass pass = {route, (route->count + longest - 1) / longest, false, work / route->count};
    pass.is_shifted = pass.stretch_count > 1 && round % 2 == 1;
    return parallel_run(pass.stretch_count + pass.is_shifted, improve_stretch, &pass);
}

static bool find_order(struct route *route, const struct order_rules *rules)
{
    double work = rules->share * lesser(WJOB, 2e4 * route->count) + (double)WSTOP * route->count;
    bool ok = route_link_greedily(route) && route_choose_gates(route);
    if (route->count > CHUNK || rules->level == OPTIMIZE_FAST) {
        ok = ok && run_pass(route, LONGEST_SETTLED, 0, 0);
    }
    for (int round = 0; ok && round < ROUNDS && rules->level != OPTIMIZE_FAST; round++) {
        ok = run_pass(route, CHUNK, round, work / ROUNDS);
    }
    return ok;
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
    struct paths result = {0};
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
        ok = (rules->keep_order ? route_choose_gates(&route) : find_order(&route, rules)) &&
             write_in_order(paths, &route, stops.gates.items, rules->share);
    }
    free(visits);
    free(stops.items);
    ARRAY_FREE(&stops.gates);
    return ok;
}
