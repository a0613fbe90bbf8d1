/* Only a position that could be a new worst needs its true distance. For every other it is enough
 * to find some piece of the path within the worst distance so far, and the piece that served the
 * last position, or one just after it, nearly always does. So nothing is assumed about the order
 * of the steps, and a damaged stream is measured as truly as a sound one. */
#include "sim/replay/deviation.h"

#define FLATNESS_STEPS 0.01
/* A new worst must pass the old by this much, or a stream that drifts away would have the whole
 * path searched at every tick. */
#define LEAST_RISE_STEPS 0.001
#define LEAST_RISE_FRACTION 0.01
/* Beyond this ratio of weights, even steps of the parameter are too uneven along the curve. */
#define MOST_WEIGHT_RATIO 2.0
#define MOST_CHORDS 1e6
#define DEEPEST_SPLIT 40

struct homogeneous {
    struct point scaled;
    double weight;
};

static struct homogeneous combine(struct homogeneous first, double factor,
                                  struct homogeneous second)
{
    return (struct homogeneous){point_add(first.scaled, point_scale(second.scaled, factor)),
                                first.weight + factor * second.weight};
}

/* With the origin in its box, a curve N / w within r of that strays from its chords by at most
 * (|N''| + r |w''|) / (8 w) times the square of the parameter's step. */
static size_t count_chords(const struct curve *curve, const struct homogeneous *points,
                           double least_weight)
{
    const double reach = point_length(box_size(curve_hull_box(curve))) / 2;
    double bend = 0;
    for (int index = 2; index <= curve->degree; index++) {
        const struct homogeneous second =
            combine(combine(points[index], -2, points[index - 1]), 1, points[index - 2]);
        bend = greater(bend, point_length(second.scaled) + reach * fabs(second.weight));
    }
    bend *= curve->degree * (curve->degree - 1) / least_weight;
    return (size_t)clamp(ceil(sqrt(bend / (8 * FLATNESS_STEPS))), 1, MOST_CHORDS);
}

static bool add_even_chords(struct deviation *deviation, const struct curve *curve,
                            double least_weight)
{
    static const double binomials[][CURVE_MOST_POINTS] = {{1}, {1, 1}, {1, 2, 1}, {1, 3, 3, 1}};
    const struct point origin = box_center(curve_hull_box(curve));
    struct homogeneous terms[CURVE_MOST_POINTS] = {0};
    for (int index = 0; index <= curve->degree; index++) {
        const struct point offset = point_subtract(curve->points[index], origin);
        terms[index] =
            (struct homogeneous){point_scale(offset, curve->weights[index]), curve->weights[index]};
    }
    const size_t count = count_chords(curve, terms, least_weight);
    /* Repeated differences of the control points give the coefficients of t's powers. */
    for (int order = 1; order <= curve->degree; order++) {
        for (int index = curve->degree; index >= order; index--) {
            terms[index] = combine(terms[index], -1, terms[index - 1]);
        }
        terms[order - 1] =
            combine((struct homogeneous){0}, binomials[curve->degree][order - 1], terms[order - 1]);
    }
    if (!ARRAY_RESERVE(&deviation->polyline, deviation->polyline.count + count)) {
        return false;
    }
    struct point *vertices = deviation->polyline.items + deviation->polyline.count;
    const double step = 1 / (double)count;
    for (size_t index = 0; index < count; index++) {
        const double t = (double)(index + 1) * step;
        const struct homogeneous sum =
            combine(terms[0], t, combine(terms[1], t, combine(terms[2], t, terms[3])));
        vertices[index] = point_add(origin, point_scale(sum.scaled, 1 / sum.weight));
    }
    deviation->polyline.count += count;
    return true;
}

static bool add_chords(struct deviation *deviation, const struct curve *curve, int depth)
{
    double least = curve->weights[0];
    double most = least;
    for (int index = 1; index <= curve->degree; index++) {
        least = lesser(least, curve->weights[index]);
        most = greater(most, curve->weights[index]);
    }
    if (most <= MOST_WEIGHT_RATIO * least) {
        return add_even_chords(deviation, curve, least);
    }
    if (depth == DEEPEST_SPLIT || curve_flatness(curve) <= FLATNESS_STEPS) {
        return ARRAY_PUSH(&deviation->polyline, curve_end(curve));
    }
    struct curve halves[2];
    curve_split(curve, 0.5, &halves[0], &halves[1]);
    halves[0] = curve_standardized(&halves[0]);
    halves[1] = curve_standardized(&halves[1]);
    return add_chords(deviation, &halves[0], depth + 1) &&
           add_chords(deviation, &halves[1], depth + 1);
}

static struct curve read_curve(const struct deviation *deviation, size_t *cursor)
{
    struct curve curve = curve_line(path_start(deviation->path), path_start(deviation->path));
    (void)path_next_curve(deviation->path, cursor, &curve);
    return curve_transformed(&curve, &deviation->to_motors);
}

