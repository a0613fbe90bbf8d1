#include "toolpath/shorten/effort.h"

#include <string.h>

#include "base/parallel.h"

enum {
    /* An exchange moves up to half of its tour in memory, so a long route is improved in
     * stretches: long ones to settle it, and short ones for the many random changes. */
    LONGEST_SETTLED = 40000,
    LONGEST_KICKED = 4000,
    MOST_ATTEMPTS = 8,
    /* A handful of stops cannot use the work of a whole job. */
    STOPS_FOR_FULL_WORK = 40,
    MOST_STOPS_PAID_FOR = 200000,
};

struct effort {
    double work_per_job;
    double work_per_stop;
    uint32_t rounds;
    uint32_t attempts; /* side by side in each round, if the route is one stretch */
};

static const struct effort efforts[] = {
    [OPTIMIZE_FAST] = {0, 0, 0, 0},
    [OPTIMIZE_DEFAULT] = {1.5e6, 400, 2, 2},
    [OPTIMIZE_BEST] = {6e7, 1e4, 8, MOST_ATTEMPTS},
};

struct round {
    const struct route *route;
    uint32_t number;
    double work;
    uint32_t stretch_count;
    struct route attempts[MOST_ATTEMPTS];
};

static uint64_t seed_of(const struct round *round, size_t task)
{
    return (uint64_t)round->number << 32 | task;
}

/* Odd rounds are shifted by half a stretch, so that no boundary stays. */
static uint32_t stretch_start(const struct round *round, size_t index)
{
    const double fraction = ((double)index - 0.5 * (round->number % 2)) / round->stretch_count;
    return (uint32_t)(clamp(fraction, 0, 1) * round->route->count);
}

/* The visit between two stretches stays as it is, so both can read it. */
static bool improve_stretch(size_t index, void *user)
{
    const struct round *round = user;
    const struct route *whole = round->route;
    const uint32_t first = stretch_start(round, index);
    const uint32_t next = stretch_start(round, index + 1);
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
    return route_improve(&stretch, (int64_t)(round->work * stretch.count / whole->count),
                         seed_of(round, index));
}

static bool improve_in_stretches(struct round *round, uint32_t longest)
{
    round->stretch_count = (round->route->count + longest - 1) / longest;
    return parallel_run(round->stretch_count + round->number % 2, improve_stretch, round);
}

static double route_cost(const struct route *route)
{
    struct leg leg = route->from;
    double cost = 0;
    for (uint32_t position = 0; position < route->count; position++) {
        cost += leg.weight * point_distance(leg.at, route_entry(route, route->visits[position]));
        leg = (struct leg){route_exit(route, route->visits[position]), 1};
    }
    return cost + route->to.weight * point_distance(leg.at, route->to.at);
}

static bool make_attempt(size_t index, void *user)
{
    struct round *round = user;
    return route_improve(&round->attempts[index], (int64_t)round->work, seed_of(round, index));
}

/* One search soon gets stuck on a short route, so several set out and the best is kept. */
static bool improve_by_attempts(struct round *round, uint32_t count)
{
    const struct route *route = round->route;
    const size_t size = route->count * sizeof *route->visits;
    struct visit *copies = calloc((size_t)count * route->count + 1, sizeof *copies);
    if (copies == NULL) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        round->attempts[index] = *route;
        round->attempts[index].visits = memcpy(copies + index * route->count, route->visits, size);
    }
    round->work /= count;
    const bool ok = parallel_run(count, make_attempt, round);
    for (size_t index = 0; ok && index < count; index++) {
        if (route_cost(&round->attempts[index]) < route_cost(route)) {
            memcpy(route->visits, round->attempts[index].visits, size);
        }
    }
    free(copies);
    return ok;
}

/* A file that is already in a good order must not come out worse, so that order competes. */
static bool choose_first_order(struct route *route)
{
    struct route greedy = *route;
    greedy.visits = calloc(route->count, sizeof *greedy.visits);
    const bool ok = greedy.visits != NULL && route_link_greedily(&greedy) &&
                    route_choose_gates(&greedy) && route_choose_gates(route);
    if (ok && route_cost(&greedy) < route_cost(route)) {
        memcpy(route->visits, greedy.visits, route->count * sizeof *route->visits);
    }
    free(greedy.visits);
    return ok;
}

bool route_plan(struct route *route, enum optimize_level level, double share)
{
    const struct effort *effort = &efforts[level];
    const double work =
        effort->work_per_job * lesser(share, (double)route->count / STOPS_FOR_FULL_WORK) +
        effort->work_per_stop * lesser(route->count, MOST_STOPS_PAID_FOR);
    const bool is_long = route->count > LONGEST_KICKED;
    bool ok = choose_first_order(route);
    if (ok && (is_long || effort->rounds == 0)) {
        ok = improve_in_stretches(&(struct round){.route = route}, LONGEST_SETTLED);
    }
    for (uint32_t number = 0; ok && number < effort->rounds; number++) {
        struct round round = {route, number, .work = work / effort->rounds};
        ok = is_long ? improve_in_stretches(&round, LONGEST_KICKED)
                     : improve_by_attempts(&round, effort->attempts);
    }
    return ok;
}
