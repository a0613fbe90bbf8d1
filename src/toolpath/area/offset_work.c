#include "toolpath/area/offset_work.h"

#include "base/random.h"

enum {
    /* A few samples clear most outlines. The others get many. */
    FEW_SAMPLES = 16,
    MANY_SAMPLES = 512,
    SAFETY_FACTOR = 20,
    MOST_COMPARISONS = 100000000,
};

struct side {
    struct point from;
    struct point to;
};

struct sides {
    ARRAY_OF(struct side);
};

/* Each side is followed by one that leads to the next. */
static bool add_moved_ring(struct sides *sides, struct path ring, double distance_mm,
                           double smoothing_mm)
{
    const size_t first = sides->count;
    struct point from = path_start(ring);
    for (size_t index = 1; index < ring.count; index++) {
        const struct point to = ring.nodes[index].at;
        if (index + 1 < ring.count && segment_distance_squared(from, ring.nodes[index + 1].at, to) <
                                          smoothing_mm * smoothing_mm) {
            continue;
        }
        const struct point aside = point_scale(
            point_perpendicular(point_normalize(point_subtract(from, to))), distance_mm);
        const struct side side = {point_add(from, aside), point_add(to, aside)};
        if (sides->count > first) {
            ARRAY_LAST(sides).to = side.from;
        }
        if (!ARRAY_PUSH(sides, side) || !ARRAY_PUSH(sides, ((struct side){side.to, side.to}))) {
            return false;
        }
        from = to;
    }
    return true;
}

static bool straddles(const struct side *side, const struct side *other)
{
    const struct point along = point_subtract(side->to, side->from);
    return point_cross(along, point_subtract(other->from, side->from)) *
               point_cross(along, point_subtract(other->to, side->from)) <
           0;
}

static double estimate(const struct sides *sides, size_t samples)
{
    struct random random = {sides->count};
    size_t found = 0;
    for (size_t sample = 0; sample < samples; sample++) {
        const struct side *side = &sides->items[random_below(&random, (uint32_t)sides->count)];
        for (const struct side *other = sides->items; other < sides->items + sides->count;
             other++) {
            found += straddles(side, other) && straddles(other, side);
        }
    }
    return (double)found / (double)samples * (double)sides->count / 2;
}

bool offset_count_crossings(const struct paths *rings, double distance_mm, double smoothing_mm,
                            double *crossings)
{
    struct sides sides = {0};
    bool has_memory = !rings->failed;
    for (size_t index = 0; index < rings->strokes.count && has_memory; index++) {
        has_memory = add_moved_ring(&sides, paths_get(rings, index), distance_mm, smoothing_mm);
    }
    *crossings = has_memory && sides.count > 0 ? estimate(&sides, FEW_SAMPLES) : 0;
    if (SAFETY_FACTOR * *crossings > MOST_OFFSET_CROSSINGS) {
        *crossings = estimate(&sides, (size_t)clamp((double)MOST_COMPARISONS / (double)sides.count,
                                                    FEW_SAMPLES, MANY_SAMPLES));
    }
    ARRAY_FREE(&sides);
    return has_memory;
}
