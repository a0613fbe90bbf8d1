/* Three kinds of change are tried: sliding a loop's start along it, moving a loop to another place
 * in the order with a new start, and the chains of Lin and Kernighan. A chain breaks a link, joins
 * the loose end to a neighbour, breaks that neighbour's link, and so on while the sum is a gain.
 * Only the finished chain has to leave one ring, so it covers 2-opt, Or-opt and more. */
#include "toolpath/shorten/search.h"

/* How many neighbours are followed at each step of a chain. Longer chains were measured to gain
 * less than the same work spent on random changes. */
static const uint32_t breadths[MOST_EXCHANGED - 1] = {10, 4, 0};

bool search_start(struct search *search, const struct route *route)
{
    const size_t end_count = 2 * ((size_t)route->count + 1);
    *search = (struct search){
        .queue = calloc(end_count, sizeof(uint32_t)),
        .is_awake = calloc(end_count, sizeof(bool)),
        .is_in_chain = calloc(end_count, sizeof(bool)),
    };
    return search->queue != NULL && search->is_awake != NULL && search->is_in_chain != NULL &&
           tour_start(&search->tour, route) && neighbours_find(&search->neighbours, &search->tour);
}

void search_free(struct search *search)
{
    tour_free(&search->tour);
    neighbours_free(&search->neighbours);
    free(search->queue);
    free(search->is_awake);
    free(search->is_in_chain);
}

void search_wake(struct search *search, uint32_t end)
{
    if (!search->is_awake[end]) {
        const uint32_t place = search->queue_first + search->queue_count++;
        const uint32_t capacity = 2 * search->tour.count;
        search->queue[place < capacity ? place : place - capacity] = end;
        search->is_awake[end] = true;
    }
}

bool search_exchange(struct search *search, const struct exchange *exchange)
{
    struct tour *tour = &search->tour;
    uint32_t old_mates[2 * MOST_EXCHANGED];
    const uint32_t count = 2 * exchange->link_count;
    for (uint32_t index = 0; index < count; index++) {
        old_mates[index] = tour->ends[exchange->ends[index]].mate;
    }
    if (!tour_exchange(tour, exchange)) {
        return false;
    }
    for (uint32_t index = 0; index < count; index++) {
        const uint32_t end = exchange->ends[index];
        search->gain_mm += end < old_mates[index] ? tour_cost(tour, end, old_mates[index]) : 0;
        search->gain_mm -= index % 2 == 0 ? tour_cost(tour, end, exchange->ends[index + 1]) : 0;
        search_wake(search, end);
    }
    return true;
}

static double cost_by_way_of(const struct tour *tour, uint32_t from, struct point at, uint32_t to)
{
    return tour_cost_to(tour, from, at) + tour_cost_to(tour, to, at);
}

void search_set_gate(struct search *search, uint32_t item, uint32_t gate)
{
    struct tour *tour = &search->tour;
    const uint32_t end = 2 * item;
    const uint32_t before = tour->ends[end].mate;
    const uint32_t after = tour->ends[end + 1].mate;
    search->gain_mm += cost_by_way_of(tour, before, tour->ends[end].at, after);
    tour_set_gate(tour, item, gate);
    search->gain_mm -= cost_by_way_of(tour, before, tour->ends[end].at, after);
    search_wake(search, before);
    search_wake(search, after);
    search_wake(search, end);
    search_wake(search, end + 1);
}

struct gate_choice {
    uint32_t gate;
    double cost;
};

/* The best of some of a loop's gates, on the way between two ends. */
static struct gate_choice best_gate(struct tour *tour, uint32_t item, uint32_t first,
                                    uint32_t count, uint32_t from, uint32_t to)
{
    const struct point *gates = tour->gates + tour->items[item].stop.first_gate;
    struct gate_choice best = {first, HUGE_VAL};
    for (uint32_t gate = first; gate < first + count; gate++) {
        const double cost = cost_by_way_of(tour, from, gates[gate], to);
        best.gate = cost < best.cost ? gate : best.gate;
        best.cost = lesser(cost, best.cost);
    }
    tour->work += count;
    return best;
}

static bool slide_loop(struct search *search, uint32_t end)
{
    struct tour *tour = &search->tour;
    const struct stop *stop = &tour->items[end / 2].stop;
    if (stop->is_open || stop->gate_count == 1) {
        return false;
    }
    const uint32_t before = tour->ends[end].mate;
    const uint32_t after = tour->ends[end ^ 1].mate;
    const struct gate_choice best = best_gate(tour, end / 2, 0, stop->gate_count, before, after);
    if (best.cost > cost_by_way_of(tour, before, tour->ends[end].at, after) - LEAST_GAIN_MM) {
        return false;
    }
    search_set_gate(search, end / 2, best.gate);
    return true;
}

/* Moves a loop that passes near `end` into that end's link. A chain cannot do that for a large
 * loop, whose present gate may be far away. */
