/* The best gates for a given order are a shortest path through one gate of each stop. */
#include <stdlib.h>

#include "toolpath/shorten/route.h"

/* The ways out of a stop, and the least travel that leads to each. */
struct frontier {
    double exits_x[MOST_GATES];
    double exits_y[MOST_GATES];
    double travel[MOST_GATES]; /* after a lone way, an infinite one fills the pair */
    uint32_t count;
    double weight;
};

static uint32_t usable_gates(const struct route *route, uint32_t position)
{
    const struct stop *stop = &route->stops[route->visits[position].stop];
    return stop->is_open && route->keep_direction ? 1 : stop->gate_count;
}

static uint8_t best_way_to(const struct frontier *frontier, struct point at, double weight,
                           double *least)
{
    size_t best = 0;
    double shortest = HUGE_VAL;
    /* Two at a time, which the processor can work out together. */
    for (size_t way = 0; way < frontier->count; way += 2) {
        double travel[2];
        for (size_t side = 0; side < 2; side++) {
            const struct point exit = {frontier->exits_x[way + side],
                                       frontier->exits_y[way + side]};
            travel[side] = frontier->travel[way + side] + weight * point_distance(exit, at);
        }
        for (size_t side = 0; side < 2; side++) {
            best = travel[side] < shortest ? way + side : best;
            shortest = lesser(travel[side], shortest);
        }
    }
    *least = shortest;
    return (uint8_t)best;
}

bool route_choose_gates(struct route *route)
{
    size_t total = 0;
    for (uint32_t position = 0; position < route->count; position++) {
        total += usable_gates(route, position);
    }
    uint8_t *came_from = calloc(total + 1, sizeof *came_from);
    if (came_from == NULL) {
        return false;
    }
    struct frontier frontiers[2] = {
        {{route->from.at.x}, {route->from.at.y}, {0, HUGE_VAL}, 1, route->from.weight}};
    size_t filled = 0;
    for (uint32_t position = 0; position < route->count; position++) {
        const struct frontier *before = &frontiers[position % 2];
        struct frontier *after = &frontiers[1 - position % 2];
        after->count = usable_gates(route, position);
        after->weight = 1;
        after->travel[1] = HUGE_VAL;
        for (uint32_t gate = 0; gate < after->count; gate++) {
            const struct visit visit = {route->visits[position].stop, gate};
            came_from[filled++] = best_way_to(before, route_entry(route, visit), before->weight,
                                              &after->travel[gate]);
            const struct point exit = route_exit(route, visit);
            after->exits_x[gate] = exit.x;
            after->exits_y[gate] = exit.y;
        }
    }
    double travel = 0;
    uint8_t gate =
        best_way_to(&frontiers[route->count % 2], route->to.at, route->to.weight, &travel);
    for (uint32_t position = route->count; position-- > 0;) {
        route->visits[position].gate = gate;
        filled -= usable_gates(route, position);
        gate = came_from[filled + gate];
    }
    free(came_from);
    return true;
}
