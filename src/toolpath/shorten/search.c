/* Three kinds of change are tried: sliding a loop's start along it, moving a loop to another place
 * in the order with a new start, and the chains of Lin and Kernighan. A chain breaks a link, joins
 * the loose end to a neighbour, breaks that neighbour's link, and so on while the sum is a gain.
 * Only the finished chain has to leave one ring, so it covers 2-opt, Or-opt and more. */
#include "toolpath/shorten/search.h"

/* How many neighbours are followed at each step of a chain but the last. Longer chains were
 * measured to gain less than the same work spent on random changes. */
static const uint32_t breadths[MOST_EXCHANGED - 2] = {10, 4};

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

/* The travel to and from a loop, given either of its ends. */
static double cost_of_visit(const struct tour *tour, uint32_t end)
{
    return tour->ends[end].link_mm + tour->ends[end ^ 1].link_mm;
}

void search_set_gate(struct search *search, uint32_t item, uint32_t gate)
{
    struct tour *tour = &search->tour;
    const uint32_t end = 2 * item;
    const uint32_t before = tour->ends[end].mate;
    const uint32_t after = tour->ends[end + 1].mate;
    search->gain_mm += cost_of_visit(tour, end);
    tour_set_gate(tour, item, gate);
    search->gain_mm -= cost_of_visit(tour, end);
    search_wake(search, before);
    search_wake(search, after);
    search_wake(search, end);
    search_wake(search, end + 1);
}

struct gate_choice {
    uint32_t gate;
    double cost;
};

static struct leg leg_of(const struct tour *tour, uint32_t end)
{
    return (struct leg){tour->ends[end].at, end < HOME_END_COUNT ? tour->home_weights[end] : 1};
}

