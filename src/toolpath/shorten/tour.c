#include "toolpath/shorten/tour.h"

enum {
    MOVES_PER_UNIT_OF_WORK = 4
};

static void place_items(struct tour *tour, uint32_t first, const uint32_t *entries, uint32_t count)
{
    memcpy(tour->ring + first, entries, count * sizeof *entries);
    for (uint32_t index = 0; index < count; index++) {
        tour->ranks[entries[index] / 2] = 2 * (first + index) + entries[index] % 2;
    }
}

static void link_ends(struct tour *tour, uint32_t first, uint32_t second)
{
    tour->ends[first].mate = second;
    tour->ends[second].mate = first;
    tour->ends[first].link_mm = tour->ends[second].link_mm = tour_cost(tour, first, second);
}

static void number_beacons(struct tour *tour)
{
    uint32_t next = 0;
    for (uint32_t end = 0; end < 2 * tour->count; end += 2) {
        const struct tour_item *item = &tour->items[end / 2];
        if (item->stop.is_open) {
            tour->ends[end].beacon = next++;
            tour->ends[end + 1].beacon = next++;
        } else {
            tour->ends[end].beacon = tour->ends[end + 1].beacon =
                next + item->visit.gate / GATES_IN_A_GROUP;
            next += (item->stop.gate_count - 1U) / GATES_IN_A_GROUP + 1;
        }
    }
}

bool tour_start(struct tour *tour, const struct route *route)
{
    const uint32_t count = route->count + 1;
    *tour = (struct tour){
        .gates = route->gates,
        .count = count,
        .items = calloc(count, sizeof(struct tour_item)),
        .ends = calloc(count, 2 * sizeof(struct tour_end)),
        .ring = calloc(count, sizeof(uint32_t)),
        .ranks = calloc(count, sizeof(uint32_t)),
        .spare = calloc(count, sizeof(uint32_t)),
        .home_weights = {route->to.weight, route->from.weight},
        .keep_direction = route->keep_direction,
    };
    if (tour->items == NULL || tour->ends == NULL || tour->ring == NULL || tour->ranks == NULL ||
        tour->spare == NULL) {
        return false;
    }
    tour->items[0].stop.is_open = true;
    tour->ends[0].at = route->to.at;
    tour->ends[1].at = route->from.at;
    for (uint32_t item = 1; item < count; item++) {
        const struct visit visit = route->visits[item - 1];
        const struct stop stop = route->stops[visit.stop];
        const uint32_t entry = 2 * item + (stop.is_open ? visit.gate : 0);
        tour->items[item] = (struct tour_item){stop, visit};
        tour->ends[entry].at = route_entry(route, visit);
        tour->ends[entry ^ 1].at = route_exit(route, visit);
        place_items(tour, item, &entry, 1);
        link_ends(tour, tour->ring[item - 1] ^ 1, entry);
    }
    link_ends(tour, tour->ring[count - 1] ^ 1, 0);
    number_beacons(tour);
    return true;
}

void tour_finish(const struct tour *tour, struct route *route)
{
    uint32_t entry = tour->ends[1].mate;
    for (uint32_t position = 0; position < route->count; position++) {
        const struct tour_item *item = &tour->items[entry / 2];
        route->visits[position] =
            (struct visit){item->visit.stop, item->stop.is_open ? entry % 2 : item->visit.gate};
        entry = tour->ends[entry ^ 1].mate;
    }
}

void tour_free(struct tour *tour)
{
    free(tour->items);
    free(tour->ends);
    free(tour->ring);
    free(tour->ranks);
    free(tour->spare);
    ARRAY_FREE(&tour->changes);
}

/* The old links cut the ring into stretches. Indices here are into the exchange's ends. */
struct cutting {
    uint32_t ranks[2 * MOST_EXCHANGED];
    uint8_t across[2 * MOST_EXCHANGED]; /* the other end of the same stretch */
    uint8_t longest;                    /* the end by which the longest stretch is left */
};

static uint32_t stretch_length(const struct tour *tour, uint32_t first_rank, uint32_t last_rank)
{
    return (last_rank + (last_rank < first_rank ? 2 * tour->count : 0) - first_rank + 1) / 2;
}

static void cut(const struct tour *tour, const struct exchange *exchange, struct cutting *cutting)
{
    const uint32_t count = 2 * exchange->link_count;
    uint8_t sorted[2 * MOST_EXCHANGED] = {0};
    for (uint32_t index = 0; index < count; index++) {
        cutting->ranks[index] = tour_rank(tour, exchange->ends[index]);
    }
    for (uint32_t index = 0; index < count; index++) {
        uint32_t place = 0;
        for (uint32_t other = 0; other < count; other++) {
            place += cutting->ranks[other] < cutting->ranks[index];
        }
        sorted[place] = (uint8_t)index;
    }
    uint32_t longest = 0;
    for (uint32_t place = cutting->ranks[sorted[0]] % 2; place < count; place += 2) {
        const uint8_t first = sorted[place];
        const uint8_t last = sorted[place + 1 == count ? 0 : place + 1];
        const uint32_t length = stretch_length(tour, cutting->ranks[first], cutting->ranks[last]);
        cutting->across[first] = last;
        cutting->across[last] = first;
        cutting->longest = length > longest ? last : cutting->longest;
        longest = length > longest ? length : longest;
    }
}

