#include "picture/settle.h"

#include "picture/tone.h"

#define ROUNDS 3
#define NEAR_BLUR 0.9
#define FAR_BLUR 2.2
#define NEAR_PULL 2.0f
#define FAR_PULL 9.0f
#define CELL 0.75
#define LONGEST_SHIFT 0.35

/* High where ink is wanted: the lack as it is seen from near by and from further away. */
static bool find_pull(struct field *pull, const struct field *darkness, const struct paths *paths)
{
    struct field far = {0};
    const bool ok = tone_find_lack(pull, darkness, paths) && field_copy(&far, pull) &&
                    field_blur(pull, NEAR_BLUR) && field_blur(&far, FAR_BLUR);
    for (size_t index = 0; ok && index < field_count(pull); index++) {
        pull->values[index] = NEAR_PULL * pull->values[index] + FAR_PULL * far.values[index];
    }
    field_free(&far);
    return ok;
}

static struct point shift_of(const struct field *pull, const struct node *nodes, size_t count,
                             size_t index)
{
    const struct point at = nodes[index].at;
    const struct point aside = point_perpendicular(point_normalize(
        point_subtract(nodes[index + (index + 1 < count)].at, nodes[index - (index > 0)].at)));
    const double slope = field_sample(pull, point_add(at, point_scale(aside, 0.5))) -
                         field_sample(pull, point_subtract(at, point_scale(aside, 0.5)));
    return point_scale(aside, clamp(slope, -LONGEST_SHIFT, LONGEST_SHIFT));
}

/* Shifts are averaged along the stroke, so that it stays smooth. */
static void settle_stroke(const struct field *pull, struct node *nodes, size_t count, long reach,
                          struct point *shifts)
{
    for (size_t index = 0; index < count; index++) {
        shifts[index] = shift_of(pull, nodes, count, index);
    }
    for (long index = 0; index < (long)count; index++) {
        struct point sum = {0, 0};
        double weights = 0;
        for (long other = index > reach ? index - reach : 0;
             other <= index + reach && other < (long)count; other++) {
            const double weight = (double)(reach + 1 - labs(other - index));
            sum = point_add(sum, point_scale(shifts[other], weight));
            weights += weight;
        }
        nodes[index].at =
            tone_keep_inside(pull, point_add(nodes[index].at, point_scale(sum, 1 / weights)));
    }
    for (size_t index = 2; index + 2 < count && !node_is_anchor(&nodes[1]); index += 2) {
        nodes[index].at = point_between(nodes[index - 1].at, nodes[index + 1].at, 0.5);
    }
}

bool settle_strokes(const struct field *darkness, size_t first_stroke, long reach,
                    struct paths *paths)
{
    ARRAY(struct point) shifts = {0};
    struct field coarse;
    bool ok = field_resample(&coarse, darkness, CELL);
    for (int round = 0; ok && round < ROUNDS; round++) {
        struct field pull;
        ok = find_pull(&pull, &coarse, paths);
        for (size_t index = first_stroke; ok && index < paths->strokes.count; index++) {
            const struct stroke *stroke = &paths->strokes.items[index];
            ok = ARRAY_RESERVE(&shifts, (size_t)stroke->node_count);
            if (ok) {
                settle_stroke(&pull, paths->nodes.items + stroke->first_node, stroke->node_count,
                              reach, shifts.items);
            }
        }
        field_free(&pull);
    }
    field_free(&coarse);
    ARRAY_FREE(&shifts);
    return ok;
}