static void load_curve(struct deviation *deviation, size_t start)
{
    deviation->curve_start = deviation->curve_end = start;
    const struct curve curve = read_curve(deviation, &deviation->curve_end);
    deviation->polyline.count = 0;
    deviation->segment = 0;
    deviation->failed |=
        !ARRAY_PUSH(&deviation->polyline, curve.points[0]) || !add_chords(deviation, &curve, 0);
}

void deviation_follow(struct deviation *deviation, struct path path)
{
    deviation->path = path;
    load_curve(deviation, 0);
}

/* Passes the positions that are close enough to the loaded curve from the current segment on, and
 * returns their number. */
static size_t pass_close(struct deviation *deviation, const struct point *positions, size_t count,
                         double enough_squared)
{
    const struct point *vertices = deviation->polyline.items;
    size_t index = 0;
    for (size_t segment = deviation->segment;
         index < count && segment + 1 < deviation->polyline.count; segment++) {
        const struct point along = point_subtract(vertices[segment + 1], vertices[segment]);
        const double length_squared = point_dot(along, along);
        for (; index < count; index++) {
            const struct point offset = point_subtract(positions[index], vertices[segment]);
            const double aside = point_cross(along, offset);
            const double progress = point_dot(along, offset);
            const double beyond = progress - clamp(progress, 0, length_squared);
            if (aside * aside + beyond * beyond >= enough_squared * length_squared) {
                break;
            }
            deviation->segment = segment;
        }
    }
    return index;
}

/* The square of the distance to a curve, or `least` if that is less. */
static double nearer(const struct curve *curve, struct point position, double least, int depth)
{
    const struct box box = curve_hull_box(curve);
    const struct point in_box = {clamp(position.x, box.min.x, box.max.x),
                                 clamp(position.y, box.min.y, box.max.y)};
    if (point_distance_squared(position, in_box) >= least) {
        return least;
    }
    if (depth == DEEPEST_SPLIT || curve_flatness(curve) <= LEAST_RISE_STEPS) {
        return lesser(least,
                      segment_distance_squared(curve->points[0], curve_end(curve), position));
    }
    struct curve halves[2];
    curve_split(curve, 0.5, &halves[0], &halves[1]);
    const bool second_is_nearer = point_distance_squared(position, curve_end(curve)) <
                                  point_distance_squared(position, curve->points[0]);
    least = nearer(&halves[second_is_nearer], position, least, depth + 1);
    return nearer(&halves[!second_is_nearer], position, least, depth + 1);
}

static void load_nearest_segment(struct deviation *deviation, size_t start, struct point position)
{
    double least = HUGE_VAL;
    if (start != deviation->curve_start) {
        load_curve(deviation, start);
    }
    const struct point *vertices = deviation->polyline.items;
    for (size_t index = 0; !deviation->failed && index + 1 < deviation->polyline.count; index++) {
        const double distance =
            segment_distance_squared(vertices[index], vertices[index + 1], position);
        deviation->segment = distance < least ? index : deviation->segment;
        least = lesser(least, distance);
    }
}

/* Goes once round the path from the curve at `first`, until one is close enough. */
static void search_path(struct deviation *deviation, size_t first, struct point position,
                        double enough_squared)
{
    double least = HUGE_VAL;
    size_t nearest = first;
    size_t cursor = first;
    do {
        const size_t start = cursor;
        const struct curve curve = read_curve(deviation, &cursor);
        const double distance = nearer(&curve, position, least, 0);
        nearest = distance < least ? start : nearest;
        least = distance;
        cursor = cursor + 1 < deviation->path.count ? cursor : 0;
    } while (cursor != first && least > enough_squared);
    load_nearest_segment(deviation, nearest, position);
    if (least > enough_squared) {
        deviation->worst_steps = sqrt(least);
        deviation->worst_at_steps = position;
    }
}

void deviation_add(struct deviation *deviation, const struct point *positions_steps, size_t count)
{
    for (size_t index = 0; index < count && !deviation->failed;) {
        const double worst = deviation->worst_steps;
        const double limit = worst + (worst < 1 ? LEAST_RISE_STEPS : LEAST_RISE_FRACTION * worst);
        const size_t start = deviation->curve_start;
        index += pass_close(deviation, positions_steps + index, count - index, limit * limit);
        if (index < count && deviation->curve_end + 1 < deviation->path.count) {
            load_curve(deviation, deviation->curve_end);
            if (!deviation->failed &&
                pass_close(deviation, positions_steps + index, 1, limit * limit) == 1) {
                continue;
            }
        }
        if (index < count) {
            search_path(deviation, start, positions_steps[index++], limit * limit);
        }
    }
}

void deviation_free(struct deviation *deviation)
{
    ARRAY_FREE(&deviation->polyline);
}
