#include "geom/paths.h"

/* Relative to the size of the coordinates. */
#define CLOSING_GAP 1e-12

double path_length(struct path path)
{
    double length = 0;
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        length += curve_length(&curve);
    }
    return length;
}

static struct box include_anchors(struct box bounds, const struct node *nodes, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        if (node_is_anchor(&nodes[index])) {
            bounds = box_include(bounds, nodes[index].at);
        }
    }
    return bounds;
}

/* With the anchors in the box already, few curves can still stick out of it. */
static struct box include_bulges(struct box bounds, struct path path)
{
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        if (curve.degree > 1 && !box_contains(bounds, curve_hull_box(&curve))) {
            bounds = box_union(bounds, curve_bounds(&curve));
        }
    }
    return bounds;
}

struct box path_bounds(struct path path)
{
    return include_bulges(include_anchors(BOX_EMPTY, path.nodes, path.count), path);
}

struct box paths_bounds(const struct paths *paths)
{
    struct box bounds = BOX_EMPTY;
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        bounds = include_anchors(bounds, path.nodes, path.count);
    }
    for (size_t index = 0; index < paths->strokes.count; index++) {
        bounds = include_bulges(bounds, paths_get(paths, index));
    }
    return bounds;
}

static bool reserve_nodes(struct paths *paths, size_t count)
{
    const size_t needed = paths->nodes.count + count;
    if (paths->failed || needed > PATHS_NODE_LIMIT || !ARRAY_RESERVE(&paths->nodes, needed)) {
        paths->failed = true;
        return false;
    }
    return true;
}

static bool start_stroke(struct paths *paths, size_t node_count)
{
    const struct stroke stroke = {(uint32_t)paths->nodes.count, 0, paths->shape};
    if (!reserve_nodes(paths, node_count) || !ARRAY_PUSH(&paths->strokes, stroke)) {
        paths->failed = true;
        return false;
    }
    return true;
}

static void put_node(struct paths *paths, struct point at, double weight)
{
    paths->nodes.items[paths->nodes.count++] = (struct node){at, weight};
    ARRAY_LAST(&paths->strokes).node_count++;
}

void paths_move_to(struct paths *paths, struct point start)
{
    if (start_stroke(paths, 1)) {
        put_node(paths, start, 0);
    }
}

void paths_line_to(struct paths *paths, struct point end)
{
    if (reserve_nodes(paths, 1) && !point_equal(ARRAY_LAST(&paths->nodes).at, end)) {
        put_node(paths, end, 0);
    }
}

void paths_quadratic_to(struct paths *paths, struct point control, struct point end)
{
    paths_curve_to(paths, &(struct curve){2, {{0, 0}, control, end}, {1, 1, 1, 1}});
}

void paths_cubic_to(struct paths *paths, struct point first_control, struct point second_control,
                    struct point end)
{
    paths_curve_to(paths,
                   &(struct curve){3, {{0, 0}, first_control, second_control, end}, {1, 1, 1, 1}});
}

void paths_curve_to(struct paths *paths, const struct curve *curve)
{
    if (!reserve_nodes(paths, (size_t)curve->degree)) {
        return;
    }
    bool moves = false;
    for (int index = 1; index <= curve->degree; index++) {
        moves = moves || !point_equal(curve->points[index], ARRAY_LAST(&paths->nodes).at);
    }
    if (!moves) {
        return;
    }
    const struct curve standard = curve_standardized(curve);
    for (int index = 1; index < standard.degree; index++) {
        put_node(paths, standard.points[index], standard.weights[index]);
    }
    put_node(paths, curve_end(&standard), 0);
}

void paths_arc_to(struct paths *paths, const struct arc *arc)
{
    struct curve curves[ARC_MOST_CURVES];
    const size_t count = arc_curves(arc, curves);
    for (size_t index = 0; index < count; index++) {
        paths_curve_to(paths, &curves[index]);
    }
}

void paths_path_to(struct paths *paths, struct path path)
{
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        paths_curve_to(paths, &curve);
    }
}

void paths_close(struct paths *paths)
{
    if (paths->failed) {
        return;
    }
    const struct path path = paths_get(paths, paths->strokes.count - 1);
    const struct point start = path_start(path);
    if (path.count > 2 &&
        point_distance(start, path_end(path)) <= CLOSING_GAP * point_length(start)) {
        ARRAY_LAST(&paths->nodes).at = start;
    } else {
        paths_line_to(paths, start);
    }
}

void paths_add_arc(struct paths *paths, const struct arc *arc)
{
    paths_move_to(paths, arc_point(arc, arc->start_degrees));
    paths_arc_to(paths, arc);
}

void paths_add_rectangle(struct paths *paths, struct box box, struct point corner_radii)
{
    const struct point half = point_scale(box_size(box), 0.5);
    struct point radii = {lesser(corner_radii.x, half.x), lesser(corner_radii.y, half.y)};
    if (radii.x <= 0 || radii.y <= 0) {
        radii = (struct point){0, 0};
    }
    /* Where the straight parts end; on a fully rounded side, at the very same point. */
    const struct point low = point_add(box.min, radii);
    const struct point high = {radii.x == half.x ? low.x : box.max.x - radii.x,
                               radii.y == half.y ? low.y : box.max.y - radii.y};
    const struct point corners[4][3] = {
        {{high.x, box.min.y}, {box.max.x, box.min.y}, {box.max.x, low.y}},
        {{box.max.x, high.y}, box.max, {high.x, box.max.y}},
        {{low.x, box.max.y}, {box.min.x, box.max.y}, {box.min.x, high.y}},
        {{box.min.x, low.y}, box.min, {low.x, box.min.y}},
    };
    paths_move_to(paths, corners[3][2]);
    for (size_t index = 0; index < COUNT_OF(corners); index++) {
        const struct point *corner = corners[index];
        paths_line_to(paths, corner[0]);
        paths_curve_to(paths,
                       &(struct curve){2, {corner[0], corner[1], corner[2]}, {1, M_SQRT1_2, 1, 1}});
    }
}

void paths_add_path(struct paths *paths, struct path path, bool reversed)
{
    if (!start_stroke(paths, path.count)) {
        return;
    }
    for (size_t index = 0; index < path.count; index++) {
        const struct node *node = &path.nodes[reversed ? path.count - 1 - index : index];
        put_node(paths, node->at, node->weight);
    }
}

void paths_transform(struct paths *paths, size_t first_stroke, const struct transform *transform)
{
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        const struct stroke *stroke = &paths->strokes.items[index];
        struct node *nodes = paths->nodes.items + stroke->first_node;
        for (uint32_t node = 0; node < stroke->node_count; node++) {
            nodes[node].at = transform_point(transform, nodes[node].at);
        }
    }
}

void paths_truncate(struct paths *paths, size_t first_stroke)
{
    if (first_stroke < paths->strokes.count) {
        paths->nodes.count = paths->strokes.items[first_stroke].first_node;
        paths->strokes.count = first_stroke;
    }
}

void paths_free(struct paths *paths)
{
    ARRAY_FREE(&paths->nodes);
    ARRAY_FREE(&paths->strokes);
    *paths = (struct paths){0};
}
