/* Storing a region, and telling what is inside it. */
#include "geom/region_private.h"

/* Shares of the size of the coordinates: of the smaller party, and at least of the larger. */
#define SAME_PLACE 1e-8
#define ROUNDING_NOISE 1e-13
/* Squares of differences must not overflow. */
#define LARGEST_COORDINATE 1e100
/* How far beside a curve its flanks are probed, in tolerances. */
#define PROBE_DISTANCE 2

enum {
    MOST_EDGES_FOR_ANY_RAY = 16
};

/* What steps cost, in the units of the budget. */
enum {
    RAY_WORK = 25,
    RAY_EDGE_WORK = 5,
    RAY_CURVE_WORK = 20,
    LINE_PAIR_WORK = 15,
    CURVE_PAIR_WORK = 100,
    CUBIC_PAIR_WORK = 250,
    HALVING_WORK = 15
};

struct region *region_create(void)
{
    struct region *region = calloc(1, sizeof *region);
    if (region != NULL) {
        region->box = BOX_EMPTY;
    }
    return region;
}

void region_free(struct region *region)
{
    if (region == NULL) {
        return;
    }
    paths_free(&region->outlines);
    ARRAY_FREE(&region->edges);
    ARRAY_FREE(&region->areas);
    box_tree_free(&region->tree);
    ARRAY_FREE(&region->cuts);
    ARRAY_FREE(&region->spans);
    free(region);
}

/* Such a curve may double back on itself, and bounds the same area as its chord. */
static bool lies_on_a_line(const struct curve *curve)
{
    const struct box box = curve_hull_box(curve);
    const double noise = ROUNDING_NOISE * point_distance_squared(box.min, box.max);
    for (int first = 1; first < curve->degree; first++) {
        for (int second = first + 1; second <= curve->degree; second++) {
            if (fabs(point_cross(point_subtract(curve->points[first], curve->points[0]),
                                 point_subtract(curve->points[second], curve->points[0]))) >
                noise) {
                return false;
            }
        }
    }
    return true;
}

static bool add_outline(struct region *region, struct path outline)
{
    struct paths *outlines = &region->outlines;
    const size_t first_node = outlines->nodes.count;
    paths_move_to(outlines, path_start(outline));
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(outline, &cursor, &curve);) {
        if (lies_on_a_line(&curve)) {
            paths_line_to(outlines, curve_end(&curve));
        } else {
            paths_curve_to(outlines, &curve);
        }
    }
    paths_line_to(outlines, path_start(outline));
    if (outlines->failed) {
        return false;
    }
    for (size_t index = first_node; index + 1 < outlines->nodes.count; index++) {
        const struct node *node = &outlines->nodes.items[index];
        const struct region_edge edge = {(uint32_t)index, (uint32_t)region->areas.count - 1};
        region->box = box_include(region->box, node->at);
        if (node_is_anchor(node) && !ARRAY_PUSH(&region->edges, edge)) {
            return false;
        }
    }
    return true;
}

static bool is_upright_rectangle(const struct paths *outlines)
{
    if (outlines->strokes.count != 1 || outlines->nodes.count != 5) {
        return false;
    }
    const struct node *nodes = outlines->nodes.items;
    const bool starts_level = nodes[0].at.y == nodes[1].at.y;
    for (size_t side = 0; side < 4; side++) {
        const struct point along = point_subtract(nodes[side + 1].at, nodes[side].at);
        const bool is_level = starts_level == (side % 2 == 0);
        if (!node_is_anchor(&nodes[side]) || (along.y == 0) != is_level ||
            (along.x == 0) == is_level) {
            return false;
        }
    }
    return true;
}

bool region_add(struct region *region, const struct paths *outline, size_t first_stroke,
                size_t stroke_count, enum fill_rule rule)
{
    region->is_indexed = false;
    if (!ARRAY_PUSH(&region->areas, (struct region_area){.rule = rule})) {
        return false;
    }
    for (size_t index = 0; index < stroke_count; index++) {
        const struct path path = paths_get(outline, first_stroke + index);
        if (path.count > 2 && !add_outline(region, path)) {
            return false;
        }
    }
    region->is_box = is_upright_rectangle(&region->outlines);
    return true;
}

