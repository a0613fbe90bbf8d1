/* Keeping a tour in one piece makes each exchange of its legs cost time that grows with the tour.
 * So legs are first exchanged freely, which leaves many short loops, and the loops are then merged
 * where that costs least. */
#include "picture/circuit.h"

#include "picture/buckets.h"

enum {
    NEAR_COUNT = 7,
    WIDEST_RING = 24,
    LONGEST_CHAIN = 4,
    BRIDGES_TRIED = 200,
    BRIDGE_ROUNDS = 4,
};

#define BUCKET_SIDE 1.5
#define LEAST_GAIN 1e-6
#define BRIDGE_IN_GAPS 2.5
#define BANKS_IN_BRIDGES 30

struct town {
    uint32_t links[2];
    uint32_t near[NEAR_COUNT]; /* nearest first; itself where there are too few */
    uint32_t parent;           /* towards the town that stands for its loop */
    bool is_waiting;
};

/* Puts the legs from `first` to `second` and between their partners for those to the partners. */
struct merger {
    float cost;
    uint32_t first;
    uint32_t second;
};

struct bridge {
    uint32_t ends[2];
};

struct circuit {
    const struct point *points;
    struct town *towns;
    uint32_t count;
    ARRAY(uint32_t) waiting;
    ARRAY(struct merger) mergers;
    ARRAY(struct bridge) straits;
};

static double leg(const struct circuit *circuit, uint32_t from, uint32_t to)
{
    return point_distance(circuit->points[from], circuit->points[to]);
}

static void meet_bucket(struct circuit *circuit, const struct buckets *buckets, uint32_t entry,
                        uint32_t town, double *squares)
{
    uint32_t *near = circuit->towns[town].near;
    for (; entry != 0; entry = buckets->entries.items[entry].next) {
        const uint32_t other = buckets->entries.items[entry].item;
        const double square = point_distance_squared(circuit->points[town], circuit->points[other]);
        size_t place = NEAR_COUNT - 1;
        if (other == town || square >= squares[place]) {
            continue;
        }
        for (; place > 0 && squares[place - 1] > square; place--) {
            squares[place] = squares[place - 1];
            near[place] = near[place - 1];
        }
        squares[place] = square;
        near[place] = other;
    }
}

static void find_near(struct circuit *circuit, const struct buckets *buckets, uint32_t town)
{
    const long column = buckets_column(buckets, circuit->points[town].x);
    const long row = buckets_row(buckets, circuit->points[town].y);
    double squares[NEAR_COUNT];
    for (size_t place = 0; place < NEAR_COUNT; place++) {
        squares[place] = HUGE_VAL;
        circuit->towns[town].near[place] = town;
    }
    for (long ring = 0; ring <= WIDEST_RING; ring++) {
        for (long y = row - ring; y <= row + ring; y++) {
            const long stride = labs(y - row) == ring ? 1 : 2 * ring;
            for (long x = column - ring; x <= column + ring; x += stride) {
                if (x >= 0 && y >= 0 && x < buckets->columns && y < buckets->rows) {
                    meet_bucket(circuit, buckets, buckets_first(buckets, x, y), town, squares);
                }
            }
        }
        if (sqrt(squares[NEAR_COUNT - 1]) <= (double)ring * BUCKET_SIDE) {
            return;
        }
    }
}

/* Notes the towns that face each other over empty squares, along one row or column. */
static bool find_straits(struct circuit *circuit, const struct buckets *buckets, long first,
                         long stride, long count)
{
    uint32_t last = 0;
    long last_step = 0;
    for (long step = 0; step < count; step++) {
        const uint32_t entry = buckets->heads[first + step * stride];
        if (entry == 0) {
            continue;
        }
        const struct bucket_entry *entries = buckets->entries.items;
        if (last != 0 && step > last_step + 1 &&
            !ARRAY_PUSH(&circuit->straits,
                        (struct bridge){{entries[last].item, entries[entry].item}})) {
            return false;
        }
        last = entry;
        last_step = step;
    }
    return true;
}

