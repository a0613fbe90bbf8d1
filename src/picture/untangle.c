/* Each change here shortens the trip or drops a point, so the changes come to an end. */
#include "picture/buckets.h"
#include "picture/circuit.h"

#define BUCKET_SIDE 1.5
#define SPIKE_COSINE 0.75
#define SPIKE_WIDTH 3 /* clearances */

/* Points keep their numbers through a pass. Leg n is from point n to the next as the pass began. */
struct untangler {
    const struct point *points;
    uint32_t count;
    uint32_t *order;
    uint32_t *places; /* of each point in the order */
    bool *is_dropped;
    double clearance;
    bool has_changed;
};

static uint32_t after(const struct untangler *untangler, uint32_t index)
{
    return index + 1 < untangler->count ? index + 1 : 0;
}

/* Where in the order a leg starts. False if it is gone. */
static bool find_leg(const struct untangler *untangler, uint32_t leg, uint32_t *place)
{
    const uint32_t first = untangler->places[leg];
    const uint32_t second = untangler->places[after(untangler, leg)];
    *place = after(untangler, first) == second ? first : second;
    return after(untangler, first) == second || after(untangler, second) == first;
}

/* Turns round the shorter of the two parts between the legs. */
static void uncross(struct untangler *untangler, uint32_t first_place, uint32_t second_place)
{
    const uint32_t count = untangler->count;
    const uint32_t between = (second_place + count - first_place) % count;
    const bool is_inner = between <= count / 2;
    uint32_t low = after(untangler, is_inner ? first_place : second_place);
    uint32_t high = is_inner ? second_place : first_place;
    for (uint32_t swaps = (is_inner ? between : count - between) / 2; swaps > 0; swaps--) {
        const uint32_t point = untangler->order[low];
        untangler->order[low] = untangler->order[high];
        untangler->order[high] = point;
        untangler->places[untangler->order[low]] = low;
        untangler->places[point] = high;
        low = after(untangler, low);
        high = (high > 0 ? high : count) - 1;
    }
    untangler->has_changed = true;
}

static bool straddles(const struct untangler *untangler, uint32_t leg, uint32_t other)
{
    const struct point *points = untangler->points;
    const struct point along = point_subtract(points[after(untangler, leg)], points[leg]);
    return point_cross(along, point_subtract(points[other], points[leg])) *
               point_cross(along, point_subtract(points[after(untangler, other)], points[leg])) <
           0;
}

static bool drop_if_near(struct untangler *untangler, uint32_t leg, uint32_t point)
{
    const uint32_t end = after(untangler, leg);
    if (point == leg || point == end ||
        segment_distance_squared(untangler->points[leg], untangler->points[end],
                                 untangler->points[point]) >=
            untangler->clearance * untangler->clearance) {
        return false;
    }
    if (!untangler->is_dropped[leg] && !untangler->is_dropped[end]) {
        untangler->is_dropped[point] = true;
    }
    untangler->has_changed = true;
    return true;
}

static void check_pair(struct untangler *untangler, uint32_t first, uint32_t second)
{
    uint32_t first_place;
    uint32_t second_place;
    if (!drop_if_near(untangler, first, second) && !drop_if_near(untangler, second, first) &&
        straddles(untangler, first, second) && straddles(untangler, second, first) &&
        find_leg(untangler, first, &first_place) && find_leg(untangler, second, &second_place)) {
        uncross(untangler, first_place, second_place);
    }
}

/* Checks a leg against the earlier ones in each square that it comes near, and files it there. */
static bool check_leg(struct untangler *untangler, struct buckets *buckets, uint32_t leg)
{
    const struct point from = untangler->points[leg];
    const struct point to = untangler->points[after(untangler, leg)];
    const double pieces = floor(point_distance(from, to) / BUCKET_SIDE) + 1;
    for (long piece = 0; piece < (long)pieces; piece++) {
        const struct box box = box_widen(
            box_include(box_include(BOX_EMPTY, point_between(from, to, (double)piece / pieces)),
                        point_between(from, to, (double)(piece + 1) / pieces)),
            untangler->clearance / 2);
        for (long y = buckets_row(buckets, box.min.y); y <= buckets_row(buckets, box.max.y); y++) {
            for (long x = buckets_column(buckets, box.min.x);
                 x <= buckets_column(buckets, box.max.x); x++) {
                uint32_t entry = buckets_first(buckets, x, y);
                if (entry != 0 && buckets->entries.items[entry].item == leg) {
                    continue;
                }
                for (; entry != 0; entry = buckets->entries.items[entry].next) {
                    check_pair(untangler, leg, buckets->entries.items[entry].item);
                }
                if (!buckets_add(buckets, x, y, leg)) {
                    return false;
                }
            }
        }
    }
    return true;
}

/* Arcs that are fitted to the two sides of a narrow spike could cross near its tip. */
static void drop_if_spike(struct untangler *untangler, uint32_t before)
{
    const uint32_t tip = after(untangler, before);
    const struct point at = untangler->points[tip];
    const struct point back = point_subtract(untangler->points[before], at);
    const struct point on = point_subtract(untangler->points[after(untangler, tip)], at);
    const double longer = greater(point_length(back), point_length(on));
    if (point_dot(back, on) > SPIKE_COSINE * point_length(back) * point_length(on) &&
        fabs(point_cross(back, on)) < SPIKE_WIDTH * untangler->clearance * longer &&
        !untangler->is_dropped[before]) {
        untangler->is_dropped[tip] = untangler->has_changed = true;
    }
}

static bool make_pass(struct untangler *untangler, struct point size, struct dots *result)
{
    struct buckets buckets;
    bool ok = buckets_create(&buckets, size, BUCKET_SIDE);
    for (uint32_t point = 0; point < untangler->count; point++) {
        untangler->order[point] = untangler->places[point] = point;
        untangler->is_dropped[point] = false;
    }
    for (uint32_t leg = 0; ok && leg < untangler->count; leg++) {
        drop_if_spike(untangler, leg);
        ok = check_leg(untangler, &buckets, leg);
    }
    buckets_free(&buckets);
    for (uint32_t place = 0; ok && place < untangler->count; place++) {
        const uint32_t point = untangler->order[place];
        ok = untangler->is_dropped[point] || ARRAY_PUSH(result, untangler->points[point]);
    }
    return ok;
}

bool circuit_untangle(struct dots *dots, struct point size, double clearance)
{
    struct untangler untangler = {.order = calloc(dots->count + 1, sizeof(uint32_t)),
                                  .places = calloc(dots->count + 1, sizeof(uint32_t)),
                                  .is_dropped = calloc(dots->count + 1, sizeof(bool)),
                                  .clearance = clearance,
                                  .has_changed = true};
    bool ok = untangler.order != NULL && untangler.places != NULL && untangler.is_dropped != NULL;
    while (ok && untangler.has_changed && dots->count > 2) {
        struct dots result = {0};
        untangler.points = dots->items;
        untangler.count = (uint32_t)dots->count;
        untangler.has_changed = false;
        ok = make_pass(&untangler, size, &result);
        ARRAY_FREE(dots);
        *dots = result;
    }
    free(untangler.order);
    free(untangler.places);
    free(untangler.is_dropped);
    return ok;
}