void region_set_budget(struct region *region, int64_t *work_left)
{
    region->work_left = work_left;
}

struct box region_box(const struct region *region)
{
    return region->box;
}

const struct paths *region_outlines(const struct region *region)
{
    return &region->outlines;
}

struct curve region_edge_curve(const struct region *region, size_t edge)
{
    const struct path all = {region->outlines.nodes.items, region->outlines.nodes.count};
    size_t cursor = region->edges.items[edge].node;
    struct curve curve = {0};
    path_next_curve(all, &cursor, &curve);
    return curve;
}

bool region_index(struct region *region)
{
    if (region->is_indexed) {
        return true;
    }
    struct box *boxes = calloc(region->edges.count + 1, sizeof *boxes);
    if (boxes == NULL) {
        return false;
    }
    struct point spread = {0, 0};
    for (size_t edge = 0; edge < region->edges.count; edge++) {
        const struct curve curve = region_edge_curve(region, edge);
        boxes[edge] = curve_hull_box(&curve);
        spread = point_add(spread, box_size(boxes[edge]));
    }
    /* A level ray would run along the ripples of a skyline, and meet most of its edges. */
    const struct point size = box_size(region->box);
    region->casts_upwards =
        region->edges.count > MOST_EDGES_FOR_ANY_RAY && spread.x * size.y < spread.y * size.x;
    region->is_indexed = box_tree_build(&region->tree, boxes, region->edges.count);
    free(boxes);
    return region->is_indexed;
}

static double magnitude(struct box box)
{
    return fabs(box.min.x) + fabs(box.min.y) + fabs(box.max.x) + fabs(box.max.y);
}

double region_tolerance(struct box first, struct box second)
{
    const double sum = magnitude(first) + magnitude(second);
    if (!(sum < LARGEST_COORDINATE)) {
        return HUGE_VAL;
    }
    const double smaller = lesser(magnitude(first), magnitude(second));
    return greater(SAME_PLACE * smaller / 4, ROUNDING_NOISE * sum);
}

static bool area_is_entered(const struct region_area *area)
{
    return area->rule == FILL_NONZERO ? area->winding != 0 : area->winding % 2 != 0;
}

static struct point transposed(struct point point)
{
    return (struct point){point.y, point.x};
}

/* What an edge adds to the winding about a point. Rays that go up count the other way round. */
static int edge_winding(const struct region *region, size_t edge, struct point point)
{
    struct curve curve = region_edge_curve(region, edge);
    for (int index = 0; index <= curve.degree && region->casts_upwards; index++) {
        curve.points[index] = transposed(curve.points[index]);
    }
    return curve_winding(&curve, region->casts_upwards ? transposed(point) : point);
}

static bool is_inside(struct region *region, struct point point)
{
    if (!box_contains(region->box, (struct box){point, point})) {
        return false;
    }
    const uint64_t ray = ++region->ray_count;
    const struct box ray_box = {point, region->casts_upwards ? (struct point){point.x, HUGE_VAL}
                                                             : (struct point){HUGE_VAL, point.y}};
    int entered = 0;
    int64_t work = RAY_WORK;
    size_t edge = 0;
    for (struct box_search search = box_tree_search(&region->tree, ray_box);
         box_search_next(&search, &edge);) {
        struct region_area *area = &region->areas.items[region->edges.items[edge].area];
        if (area->ray != ray) {
            area->ray = ray;
            area->winding = 0;
        }
        entered -= area_is_entered(area);
        area->winding += edge_winding(region, edge, point);
        entered += area_is_entered(area);
        const struct node *start = &region->outlines.nodes.items[region->edges.items[edge].node];
        work += node_is_anchor(start + 1) ? RAY_EDGE_WORK : RAY_CURVE_WORK;
    }
    region_spend(region, work);
    return entered > 0;
}

bool region_has_edge_in(struct region *region, struct box box)
{
    if (region->is_box) {
        return box_contains(box, region->box);
    }
    if (!region_index(region)) {
        return true;
    }
    size_t edge = 0;
    for (struct box_search search = box_tree_search(&region->tree, box);
         box_search_next(&search, &edge);) {
        const struct curve curve = region_edge_curve(region, edge);
        if (!region_spend(region, 1) || box_contains(box, curve_bounds(&curve))) {
            return true;
        }
    }
    return false;
}