static bool find_all_near(struct circuit *circuit, struct point size)
{
    struct buckets buckets;
    bool ok = buckets_create(&buckets, size, BUCKET_SIDE);
    for (uint32_t town = 0; ok && town < circuit->count; town++) {
        ok = buckets_add(&buckets, buckets_column(&buckets, circuit->points[town].x),
                         buckets_row(&buckets, circuit->points[town].y), town);
    }
    for (uint32_t town = 0; ok && town < circuit->count; town++) {
        find_near(circuit, &buckets, town);
    }
    for (long row = 0; ok && row < buckets.rows; row++) {
        ok = find_straits(circuit, &buckets, row * buckets.columns, 1, buckets.columns);
    }
    for (long column = 0; ok && column < buckets.columns; column++) {
        ok = find_straits(circuit, &buckets, column, buckets.columns, buckets.rows);
    }
    buckets_free(&buckets);
    return ok;
}

static bool is_linked(const struct circuit *circuit, uint32_t town, uint32_t other)
{
    return circuit->towns[town].links[0] == other || circuit->towns[town].links[1] == other;
}

static bool is_among(const uint32_t *chain, size_t length, uint32_t town)
{
    for (size_t index = 0; index < length; index++) {
        if (chain[index] == town) {
            return true;
        }
    }
    return false;
}

/* In a chain the legs from even places to the next go, and those from odd places come. */
static void exchange(struct circuit *circuit, const uint32_t *chain, size_t length)
{
    for (size_t index = 0; index < length; index++) {
        uint32_t *links = circuit->towns[chain[index]].links;
        links[links[0] != chain[index ^ 1]] =
            chain[(index + (index % 2 == 1 ? 1 : length - 1)) % length];
    }
}

/* Returns the length of a chain that shortens the loops, or 0. */
static size_t extend_chain(const struct circuit *circuit, uint32_t *chain, size_t length,
                           double gain)
{
    const uint32_t end = chain[length - 1];
    for (size_t place = 0; place < NEAR_COUNT; place++) {
        const uint32_t next = circuit->towns[end].near[place];
        const double left = gain - leg(circuit, end, next);
        if (left <= 0) {
            return 0;
        }
        if (is_linked(circuit, end, next) || is_among(chain, length, next)) {
            continue;
        }
        for (size_t side = 0; side < 2; side++) {
            const uint32_t partner = circuit->towns[next].links[side];
            if (is_among(chain, length, partner)) {
                continue;
            }
            const double freed = left + leg(circuit, next, partner);
            chain[length] = next;
            chain[length + 1] = partner;
            if (freed - leg(circuit, partner, chain[0]) > LEAST_GAIN &&
                !is_linked(circuit, partner, chain[0])) {
                return length + 2;
            }
            const size_t found = length / 2 + 1 < LONGEST_CHAIN
                                     ? extend_chain(circuit, chain, length + 2, freed)
                                     : 0;
            if (found > 0) {
                return found;
            }
        }
    }
    return 0;
}

/* There is always room, since no town waits twice. */
static void make_wait(struct circuit *circuit, uint32_t town)
{
    if (!circuit->towns[town].is_waiting) {
        circuit->towns[town].is_waiting = true;
        circuit->waiting.items[circuit->waiting.count++] = town;
    }
}

static void shorten_loops(struct circuit *circuit)
{
    while (circuit->waiting.count > 0) {
        const uint32_t town = circuit->waiting.items[--circuit->waiting.count];
        circuit->towns[town].is_waiting = false;
        for (size_t side = 0; side < 2; side++) {
            uint32_t chain[2 * LONGEST_CHAIN] = {circuit->towns[town].links[side], town};
            const size_t length = extend_chain(circuit, chain, 2, leg(circuit, town, chain[0]));
            exchange(circuit, chain, length);
            for (size_t index = 0; index < length; index++) {
                make_wait(circuit, chain[index]);
            }
        }
    }
}

/* A leg across bare paper, much longer than those round both its ends. */
static bool is_bridge(const struct circuit *circuit, uint32_t town, uint32_t other)
{
    return leg(circuit, town, other) >
           BRIDGE_IN_GAPS * greater(leg(circuit, town, circuit->towns[town].near[1]),
                                    leg(circuit, other, circuit->towns[other].near[1]));
}

