/* Greedy linking in rounds. Each round takes the free ends in order of the distance to their
 * nearest partner; one whose partner has meanwhile been taken waits for the next round, unless
 * another is nearly as close. So each end is looked at a bounded number of times. */
#include <string.h>

#include "toolpath/shorten/point_tree.h"
#include "toolpath/shorten/route.h"

enum {
    PATIENT_ROUNDS = 12
};

#define NEARLY_AS_CLOSE 1.2

/* End 2n is where stop n is entered if it is not reversed, and end 2n + 1 where it is left. */
struct linker {
    const struct route *route;
    struct point_tree free_ends;
    uint32_t *mates;
    uint32_t *far_ends; /* for a free end, the other end of its chain */
    uint64_t *waiting;  /* a distance as the bits of a float, above an end */
    size_t waiting_count;
};

static struct point end_point(const struct route *route, uint32_t end)
{
    const struct stop *stop = &route->stops[end / 2];
    return route->gates[stop->first_gate + (stop->is_open ? end % 2 : 0)];
}

/* Returns NO_INDEX if only the end's own chain is left. */
static uint32_t nearest_partner(const struct linker *linker, uint32_t end, float *distance)
{
    const struct nearest_search search = {
        .at = end_point(linker->route, end),
        .reach = HUGE_VAL,
        .kinds = linker->route->keep_direction ? KIND_START : KIND_ANY,
        .skipped_owners = {end, linker->far_ends[end]},
        .near_id = end,
    };
    struct nearest found;
    if (point_tree_nearest(&linker->free_ends, &search, &found, 1) == 0) {
        return NO_INDEX;
    }
    *distance = (float)sqrt(found.distance_squared);
    return found.id;
}

/* Floats that are not negative sort as their bits do. */
static uint64_t waiting_entry(uint32_t end, float distance)
{
    uint32_t bits = 0;
    memcpy(&bits, &distance, sizeof bits);
    return (uint64_t)bits << 32 | end;
}

static double waiting_distance(uint64_t entry)
{
    const uint32_t bits = (uint32_t)(entry >> 32);
    float distance = 0;
    memcpy(&distance, &bits, sizeof distance);
    return (double)distance;
}

static void run_round(struct linker *linker, bool is_patient)
{
    size_t kept = 0;
    for (size_t index = 0; index < linker->waiting_count; index++) {
        const uint64_t entry = linker->waiting[index];
        const uint32_t end = (uint32_t)entry;
        float distance = 0;
        const uint32_t partner =
            linker->mates[end] == NO_INDEX ? nearest_partner(linker, end, &distance) : NO_INDEX;
        if (partner == NO_INDEX) {
            continue;
        }
        if (is_patient && (double)distance > NEARLY_AS_CLOSE * waiting_distance(entry)) {
            linker->waiting[kept++] = waiting_entry(end, distance);
        } else {
            linker->mates[end] = partner;
            linker->mates[partner] = end;
            link_chains(&linker->free_ends, linker->far_ends, end, partner);
        }
    }
    linker->waiting_count = kept;
}

static bool link_all(struct linker *linker)
{
    const uint32_t end_count = 2 * linker->route->count;
    for (uint32_t end = 0; end < end_count; end++) {
        linker->mates[end] = NO_INDEX;
        linker->far_ends[end] = end ^ 1;
        if (!point_tree_add(&linker->free_ends, end_point(linker->route, end), end,
                            end % 2 == 0 ? KIND_START : KIND_END)) {
            return false;
        }
    }
    if (!point_tree_build(&linker->free_ends)) {
        return false;
    }
    for (uint32_t index = 0; index < end_count; index++) {
        const uint32_t end = linker->free_ends.points.items[index].id;
        if (end % 2 == 1 || !linker->route->keep_direction) {
            linker->waiting[linker->waiting_count++] = waiting_entry(end, 0);
        }
    }
    for (int round = 0; linker->waiting_count > 0; round++) {
        if (!sort_by_upper_half(linker->waiting, linker->waiting_count)) {
            return false;
        }
        run_round(linker, round < PATIENT_ROUNDS);
    }
    return true;
}

static void read_chain(const struct linker *linker, struct route *route)
{
    uint32_t end = 0;
    while (linker->mates[end] != NO_INDEX) {
        end += route->keep_direction ? 2 : 1;
    }
    const uint32_t far_end = linker->far_ends[end];
    if (!route->keep_direction && point_distance(route->from.at, end_point(route, far_end)) <
                                      point_distance(route->from.at, end_point(route, end))) {
        end = far_end;
    }
    for (uint32_t position = 0; position < route->count; position++) {
        route->visits[position] =
            (struct visit){end / 2, route->stops[end / 2].is_open ? end % 2 : 0};
        end = linker->mates[end ^ 1];
    }
}

bool route_link_greedily(struct route *route)
{
    const size_t end_count = 2 * (size_t)route->count;
    struct linker linker = {
        .route = route,
        .mates = calloc(end_count, sizeof(uint32_t)),
        .far_ends = calloc(end_count, sizeof(uint32_t)),
        .waiting = calloc(end_count, sizeof(uint64_t)),
    };
    const bool linked = linker.mates != NULL && linker.far_ends != NULL && linker.waiting != NULL &&
                        link_all(&linker);
    if (linked) {
        read_chain(&linker, route);
    }
    point_tree_free(&linker.free_ends);
    free(linker.mates);
    free(linker.far_ends);
    free(linker.waiting);
    return linked;
}
