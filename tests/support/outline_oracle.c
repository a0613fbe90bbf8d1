#include "support/outline_oracle.h"

#include "support/test.h"

struct point oracle_curve_point(const struct node *nodes, size_t degree, double t)
{
    double x = 0;
    double y = 0;
    double total = 0;
    for (size_t index = 0; index <= degree; index++) {
        double share = index == 0 || index == degree ? 1 : (double)degree * nodes[index].weight;
        for (size_t power = 0; power < degree; power++) {
            share *= power < index ? t : 1 - t;
        }
        x += share * nodes[index].at.x;
        y += share * nodes[index].at.y;
        total += share;
    }
    return (struct point){x / total, y / total};
}

static void add_segment(struct oracle_outline *outline, struct point from, struct point to)
{
    assert_true(ARRAY_PUSH(outline, (struct oracle_segment){from, to}));
}

struct oracle_outline oracle_sample(const struct paths *paths, int pieces)
{
    struct oracle_outline outline = {0};
    assert_false(paths->failed);
    for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
        const struct path path = paths_get(paths, stroke);
        if (path.count == 1) {
            add_segment(&outline, path.nodes[0].at, path.nodes[0].at);
        }
        for (size_t start = 0, end = 1; end < path.count; end++) {
            if (path.nodes[end].weight != 0) {
                continue;
            }
            const int count = end - start == 1 ? 1 : pieces;
            for (int piece = 0; piece < count; piece++) {
                add_segment(
                    &outline,
                    oracle_curve_point(path.nodes + start, end - start, (double)piece / count),
                    oracle_curve_point(path.nodes + start, end - start, (piece + 1.0) / count));
            }
            start = end;
        }
    }
    return outline;
}

bool oracle_is_inside(const struct oracle_outline *outline, enum fill_rule rule, struct point point)
{
    int winding = 0;
    for (size_t index = 0; index < outline->count; index++) {
        const struct point from = outline->items[index].from;
        const struct point to = outline->items[index].to;
        if ((from.x < point.x) != (to.x < point.x) &&
            from.y + (to.y - from.y) * (point.x - from.x) / (to.x - from.x) > point.y) {
            winding += from.x < to.x ? -1 : 1;
        }
    }
    return rule == FILL_NONZERO ? winding != 0 : winding % 2 != 0;
}

double oracle_distance(const struct oracle_outline *outline, struct point point)
{
    double least = HUGE_VAL;
    for (size_t index = 0; index < outline->count; index++) {
        const struct oracle_segment *segment = &outline->items[index];
        const double along_x = segment->to.x - segment->from.x;
        const double along_y = segment->to.y - segment->from.y;
        double x = point.x - segment->from.x;
        double y = point.y - segment->from.y;
        const double projection = x * along_x + y * along_y;
        if (projection > 0) {
            const double span = along_x * along_x + along_y * along_y;
            const double fraction = projection < span ? projection / span : 1;
            x -= fraction * along_x;
            y -= fraction * along_y;
        }
        least = x * x + y * y < least ? x * x + y * y : least;
    }
    return sqrt(least);
}

double oracle_length(const struct oracle_outline *outline)
{
    double length = 0;
    for (size_t index = 0; index < outline->count; index++) {
        const struct oracle_segment *segment = &outline->items[index];
        length += hypot(segment->to.x - segment->from.x, segment->to.y - segment->from.y);
    }
    return length;
}

struct point oracle_point_on(const struct oracle_outline *outline, struct random *random)
{
    assert_true(outline->count > 0);
    const struct oracle_segment *segment =
        &outline->items[random_below(random, (uint32_t)outline->count)];
    const double t = random_between(random, 0, 1);
    return (struct point){(1 - t) * segment->from.x + t * segment->to.x,
                          (1 - t) * segment->from.y + t * segment->to.y};
}

static struct point random_node(struct random *random, double grid)
{
    const double x = random_between(random, 0, 100);
    const double y = random_between(random, 0, 100);
    return grid > 0 ? (struct point){grid * round(x / grid), grid * round(y / grid)}
                    : (struct point){x, y};
}

void oracle_add_random_stroke(struct paths *paths, struct random *random, double grid, bool closed)
{
    paths_move_to(paths, random_node(random, grid));
    for (uint32_t left = 2 + random_below(random, 4); left > 0; left--) {
        struct curve curve = {.degree = 1, .weights = {1, 1, 1, 1}};
        if (random_below(random, 2) == 0) {
            curve.degree = 2 + (int)random_below(random, 2);
            curve.weights[1] = 0.5 * (1 + random_below(random, 3));
        }
        for (int index = 1; index <= curve.degree; index++) {
            curve.points[index] = random_node(random, grid);
        }
        paths_curve_to(paths, &curve);
    }
    if (closed) {
        paths_close(paths);
    }
}
