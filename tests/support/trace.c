#include "support/trace.h"

#include "support/outline_oracle.h"
#include "support/test.h"

#define PROBE_SPACING_MM 0.1

void trace_add(struct trace *trace, struct point point)
{
    assert_true(ARRAY_PUSH(trace, point));
}

static double distance_to_segment(struct point point, struct point from, struct point to)
{
    const double x = to.x - from.x;
    const double y = to.y - from.y;
    double t = ((point.x - from.x) * x + (point.y - from.y) * y) / (x * x + y * y + 1e-300);
    t = t < 0 ? 0 : t > 1 ? 1 : t;
    const double across_x = from.x + t * x - point.x;
    const double across_y = from.y + t * y - point.y;
    return sqrt(across_x * across_x + across_y * across_y);
}

static void add_span(struct trace *trace, const struct node *nodes, size_t degree, double from,
                     double to)
{
    const struct point end = oracle_curve_point(nodes, degree, to);
    bool is_flat = to - from < 0.3;
    for (int third = 1; third <= 2 && is_flat; third++) {
        const struct point inner =
            oracle_curve_point(nodes, degree, from + (to - from) * third / 3);
        /* Near its own place on the chord, or a span that doubles back would count as flat. */
        const struct point start = ARRAY_LAST(trace);
        const struct point even = {start.x + (end.x - start.x) * third / 3,
                                   start.y + (end.y - start.y) * third / 3};
        is_flat = distance_to_segment(inner, even, even) < TRACE_ERROR_MM * 0.8;
    }
    if (is_flat || degree == 1) {
        trace_add(trace, end);
    } else {
        add_span(trace, nodes, degree, from, (from + to) / 2);
        add_span(trace, nodes, degree, (from + to) / 2, to);
    }
}

void trace_add_path(struct trace *trace, struct path path)
{
    trace_add(trace, path.nodes[0].at);
    for (size_t first = 0, last = 1; last < path.count; last++) {
        if (path.nodes[last].weight == 0) {
            add_span(trace, path.nodes + first, last - first, 0, 1);
            first = last;
        }
    }
}

void trace_add_arc(struct trace *trace, struct point center, struct point end, int turn)
{
    const struct point start = ARRAY_LAST(trace);
    const double radius = hypot(start.x - center.x, start.y - center.y);
    const double from = atan2(start.y - center.y, start.x - center.x);
    double sweep = turn * (atan2(end.y - center.y, end.x - center.x) - from);
    sweep += sweep <= 0 ? 2 * M_PI : 0;
    const int pieces = (int)(sweep * sqrt(radius / (8 * TRACE_ERROR_MM))) + 2;
    for (int piece = 1; piece < pieces; piece++) {
        const double angle = from + turn * sweep * piece / pieces;
        trace_add(trace,
                  (struct point){center.x + radius * cos(angle), center.y + radius * sin(angle)});
    }
    trace_add(trace, end);
}

double trace_length(const struct trace *trace)
{
    double length = 0;
    for (size_t index = 1; index < trace->count; index++) {
        length += hypot(trace->items[index].x - trace->items[index - 1].x,
                        trace->items[index].y - trace->items[index - 1].y);
    }
    return length;
}

/* The search spreads from the segment that served the point before. */
static void assert_near_trace(struct point point, const struct trace *trace, double limit_mm,
                              size_t *hint)
{
    double nearest = HUGE_VAL;
    for (size_t tried = 0; tried <= trace->count; tried++) {
        const size_t offset = tried % 2 == 1 ? (tried + 1) / 2 : trace->count - tried / 2;
        const size_t index = (*hint + offset) % trace->count;
        const double distance = distance_to_segment(point, trace->items[index > 0 ? index - 1 : 0],
                                                    trace->items[index]);
        if (distance <= limit_mm) {
            *hint = index;
            return;
        }
        nearest = fmin(nearest, distance);
    }
    fail_msg("(%.4f, %.4f) is %.5f mm from the other trace; the limit is %.5f", point.x, point.y,
             nearest, limit_mm);
}

static void assert_follows(const struct trace *from, const struct trace *to, double limit_mm)
{
    size_t hint = 0;
    for (size_t index = 0; index < from->count; index++) {
        const struct point start = from->items[index > 0 ? index - 1 : 0];
        const struct point end = from->items[index];
        const int probes = (int)(hypot(end.x - start.x, end.y - start.y) / PROBE_SPACING_MM) + 1;
        for (int probe = 1; probe <= probes; probe++) {
            const double t = (double)probe / probes;
            const struct point point = {start.x + t * (end.x - start.x),
                                        start.y + t * (end.y - start.y)};
            assert_near_trace(point, to, limit_mm, &hint);
        }
    }
}

void assert_traces_match(const struct trace *first, const struct trace *second, double limit_mm)
{
    assert_true(first->count > 0 && second->count > 0);
    assert_follows(first, second, limit_mm + 2 * TRACE_ERROR_MM);
    assert_follows(second, first, limit_mm + 2 * TRACE_ERROR_MM);
}
