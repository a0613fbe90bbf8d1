/* Only a position that could be a new worst needs its true distance. For every other it is enough
 * to find some piece of the path within the worst distance so far, and the piece that served the
 * last position nearly always does. So no assumption about the order of the steps is needed, and a
 * damaged stream is measured as truly as a sound one. */
#include "sim/replay/deviation.h"

#define FLATNESS_STEPS 0.01
/* A new worst must pass the old by this much, or a stream that drifts away would have the whole
 * path searched at every tick. */
#define LEAST_RISE_STEPS 0.001
#define LEAST_RISE_FRACTION 0.01

struct nearest {
    double distance_squared;
    size_t curve_start;
    size_t segment;
};

static bool add_vertex(struct point vertex, double t, void *user)
{
    struct deviation *deviation = user;
    (void)t;
    return ARRAY_PUSH(&deviation->polyline, vertex);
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
    deviation->failed |= !add_vertex(curve.points[0], 0, deviation) ||
                         !curve_flatten(&curve, FLATNESS_STEPS, add_vertex, deviation);
}

void deviation_follow(struct deviation *deviation, struct path path)
{
    deviation->path = path;
    load_curve(deviation, 0);
}

/* Goes once round the loaded curve from the current segment, until one is close enough. */
static bool search_curve(struct deviation *deviation, struct point position, double enough,
                         struct nearest *nearest)
{
    const struct point *vertices = deviation->polyline.items;
    const size_t count = deviation->failed ? 0 : deviation->polyline.count - 1;
    size_t segment = deviation->segment;
    for (size_t tried = 0; tried < count; tried++) {
        const double distance =
            segment_distance_squared(vertices[segment], vertices[segment + 1], position);
        if (distance <= enough) {
            deviation->segment = segment;
            return true;
        }
        if (distance < nearest->distance_squared) {
            *nearest = (struct nearest){distance, deviation->curve_start, segment};
        }
        segment = segment + 1 < count ? segment + 1 : 0;
    }
    return false;
}

static double box_distance_squared(struct box box, struct point point)
{
    return point_distance_squared(point, (struct point){clamp(point.x, box.min.x, box.max.x),
                                                        clamp(point.y, box.min.y, box.max.y)});
}

static void search_path(struct deviation *deviation, struct point position, double enough)
{
    struct nearest nearest = {.distance_squared = HUGE_VAL};
    if (search_curve(deviation, position, enough, &nearest)) {
        return;
    }
    const size_t first = deviation->curve_start;
    size_t cursor = deviation->curve_end;
    for (;;) {
        const size_t start = cursor = cursor + 1 < deviation->path.count ? cursor : 0;
        if (start == first) {
            break;
        }
        const struct curve curve = read_curve(deviation, &cursor);
        if (box_distance_squared(curve_hull_box(&curve), position) < nearest.distance_squared) {
            load_curve(deviation, start);
            if (search_curve(deviation, position, enough, &nearest)) {
                return;
            }
        }
    }
    if (deviation->curve_start != nearest.curve_start) {
        load_curve(deviation, nearest.curve_start);
    }
    deviation->segment = nearest.segment;
    deviation->worst_steps = sqrt(nearest.distance_squared);
    deviation->worst_at_steps = position;
}

/* Returns how many positions in a row are close enough to the current segment. */
static size_t count_close(const struct deviation *deviation, const struct point *positions,
                          size_t count, double enough)
{
    const struct point start = deviation->polyline.items[deviation->segment];
    const struct point along =
        point_subtract(deviation->polyline.items[deviation->segment + 1], start);
    const double length_squared = point_dot(along, along);
    size_t index = 0;
    for (; index < count; index++) {
        const struct point offset = point_subtract(positions[index], start);
        const double aside = point_cross(along, offset);
        const double progress = point_dot(along, offset);
        const double beyond = progress - clamp(progress, 0, length_squared);
        if (aside * aside + beyond * beyond >= enough * length_squared) {
            break;
        }
    }
    return index;
}

void deviation_add(struct deviation *deviation, const struct point *positions_steps, size_t count)
{
    for (size_t index = 0; index < count && !deviation->failed; index++) {
        const double worst = deviation->worst_steps;
        const double limit = worst + (worst < 1 ? LEAST_RISE_STEPS : LEAST_RISE_FRACTION * worst);
        index += count_close(deviation, positions_steps + index, count - index, limit * limit);
        if (index < count) {
            search_path(deviation, positions_steps[index], limit * limit);
        }
    }
}

void deviation_free(struct deviation *deviation)
{
    ARRAY_FREE(&deviation->polyline);
}