/* Swaps two bridges for two legs along the banks, if they are near enough. */
static void cancel_bridges(struct circuit *circuit, const struct bridge *bridges, size_t count)
{
    const uint32_t *ends = bridges[0].ends;
    uint32_t chain[4] = {ends[0], ends[1], ends[0], ends[0]};
    double least = BANKS_IN_BRIDGES * leg(circuit, ends[0], ends[1]);
    for (size_t index = 2; index < 2 * count && index < 2 * (size_t)BRIDGES_TRIED; index++) {
        const uint32_t first = bridges[index / 2].ends[index % 2];
        const uint32_t second = bridges[index / 2].ends[1 - index % 2];
        const double length = leg(circuit, ends[1], first) + leg(circuit, second, ends[0]);
        if (length < least && is_linked(circuit, first, second) && !is_among(ends, 2, first) &&
            !is_among(ends, 2, second) && !is_linked(circuit, ends[1], first) &&
            !is_linked(circuit, second, ends[0])) {
            least = length;
            chain[2] = first;
            chain[3] = second;
        }
    }
    if (chain[2] != chain[3] && is_linked(circuit, ends[0], ends[1])) {
        exchange(circuit, chain, 4);
        for (size_t index = 0; index < 4; index++) {
            make_wait(circuit, chain[index]);
        }
    }
}

/* No short chain removes a bridge, but a long leg among many points soon shrinks to nothing. */
static bool remove_bridges(struct circuit *circuit)
{
    ARRAY(struct bridge) bridges = {0};
    bool ok = true;
    for (uint32_t town = 0; ok && town < circuit->count; town++) {
        for (size_t side = 0; ok && side < 2; side++) {
            const uint32_t other = circuit->towns[town].links[side];
            ok = other < town || !is_bridge(circuit, town, other) ||
                 ARRAY_PUSH(&bridges, (struct bridge){{town, other}});
        }
    }
    for (size_t index = 0; ok && index < bridges.count; index++) {
        cancel_bridges(circuit, bridges.items + index, bridges.count - index);
    }
    ARRAY_FREE(&bridges);
    shorten_loops(circuit);
    return ok;
}

static uint32_t loop_of(struct circuit *circuit, uint32_t town)
{
    struct town *towns = circuit->towns;
    while (towns[town].parent != town) {
        towns[town].parent = towns[towns[town].parent].parent;
        town = towns[town].parent;
    }
    return town;
}

static void unite(struct circuit *circuit, uint32_t first, uint32_t second)
{
    const uint32_t loop = loop_of(circuit, second);
    circuit->towns[loop_of(circuit, first)].parent = loop;
}

/* The cheapest chain that links two towns of different loops. Returns its cost. */
static float plan_merger(const struct circuit *circuit, uint32_t first, uint32_t second,
                         uint32_t chain[4])
{
    double least = HUGE_VAL;
    for (size_t choice = 0; choice < 4; choice++) {
        const uint32_t before = circuit->towns[first].links[choice / 2];
        const uint32_t after = circuit->towns[second].links[choice % 2];
        const double cost =
            leg(circuit, before, after) - leg(circuit, before, first) - leg(circuit, second, after);
        if (choice == 0 || cost < least) {
            least = cost;
            memcpy(chain, (uint32_t[]){before, first, second, after}, 4 * sizeof *chain);
        }
    }
    return (float)(least + leg(circuit, first, second));
}

static bool offer_merger(struct circuit *circuit, uint32_t first, uint32_t second)
{
    uint32_t chain[4];
    return loop_of(circuit, first) == loop_of(circuit, second) ||
           ARRAY_PUSH(&circuit->mergers,
                      (struct merger){plan_merger(circuit, first, second, chain), first, second});
}

static int compare_mergers(const void *first_item, const void *second_item)
{
    const struct merger *first = first_item;
    const struct merger *second = second_item;
    if (first->cost != second->cost) {
        return first->cost < second->cost ? -1 : 1;
    }
    if (first->first != second->first) {
        return first->first < second->first ? -1 : 1;
    }
    return (first->second > second->second) - (first->second < second->second);
}