bool region_test(struct region *region, struct point point, bool *contains)
{
    if (!region_index(region)) {
        return false;
    }
    *contains = is_inside(region, point);
    return region_spend(region, 0);
}

static int64_t pair_work(const struct curve *first, const struct curve *second)
{
    if (first->degree == 3 && second->degree == 3) {
        return CUBIC_PAIR_WORK;
    }
    return first->degree + second->degree == 2 ? LINE_PAIR_WORK : CURVE_PAIR_WORK;
}

bool region_find_cuts(const struct region *region, const struct curve *curve, double tolerance,
                      struct parameters *cuts, bool *is_near)
{
    const struct box box = box_widen(curve_hull_box(curve), 2 * PROBE_DISTANCE * tolerance);
    size_t edge = 0;
    for (struct box_search search = box_tree_search(&region->tree, box);
         box_search_next(&search, &edge);) {
        const struct curve other = region_edge_curve(region, edge);
        *is_near = true;
        cuts->halvings = 0;
        const int64_t work = pair_work(curve, &other);
        if (!curve_find_crossings(curve, &other, tolerance, cuts) ||
            !region_spend(region, work + HALVING_WORK * cuts->halvings)) {
            return false;
        }
    }
    return true;
}

static int compare_parameters(const void *first_item, const void *second_item)
{
    const double first = *(const double *)first_item;
    const double second = *(const double *)second_item;
    return (first > second) - (first < second);
}

/* The middle counts too, since a loop ends where it starts. */
static bool is_negligible(const struct curve *curve, double from, double to, double tolerance)
{
    const struct point start = curve_point(curve, from);
    return point_distance(start, curve_point(curve, to)) <= PROBE_DISTANCE * tolerance &&
           point_distance(start, curve_point(curve, (from + to) / 2)) <= PROBE_DISTANCE * tolerance;
}

bool region_tidy_cuts(const struct curve *curve, double tolerance, struct parameters *cuts)
{
    if (cuts->count > 1) {
        qsort(cuts->items, cuts->count, sizeof *cuts->items, compare_parameters);
    }
    size_t count = 0;
    for (size_t index = 0; index < cuts->count; index++) {
        const double t = cuts->items[index];
        if (!is_negligible(curve, count > 0 ? cuts->items[count - 1] : 0, t, tolerance) &&
            !is_negligible(curve, t, 1, tolerance)) {
            cuts->items[count++] = t;
        }
    }
    cuts->count = count;
    return ARRAY_PUSH(cuts, 1);
}

static enum flanks probe(struct region *region, const struct curve *curve, double t,
                         double tolerance)
{
    const struct point at = curve_point(curve, t);
    struct point normal = point_normalize(point_perpendicular(curve_derivative(curve, t)));
    if (normal.x == 0 && normal.y == 0) {
        /* A dot has no direction. This one leaves an upright corner by the inside or not at all. */
        normal = (struct point){t < 0.5 ? M_SQRT1_2 : -M_SQRT1_2, M_SQRT1_2};
    }
    const struct point aside = point_scale(normal, PROBE_DISTANCE * tolerance);
    return (is_inside(region, point_add(at, aside)) ? FLANK_LEFT : FLANK_NEITHER) |
           (is_inside(region, point_subtract(at, aside)) ? FLANK_RIGHT : FLANK_NEITHER);
}

enum flanks region_flanks(struct region *region, const struct curve *curve, double from, double to,
                          double tolerance)
{
    /* A stretch may touch the boundary at any one place, so that answer needs confirming. The
     * fractions avoid the simple ratios at which drawings put such places. */
    static const double fractions[] = {0.4817, 0.7793, 0.1931};
    const enum flanks first = probe(region, curve, from + fractions[0] * (to - from), tolerance);
    const bool is_dot = curve->degree == 1 && point_equal(curve->points[0], curve->points[1]);
    if (is_dot) {
        return first != FLANK_NEITHER ? first : probe(region, curve, 1, tolerance);
    }
    enum flanks flanks = first;
    for (size_t index = 1; index < COUNT_OF(fractions); index++) {
        if (flanks_are_boundary(flanks)) {
            flanks = probe(region, curve, from + fractions[index] * (to - from), tolerance);
        }
    }
    return flanks;
}