static bool fetch_loop(struct search *search, uint32_t end)
{
    struct tour *tour = &search->tour;
    const struct beacon *own = beacon_of(&search->neighbours, tour, end);
    const uint32_t mate = tour->ends[end].mate;
    for (uint32_t index = 0; index < own->neighbour_count; index++) {
        const struct beacon *beacon = &search->neighbours.beacons.items[own->neighbours[index]];
        const uint32_t item = beacon->end / 2;
        if (tour->items[item].stop.gate_count <= GATES_IN_A_GROUP || item == mate / 2) {
            continue;
        }
        const uint32_t entry = beacon->end + (end % 2 == 0);
        const uint32_t before = tour->ends[entry].mate;
        const uint32_t after = tour->ends[entry ^ 1].mate;
        const double saved = cost_by_way_of(tour, before, tour->ends[entry].at, after) -
                             tour_cost(tour, before, after) + tour_cost(tour, end, mate);
        const struct gate_choice best =
            best_gate(tour, item, beacon->first_gate, GATES_IN_A_GROUP, end, mate);
        const struct exchange move = {{end, entry, entry ^ 1, mate, before, after}, 3};
        if (saved - best.cost > LEAST_GAIN_MM && search_exchange(search, &move)) {
            search_set_gate(search, item, best.gate);
            return true;
        }
    }
    return false;
}

/* Lists the ends that a loose end could be joined to for less than `gain`. */
static uint32_t list_candidates(struct search *search, uint32_t loose, double gain,
                                uint32_t *candidates, double *gains)
{
    struct tour *tour = &search->tour;
    const struct beacon *own = beacon_of(&search->neighbours, tour, loose);
    uint32_t count = 0;
    for (uint32_t index = 0; index < own->neighbour_count; index++) {
        const struct beacon *beacon = &search->neighbours.beacons.items[own->neighbours[index]];
        const double left = gain - tour_cost(tour, loose, beacon->end);
        tour->work++;
        if (left <= LEAST_GAIN_MM) {
            if (beacon->is_open) {
                break;
            }
            continue;
        }
        gains[count] = gains[count + 1] = left;
        candidates[count] = beacon->end;
        candidates[count + 1] = beacon->end + 1;
        count += beacon->is_open ? 1 : 2;
    }
    /* Where a leg counts for little, home is near everything. */
    for (uint32_t home = 0; home < HOME_END_COUNT && loose >= HOME_END_COUNT; home++) {
        if (tour->home_weights[home] < 1) {
            candidates[count] = home;
            gains[count] = gain - tour_cost(tour, loose, home);
            if (gains[count] > LEAST_GAIN_MM) {
                count++;
            }
        }
    }
    return count;
}

/* The chain so far is links 1 to `links` - 1; link 0 will close it. */
static bool extend_chain(struct search *search, uint32_t loose, double gain, uint32_t links)
{
    struct tour *tour = &search->tour;
    uint32_t *ends = search->chain.ends;
    uint32_t candidates[2 * MOST_NEIGHBOURS + HOME_END_COUNT] = {0};
    double gains[2 * MOST_NEIGHBOURS + HOME_END_COUNT];
    const uint32_t listed = list_candidates(search, loose, gain, candidates, gains);
    uint32_t count = 0;
    ends[2 * (size_t)links] = loose;
    for (uint32_t index = 0; index < listed; index++) {
        const uint32_t end = candidates[index];
        if (search->is_in_chain[end] || (tour->keep_direction && end % 2 == loose % 2)) {
            continue;
        }
        const uint32_t freed = tour->ends[end].mate;
        const double total = gains[index] + tour_cost(tour, end, freed);
        tour->work += 2;
        if (total - tour_cost(tour, freed, ends[0]) > LEAST_GAIN_MM && freed != (ends[0] ^ 1)) {
            ends[2 * (size_t)links + 1] = end;
            ends[1] = freed;
            search->chain.link_count = links + 1;
            if (search_exchange(search, &search->chain)) {
                return true;
            }
        }
        uint32_t place = count++;
        for (; place > 0 && gains[place - 1] < total; place--) {
            gains[place] = gains[place - 1];
            candidates[place] = candidates[place - 1];
        }
        gains[place] = total;
        candidates[place] = end;
    }
    bool done = false;
    for (uint32_t index = 0; index < count && index < breadths[links - 1] && !done; index++) {
        const uint32_t end = candidates[index];
        const uint32_t freed = tour->ends[end].mate;
        ends[2 * (size_t)links + 1] = end;
        search->is_in_chain[end] = search->is_in_chain[freed] = true;
        done = extend_chain(search, freed, gains[index], links + 1);
        search->is_in_chain[end] = search->is_in_chain[freed] = false;
    }
    return done;
}

static bool try_chains(struct search *search, uint32_t end)
{
    const uint32_t mate = search->tour.ends[end].mate;
    search->chain.ends[0] = mate;
    search->is_in_chain[end] = search->is_in_chain[mate] = true;
    const bool done = extend_chain(search, end, tour_cost(&search->tour, end, mate), 1);
    search->is_in_chain[end] = search->is_in_chain[mate] = false;
    return done;
}

void search_settle(struct search *search, int64_t work_limit)
{
    while (search->queue_count > 0) {
        const uint32_t end = search->queue[search->queue_first++];
        search->queue_first =
            search->queue_first < 2 * search->tour.count ? search->queue_first : 0;
        search->queue_count--;
        search->is_awake[end] = false;
        if (search->tour.work++ < work_limit) {
            (void)(slide_loop(search, end) || try_chains(search, end) || fetch_loop(search, end));
        }
    }
}