static bool stays_one_ring(const struct cutting *cutting, uint32_t link_count)
{
    uint32_t stretches = 0;
    uint8_t exit = 0;
    do {
        exit = cutting->across[exit ^ 1];
        stretches++;
    } while (exit != 0);
    return stretches == link_count;
}

/* Copies the stretch between two ranks, turned so that it starts at the first. */
static uint32_t copy_stretch(const struct tour *tour, uint32_t from_rank, uint32_t to_rank,
                             uint32_t *copy)
{
    const bool backwards = from_rank % 2 == 1;
    const uint32_t low = backwards ? to_rank : from_rank;
    const uint32_t length = stretch_length(tour, low, backwards ? from_rank : to_rank);
    const uint32_t room = tour->count - low / 2;
    const uint32_t before_wrap = length < room ? length : room;
    const uint32_t *start = tour->ring + low / 2;
    if (backwards) {
        for (uint32_t index = 0; index < before_wrap; index++) {
            copy[length - 1 - index] = start[index] ^ 1;
        }
        for (uint32_t index = before_wrap; index < length; index++) {
            copy[length - 1 - index] = tour->ring[index - before_wrap] ^ 1;
        }
    } else {
        memcpy(copy, start, before_wrap * sizeof *copy);
        memcpy(copy + before_wrap, tour->ring, (length - before_wrap) * sizeof *copy);
    }
    return length;
}

/* The longest stretch stays where it is, and the others are laid out after it. */
static void rearrange(struct tour *tour, const struct cutting *cutting)
{
    uint32_t moved = 0;
    for (uint8_t entry = cutting->longest ^ 1; cutting->across[entry] != cutting->longest;
         entry = cutting->across[entry] ^ 1) {
        moved += copy_stretch(tour, cutting->ranks[entry], cutting->ranks[cutting->across[entry]],
                              tour->spare + moved);
    }
    const uint32_t place = cutting->ranks[cutting->longest] / 2 + 1;
    const uint32_t before_wrap = moved < tour->count - place ? moved : tour->count - place;
    place_items(tour, place, tour->spare, before_wrap);
    place_items(tour, 0, tour->spare + before_wrap, moved - before_wrap);
    tour->work += moved / MOVES_PER_UNIT_OF_WORK;
}

static void record(struct tour *tour, const struct tour_change *change)
{
    tour->failed = tour->failed || !ARRAY_PUSH(&tour->changes, *change);
}

static void record_links(struct tour *tour, const struct exchange *exchange)
{
    struct tour_change change = {.exchange.link_count = exchange->link_count};
    uint32_t *old = change.exchange.ends;
    for (uint32_t index = 0; index < 2 * exchange->link_count; index++) {
        const uint32_t end = exchange->ends[index];
        if (end < tour->ends[end].mate) {
            *old++ = end;
            *old++ = tour->ends[end].mate;
        }
    }
    record(tour, &change);
}

bool tour_exchange(struct tour *tour, const struct exchange *exchange)
{
    struct cutting cutting = {0};
    cut(tour, exchange, &cutting);
    tour->work += 2 * (int64_t)exchange->link_count;
    if (!stays_one_ring(&cutting, exchange->link_count)) {
        return false;
    }
    if (tour->is_recording) {
        record_links(tour, exchange);
    }
    rearrange(tour, &cutting);
    for (uint32_t index = 0; index < 2 * exchange->link_count; index += 2) {
        link_ends(tour, exchange->ends[index], exchange->ends[index + 1]);
    }
    return true;
}

void tour_set_gate(struct tour *tour, uint32_t item, uint32_t gate)
{
    struct tour_item *loop = &tour->items[item];
    if (tour->is_recording) {
        record(tour, &(struct tour_change){.item = item, .gate = loop->visit.gate});
    }
    struct tour_end *ends = tour->ends + 2 * (size_t)item;
    ends[0].beacon = ends[1].beacon =
        ends[0].beacon - loop->visit.gate / GATES_IN_A_GROUP + gate / GATES_IN_A_GROUP;
    loop->visit.gate = gate;
    ends[0].at = ends[1].at = tour->gates[loop->stop.first_gate + gate];
    link_ends(tour, 2 * item, ends[0].mate);
    link_ends(tour, 2 * item + 1, ends[1].mate);
}

void tour_undo(struct tour *tour)
{
    const bool was_recording = tour->is_recording;
    tour->is_recording = false;
    while (tour->changes.count > 0) {
        const struct tour_change *change = &tour->changes.items[--tour->changes.count];
        if (change->exchange.link_count > 0) {
            (void)tour_exchange(tour, &change->exchange);
        } else {
            tour_set_gate(tour, change->item, change->gate);
        }
    }
    tour->is_recording = was_recording;
}
