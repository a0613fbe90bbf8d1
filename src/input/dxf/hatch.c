/* A HATCH is a filled shape. Its boundary is a list of loops, each a polyline or a list of edges,
 * and the codes that start a loop and an edge are the only sure marks in it. */
#include "input/dxf/entities.h"

enum {
    CODE_AXIS_RATIO = 40,
    CODE_IS_SOLID = 70,
    CODE_EDGE_TYPE = 72,
    CODE_IS_ANTICLOCKWISE = 73,
    CODE_STYLE = 75, /* the first code after the loops */
    CODE_SEED_COUNT = 98,
    CODE_LOOP_TYPE = 92,
    CODE_EDGE_DEGREE = 94,
    CODE_EDGE_WEIGHT = 42,
    LOOP_EXTERNAL = 1,
    LOOP_POLYLINE = 2,
    LOOP_OUTERMOST = 16, /* of the islands */
    STYLE_OUTERMOST = 1,
    STYLE_WHOLE = 2,
};

enum edge_type {
    EDGE_LINE = 1,
    EDGE_ARC,
    EDGE_ELLIPSE,
    EDGE_SPLINE,
};

/* The groups from `first` up to the next with the same code, or the end of the loops. */
static struct record part_from(const struct record *whole, size_t first)
{
    size_t end = first + 1;
    while (end < whole->count && whole->groups[end].code != whole->groups[first].code &&
           whole->groups[end].code != CODE_STYLE && whole->groups[end].code != CODE_SEED_COUNT) {
        end++;
    }
    return (struct record){whole->groups + first, end - first};
}

/* An elliptic edge states true angles from its major axis, where an ELLIPSE states parameters. */
static double parameter_degrees(double angle_degrees, double ratio)
{
    const struct point direction = transform_rotation(angle_degrees).x_axis;
    return atan2(direction.y, direction.x * ratio) * (180 / M_PI);
}

/* A clockwise edge also measures its angles clockwise. */
static void add_round_edge(const struct record *edge, bool is_ellipse, struct paths *paths)
{
    const double ratio = is_ellipse ? record_number(edge, CODE_AXIS_RATIO, 1) : 1;
    const struct point major = is_ellipse ? vector_xy(record_vector(edge, CODE_SECOND_POINT))
                                          : (struct point){record_number(edge, CODE_SIZE, 0), 0};
    const double turn = record_integer(edge, CODE_IS_ANTICLOCKWISE, 1) != 0 ? 1 : -1;
    const double start_degrees = record_number(edge, CODE_ANGLE, 0);
    const double end_degrees = record_number(edge, CODE_END_ANGLE, 360);
    struct arc arc = {{major, point_scale(point_perpendicular(major), turn * ratio),
                       vector_xy(record_vector(edge, CODE_POINT))},
                      parameter_degrees(start_degrees, ratio),
                      360};
    if (dxf_sweep_degrees(start_degrees, end_degrees) < 360) {
        arc.sweep_degrees =
            dxf_sweep_degrees(arc.start_degrees, parameter_degrees(end_degrees, ratio));
    }
    if (arc.sweep_degrees > 0) {
        paths_add_arc(paths, &arc);
    }
}

/* False without memory. */
static bool add_edge(struct entity *entity, const struct record *edge, struct paths *paths)
{
    const double type = edge->groups[0].number;
    if (type == EDGE_LINE) {
        paths_move_to(paths, vector_xy(record_vector(edge, CODE_POINT)));
        paths_line_to(paths, vector_xy(record_vector(edge, CODE_SECOND_POINT)));
    } else if (type == EDGE_ARC || type == EDGE_ELLIPSE) {
        add_round_edge(edge, type == EDGE_ELLIPSE, paths);
    } else if (type == EDGE_SPLINE) {
        const struct spline_source source = {*edge, CODE_EDGE_DEGREE, CODE_EDGE_WEIGHT, false};
        return dxf_add_spline(entity, &source, &(struct view){.plane = TRANSFORM_IDENTITY}, paths);
    }
    return true;
}

static double distance_to_ends(struct point point, struct path path)
{
    return lesser(point_distance(point, path_start(path)), point_distance(point, path_end(path)));
}