/* A merger that earlier ones have made dearer is left for the next round, and so are all that cost
 * much more than it. */
static void merge_cheapest(struct circuit *circuit)
{
    const struct merger *mergers = circuit->mergers.items;
    double ceiling = HUGE_VAL;
    qsort(circuit->mergers.items, circuit->mergers.count, sizeof *mergers, compare_mergers);
    for (size_t index = 0; index < circuit->mergers.count; index++) {
        const struct merger *merger = &mergers[index];
        uint32_t chain[4];
        if ((double)merger->cost > ceiling) {
            return;
        }
        if (loop_of(circuit, merger->first) == loop_of(circuit, merger->second)) {
            continue;
        }
        const float cost = plan_merger(circuit, merger->first, merger->second, chain);
        if (cost <= merger->cost) {
            exchange(circuit, chain, 4);
            unite(circuit, merger->first, merger->second);
        } else {
            ceiling = lesser(ceiling, 2 * fabs((double)cost) + 1);
        }
    }
}

/* Towns that follow each other in the list are offered too, so that no island is left out. */
static bool offer_mergers(struct circuit *circuit)
{
    bool ok = true;
    circuit->mergers.count = 0;
    for (uint32_t town = 0; ok && town < circuit->count; town++) {
        ok = offer_merger(circuit, town, (town + 1) % circuit->count);
        for (size_t place = 0; ok && place < NEAR_COUNT; place++) {
            ok = offer_merger(circuit, town, circuit->towns[town].near[place]);
        }
    }
    for (size_t index = 0; ok && index < circuit->straits.count; index++) {
        const uint32_t *ends = circuit->straits.items[index].ends;
        ok = offer_merger(circuit, ends[0], ends[1]);
    }
    return ok;
}

static bool merge_loops(struct circuit *circuit)
{
    for (uint32_t town = 0; town < circuit->count; town++) {
        unite(circuit, town, circuit->towns[town].links[0]);
        unite(circuit, town, circuit->towns[town].links[1]);
    }
    while (offer_mergers(circuit)) {
        if (circuit->mergers.count == 0) {
            return true;
        }
        merge_cheapest(circuit);
    }
    return false;
}

static bool write_in_order(const struct circuit *circuit, struct dots *dots)
{
    struct dots ordered = {0};
    if (!ARRAY_RESERVE(&ordered, dots->count)) {
        return false;
    }
    uint32_t town = 0;
    for (uint32_t previous = circuit->towns[0].links[0]; ordered.count < dots->count;) {
        const uint32_t next = circuit->towns[town].links[circuit->towns[town].links[0] == previous];
        ordered.items[ordered.count++] = dots->items[town];
        previous = town;
        town = next;
    }
    ARRAY_FREE(dots);
    *dots = ordered;
    return true;
}

bool circuit_order(struct dots *dots, struct point size)
{
    const uint32_t count = (uint32_t)dots->count;
    if (count < 4) {
        return true;
    }
    struct circuit circuit = {
        .points = dots->items, .towns = calloc(count, sizeof(struct town)), .count = count};
    bool ok = circuit.towns != NULL && ARRAY_RESERVE(&circuit.waiting, dots->count) &&
              find_all_near(&circuit, size);
    for (uint32_t town = 0; ok && town < count; town++) {
        circuit.towns[town].links[0] = (town + count - 1) % count;
        circuit.towns[town].links[1] = (town + 1) % count;
        circuit.towns[town].parent = town;
        make_wait(&circuit, town);
    }
    if (ok) {
        shorten_loops(&circuit);
    }
    for (int round = 0; ok && round < BRIDGE_ROUNDS; round++) {
        ok = remove_bridges(&circuit);
    }
    ok = ok && merge_loops(&circuit) && write_in_order(&circuit, dots);
    free(circuit.towns);
    ARRAY_FREE(&circuit.waiting);
    ARRAY_FREE(&circuit.mergers);
    ARRAY_FREE(&circuit.straits);
    return ok;
}
