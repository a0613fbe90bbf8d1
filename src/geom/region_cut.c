/* Cutting a stroke against a region. */
#include "geom/region_private.h"

/* Curves that only touch stay within the tolerance of each other for about this many tolerances:
 * the square root of the ratio between it and their size. */
#define TOUCH_LENGTH 4e4

static bool is_wanted(enum region_side side, enum flanks flanks)
{
    if (side == REGION_OUTSIDE_OR_BOUNDARY) {
        return flanks != FLANK_BOTH;
    }
    return (flanks != FLANK_NEITHER) == (side == REGION_INSIDE);
}

/* *is_clear tells whether the curve before was nowhere near an edge. Between two such curves the
 * side cannot change, which saves nearly all of the rays. */
static bool split_curve(struct region *region, const struct curve *curve, size_t node,
                        double tolerance, bool *is_clear)
{
    bool is_near = false;
    region->cuts.count = 0;
    if (!region_find_cuts(region, curve, tolerance, &region->cuts, &is_near) ||
        !region_tidy_cuts(curve, tolerance, &region->cuts)) {
        return false;
    }
    struct region_span span = {.node = node};
    for (size_t index = 0; index < region->cuts.count; index++) {
        span.from = span.to;
        span.to = region->cuts.items[index];
        span.flanks = *is_clear && !is_near
                          ? ARRAY_LAST(&region->spans).flanks
                          : region_flanks(region, curve, span.from, span.to, tolerance);
        if (!ARRAY_PUSH(&region->spans, span) || !region_spend(region, 0)) {
            return false;
        }
    }
    *is_clear = !is_near;
    return true;
}

static bool split_path(struct region *region, struct path path, double tolerance)
{
    region->spans.count = 0;
    bool is_clear = false;
    struct curve curve = curve_line(path_start(path), path_start(path));
    if (path.count == 1) {
        return split_curve(region, &curve, 0, tolerance, &is_clear);
    }
    for (size_t node = 0, cursor = 0; path_next_curve(path, &cursor, &curve); node = cursor) {
        if (!split_curve(region, &curve, node, tolerance, &is_clear)) {
            return false;
        }
    }
    return true;
}

static struct curve span_curve(struct path path, struct region_span span)
{
    struct curve curve = curve_line(path_start(path), path_start(path));
    path_next_curve(path, &span.node, &curve);
    return span.from > 0 || span.to < 1 ? curve_part(&curve, span.from, span.to) : curve;
}

/* A mere touch goes with its neighbour, so that it neither breaks a stroke nor leaves a crumb. */
static void absorb_touches(struct region *region, struct path path, double tolerance)
{
    struct region_span *spans = region->spans.items;
    const size_t count = region->spans.count;
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        double length = 0;
        for (; end < count && flanks_are_boundary(spans[end].flanks); end++) {
            const struct curve curve = span_curve(path, spans[end]);
            length += length > TOUCH_LENGTH * tolerance ? 0 : curve_length(&curve);
        }
        if (length <= TOUCH_LENGTH * tolerance && end - first < count) {
            for (size_t index = first; index < end; index++) {
                spans[index].flanks = spans[first > 0 ? first - 1 : end].flanks;
            }
        }
    }
}

static void add_wanted_spans(const struct region *region, struct path path, enum region_side side,
                             struct paths *kept)
{
    const struct region_span *spans = region->spans.items;
    const size_t count = region->spans.count;
    size_t tail = count;
    while (tail > 0 && is_wanted(side, spans[tail - 1].flanks)) {
        tail--;
    }
    if (tail == 0) {
        paths_add_path(kept, path, false);
        return;
    }
    const size_t first = path_is_closed(path) && is_wanted(side, spans[0].flanks) ? tail : 0;
    bool is_drawing = false;
    for (size_t step = 0; step < count; step++) {
        size_t index = (first + step) % count;
        struct region_span span = spans[index];
        if (!is_wanted(side, span.flanks)) {
            is_drawing = false;
            continue;
        }
        for (; span.to < 1 && is_wanted(side, spans[index + 1].flanks); step++) {
            span.to = spans[++index].to;
        }
        const struct curve curve = span_curve(path, span);
        if (!is_drawing) {
            paths_move_to(kept, curve.points[0]);
        }
        paths_curve_to(kept, &curve);
        is_drawing = true;
    }
}

void region_cut(struct region *region, struct path path, enum region_side side, struct paths *kept)
{
    struct box box = BOX_EMPTY;
    for (size_t index = 0; index < path.count; index++) {
        box = box_include(box, path.nodes[index].at);
    }
    const double tolerance = region_tolerance(region->box, box);
    const bool is_within =
        region->is_box && side != REGION_OUTSIDE_OR_BOUNDARY && box_contains(region->box, box);
    if (is_within || isinf(tolerance) || !box_overlaps(box_widen(box, tolerance), region->box)) {
        if (is_wanted(side, is_within ? FLANK_BOTH : FLANK_NEITHER)) {
            paths_add_path(kept, path, false);
        }
        return;
    }
    if (!region_index(region) || !split_path(region, path, tolerance)) {
        kept->failed = true;
        return;
    }
    absorb_touches(region, path, tolerance);
    add_wanted_spans(region, path, side, kept);
}