static void continue_with(struct paths *loops, struct path edge, bool is_reversed)
{
    struct paths turned = {0};
    paths_add_path(&turned, edge, is_reversed);
    if (!turned.failed) {
        paths_path_to(loops, paths_get(&turned, 0));
    }
    loops->failed = loops->failed || turned.failed;
    paths_free(&turned);
}

/* Edges come in order, but some programs leave each in the direction in which it was drawn. */
static void join_edges(const struct paths *edges, struct paths *loops)
{
    const size_t count = edges->strokes.count;
    if (count == 0) {
        return;
    }
    const struct path first = paths_get(edges, 0);
    paths_add_path(loops, first,
                   count > 2 && distance_to_ends(path_start(first), paths_get(edges, 1)) <
                                    distance_to_ends(path_end(first), paths_get(edges, 1)));
    for (size_t index = 1; index < count && !loops->failed; index++) {
        const struct path edge = paths_get(edges, index);
        const struct point pen = ARRAY_LAST(&loops->nodes).at;
        continue_with(loops, edge,
                      point_distance(pen, path_end(edge)) < point_distance(pen, path_start(edge)));
    }
    paths_close(loops);
}

static bool loop_is(const struct group *start, int32_t flags)
{
    return fabs(start->number) <= INT32_MAX && ((int32_t)start->number & flags) != 0;
}

/* The flags of the loops that count in the hatch's style, or 0 if all do. */
static int32_t wanted_loops(const struct record *record)
{
    const int32_t style = record_integer(record, CODE_STYLE, 0);
    for (size_t index = 1; index < record->count; index++) {
        if ((style == STYLE_OUTERMOST || style == STYLE_WHOLE) &&
            record->groups[index].code == CODE_LOOP_TYPE &&
            loop_is(&record->groups[index], LOOP_EXTERNAL)) {
            return style == STYLE_WHOLE ? LOOP_EXTERNAL : LOOP_EXTERNAL | LOOP_OUTERMOST;
        }
    }
    return 0;
}

static bool add_loop(struct entity *entity, const struct record *loop)
{
    if (loop_is(&loop->groups[0], LOOP_POLYLINE)) {
        struct bulge_chain chain = {.paths = entity->paths};
        bulge_chain_add_all(&chain, loop);
        bulge_chain_close(&chain);
        return true;
    }
    struct paths edges = {0};
    bool has_memory = true;
    for (size_t index = 1; has_memory && index < loop->count; index++) {
        if (loop->groups[index].code == CODE_EDGE_TYPE) {
            const struct record edge = part_from(loop, index);
            has_memory = add_edge(entity, &edge, &edges) && !edges.failed;
        }
    }
    if (has_memory) {
        join_edges(&edges, entity->paths);
    }
    paths_free(&edges);
    return has_memory;
}

bool dxf_draw_hatch(struct entity *entity, struct diagnostics *diagnostics)
{
    const struct record *record = entity->record;
    const bool is_solid = record_integer(record, CODE_IS_SOLID, 0) != 0;
    const int32_t wanted = is_solid ? 0 : wanted_loops(record);
    for (size_t index = 1; index < record->count; index++) {
        const struct group *group = &record->groups[index];
        if (group->code == CODE_LOOP_TYPE && (wanted == 0 || loop_is(group, wanted))) {
            const struct record loop = part_from(record, index);
            if (!add_loop(entity, &loop)) {
                return FAIL_MEMORY(diagnostics);
            }
        }
    }
    if (!is_solid && !entity->paths->failed && !dxf_add_pattern(entity)) {
        return FAIL_MEMORY(diagnostics);
    }
    if (!is_solid && !entity->options->wants_areas) {
        paths_truncate(entity->paths, 0);
    }
    entity_leave_plane(entity, record_vector(record, CODE_POINT).z);
    entity->shape = (struct shape){.is_filled = true,
                                   .is_area_only = !is_solid,
                                   .rule = FILL_EVEN_ODD,
                                   .role = is_solid ? ROLE_PLAIN : ROLE_PATTERNED_AREA};
    return true;
}
