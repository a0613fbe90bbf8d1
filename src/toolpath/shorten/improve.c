/* Iterated local search: disturb the tour in one small area, let it settle, and keep the result
 * unless it is longer. */
#include "base/random.h"
#include "toolpath/shorten/search.h"

enum {
    /* Several times what settling takes; the limit is for drawings on which it would creep. */
    SETTLING_WORK_PER_ITEM = 4000,
    BRIDGE_LINKS = 4,
    WORK_PER_KICK = 50,
    MOST_WORK_PER_KICK = 200000,
    WALK_STEPS = 6,
    LARGEST_DRAW = 12,
    /* In a tour of this many items, half of the cuts are made far apart. */
    SMALL_TOUR = 30,
    KICKS_PER_RESTART = 3,
};

static double link_cost(const struct tour *tour, uint32_t end)
{
    return tour->ends[end].link_mm;
}

/* Any end, but more likely one with a long link, where there is more to gain. */
static uint32_t draw_end(const struct tour *tour, struct random *random)
{
    uint32_t best = random_below(random, 2 * tour->count);
    for (uint32_t more = random_below(random, LARGEST_DRAW); more > 0; more--) {
        const uint32_t end = random_below(random, 2 * tour->count);
        best = link_cost(tour, end) > link_cost(tour, best) ? end : best;
    }
    return best;
}

/* Wanders among neighbours, and returns the end of the longest other link that it meets. */
static uint32_t walk(const struct search *search, struct random *random, uint32_t start)
{
    const struct tour *tour = &search->tour;
    if (random_below(random, tour->count + SMALL_TOUR) < SMALL_TOUR) {
        return draw_end(tour, random);
    }
    uint32_t best = start;
    double longest = -1;
    for (uint32_t step = 0, end = start; step < WALK_STEPS; step++) {
        const struct neighbour_list *near = neighbours_of(&search->neighbours, tour, end);
        if (near->count > 0) {
            end = near->items[random_below(random, near->count)].end;
        }
        end = random_below(random, 2) == 0 ? end : tour->ends[end].mate;
        if (end != start && tour->ends[end].mate != start && link_cost(tour, end) > longest) {
            longest = link_cost(tour, end);
            best = end;
        }
    }
    return best;
}

/* Cuts four links near each other and swaps two of the stretches, which no one chain can undo. */
static void double_bridge(struct search *search, struct random *random, uint32_t end)
{
    const struct tour *tour = &search->tour;
    const struct tour_end *ends = tour->ends;
    uint32_t exits[BRIDGE_LINKS];
    uint32_t count = 0;
    for (int attempt = 0; attempt < 4 * BRIDGE_LINKS && count < BRIDGE_LINKS; attempt++) {
        const uint32_t exit = tour_rank(tour, end) % 2 == 1 ? end : ends[end].mate;
        uint32_t place = 0;
        while (place < count && tour_rank(tour, exits[place]) < tour_rank(tour, exit)) {
            place++;
        }
        if (place == count || exits[place] != exit) {
            for (uint32_t later = count++; later > place; later--) {
                exits[later] = exits[later - 1];
            }
            exits[place] = exit;
        }
        end = walk(search, random, end);
    }
    if (count == BRIDGE_LINKS) {
        const struct exchange bridge = {{exits[0], ends[exits[2]].mate, exits[1],
                                         ends[exits[3]].mate, exits[2], ends[exits[0]].mate,
                                         exits[3], ends[exits[1]].mate},
                                        BRIDGE_LINKS};
        (void)search_exchange(search, &bridge);
    }
}

/* Starts a loop somewhere else, and visits it from a stroke that is near there. */
static void restart_loop(struct search *search, struct random *random, uint32_t item)
{
    const struct tour *tour = &search->tour;
    search_set_gate(search, item, random_below(random, tour->items[item].stop.gate_count));
    const uint32_t end = walk(search, random, 2 * item);
    const uint32_t mate = tour->ends[end].mate;
    const uint32_t entry = 2 * item + (end % 2 == 0);
    if (end / 2 != item && mate / 2 != item) {
        const struct exchange move = {
            {end, entry, entry ^ 1, mate, tour->ends[entry].mate, tour->ends[entry ^ 1].mate}, 3};
        (void)search_exchange(search, &move);
    }
}

static void kick(struct search *search, struct random *random)
{
    struct tour *tour = &search->tour;
    const uint32_t end = draw_end(tour, random);
    tour->changes.count = 0;
    tour->work += WORK_PER_KICK;
    search->gain_mm = 0;
    if (tour->items[end / 2].stop.gate_count > GATES_IN_A_GROUP &&
        random_below(random, KICKS_PER_RESTART) == 0) {
        restart_loop(search, random, end / 2);
    } else {
        double_bridge(search, random, end);
    }
    search_settle(search, tour->work + MOST_WORK_PER_KICK);
    if (search->gain_mm < 0 && !tour->failed) {
        tour_undo(tour);
    }
}

bool route_improve(struct route *route, int64_t work, uint64_t seed)
{
    struct search search;
    struct tour *tour = &search.tour;
    bool ok = search_start(&search, route);
    if (ok) {
        for (uint32_t end = 0; end < 2 * tour->count; end++) {
            search_wake(&search, end);
        }
        search_settle(&search, (int64_t)SETTLING_WORK_PER_ITEM * tour->count);
        struct random random = {seed};
        tour->is_recording = true;
        for (const int64_t limit = tour->work + work; tour->work < limit && !tour->failed;) {
            kick(&search, &random);
        }
        tour_finish(tour, route);
        ok = !tour->failed;
    }
    search_free(&search);
    return ok && route_choose_gates(route);
}