/* The best of some whole groups of a loop's gates, on the way between two ends. */
static struct gate_choice best_gate(struct tour *tour, uint32_t item, uint32_t first,
                                    uint32_t count, uint32_t from, uint32_t to)
{
    const struct point *gates = tour->gates + tour->items[item].stop.first_gate;
    struct gate_choice best = {first, HUGE_VAL};
    const struct leg before = leg_of(tour, from);
    const struct leg after = leg_of(tour, to);
    for (uint32_t group = first; group < first + count; group += GATES_IN_A_GROUP) {
        /* In a loop of its own, of a fixed length, this is done for several gates at once. */
        const struct point *members = gates + group;
        double costs[GATES_IN_A_GROUP];
        for (size_t index = 0; index < GATES_IN_A_GROUP; index++) {
            costs[index] = point_distance(before.at, members[index]) * before.weight +
                           point_distance(after.at, members[index]) * after.weight;
        }
        for (uint32_t index = 0; index < GATES_IN_A_GROUP; index++) {
            best.gate = costs[index] < best.cost ? group + index : best.gate;
            best.cost = lesser(costs[index], best.cost);
        }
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
    if (best.cost > cost_of_visit(tour, end) - LEAST_GAIN_MM) {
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
    const struct neighbour_list *near = neighbours_of(&search->neighbours, tour, end);
    const uint32_t mate = tour->ends[end].mate;
    for (uint32_t index = 0; index < near->count; index++) {
        const struct beacon *beacon = &near->items[index];
        const uint32_t item = beacon->end / 2;
        if (!beacon->has_other_groups || item == mate / 2) {
            continue;
        }
        const uint32_t entry = beacon->end + (end % 2 == 0);
        const uint32_t before = tour->ends[entry].mate;
        const uint32_t after = tour->ends[entry ^ 1].mate;
        const double saved =
            cost_of_visit(tour, entry) - tour_cost(tour, before, after) + tour->ends[end].link_mm;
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

/* Whether `gain` is enough to pay for a link, and what is then left. Most links are far too long,
 * which shows without a square root. */
static inline bool can_pay(const struct tour *tour, double gain, uint32_t from, uint32_t to,
                           double *left)
{
    const double squared = point_distance_squared(tour->ends[from].at, tour->ends[to].at);
    if (from < HOME_END_COUNT || to < HOME_END_COUNT) {
        *left = gain - tour_cost(tour, from, to);
    } else if (squared > gain * gain) {
        return false;
    } else {
        *left = gain - sqrt(squared);
    }
    return *left > LEAST_GAIN_MM;
}

/* The ends by which a chain could go on, the most gainful first. */
struct openings {
    uint32_t ends[2 * MOST_NEIGHBOURS + HOME_END_COUNT];
    double gains[2 * MOST_NEIGHBOURS + HOME_END_COUNT];
    uint32_t count;
};

static inline void add_opening(struct openings *openings, uint32_t end, double gain)
{
    uint32_t place = openings->count++;
    for (; place > 0 && openings->gains[place - 1] < gain; place--) {
        openings->gains[place] = openings->gains[place - 1];
        openings->ends[place] = openings->ends[place - 1];
    }
    openings->gains[place] = gain;
    openings->ends[place] = end;
}

/* Joins the chain's loose end to `end`, and closes the chain there if that is a gain. If not, it is
 * one of the `openings`, which are NULL when the chain can be no longer. */
static inline __attribute__((always_inline)) bool try_closing(struct search *search, uint32_t links,
                                                              uint32_t end, double gain,
                                                              struct openings *openings)
{
    struct tour *tour = &search->tour;
    uint32_t *ends = search->chain.ends;
    if (search->is_in_chain[end] ||
        (tour->keep_direction && end % 2 == ends[2 * (size_t)links] % 2)) {
        return false;
    }
    const uint32_t freed = tour->ends[end].mate;
    const double total = gain + tour->ends[end].link_mm;
    double left = 0;
    tour->work += 2;
    if (can_pay(tour, total, freed, ends[0], &left) && freed != (ends[0] ^ 1)) {
        ends[2 * (size_t)links + 1] = end;
        ends[1] = freed;
        search->chain.link_count = links + 1;
        if (search_exchange(search, &search->chain)) {
            return true;
        }
    }
    if (openings != NULL) {
        add_opening(openings, end, total);
    }
    return false;
}

/* Tries each end that the loose one could be joined to for less than `gain`. All of them count as
 * work, even if an early one closes the chain. */
static inline __attribute__((always_inline)) bool try_neighbours(struct search *search,
                                                                 uint32_t loose, double gain,
                                                                 uint32_t links,
                                                                 struct openings *openings)
{
    struct tour *tour = &search->tour;
    const struct neighbour_list *near = neighbours_of(&search->neighbours, tour, loose);
    const struct beacon *next = near->items;
    bool done = false;
    double left = 0;
    search->chain.ends[2 * (size_t)links] = loose;
    for (const struct beacon *last = next + near->count; next < last;) {
        const struct beacon *beacon = next++;
        if (can_pay(tour, gain, loose, beacon->end, &left)) {
            done =
                done || try_closing(search, links, beacon->end, left, openings) ||
                (!beacon->is_open && try_closing(search, links, beacon->end + 1, left, openings));
        } else if (beacon->is_open) {
            break;
        }
    }
    tour->work += next - near->items;
    /* Where a leg counts for little, home is near everything. */
    for (uint32_t home = 0; home < HOME_END_COUNT && loose >= HOME_END_COUNT && !done; home++) {
        done = tour->home_weights[home] < 1 && can_pay(tour, gain, loose, home, &left) &&
               try_closing(search, links, home, left, openings);
    }
    return done;
}

/* The chain so far is links 1 to `links` - 1; link 0 will close it. */
static bool extend_chain(struct search *search, uint32_t loose, double gain, uint32_t links)
{
    struct openings openings;
    openings.count = 0;
    bool done = try_neighbours(search, loose, gain, links, &openings);
    for (uint32_t index = 0; index < openings.count && index < breadths[links - 1] && !done;
         index++) {
        const uint32_t end = openings.ends[index];
        const uint32_t freed = search->tour.ends[end].mate;
        search->chain.ends[2 * (size_t)links + 1] = end;
        search->is_in_chain[end] = search->is_in_chain[freed] = true;
        done = links < COUNT_OF(breadths)
                   ? extend_chain(search, freed, openings.gains[index], links + 1)
                   : try_neighbours(search, freed, openings.gains[index], MOST_EXCHANGED - 1, NULL);
        search->is_in_chain[end] = search->is_in_chain[freed] = false;
    }
    return done;
}

static bool try_chains(struct search *search, uint32_t end)
{
    const uint32_t mate = search->tour.ends[end].mate;
    search->chain.ends[0] = mate;
    search->is_in_chain[end] = search->is_in_chain[mate] = true;
    const bool done = extend_chain(search, end, search->tour.ends[end].link_mm, 1);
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
