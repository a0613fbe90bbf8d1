/* Entities made of lines and arcs. */
#include "input/dxf/entities.h"

enum {
    CODE_ELEVATION = 38,
    CODE_AXIS_RATIO = 40,
    CODE_START_PARAMETER = 41,
    CODE_END_PARAMETER = 42,
    CODE_START_WIDTH = 40,
    CODE_END_WIDTH = 41,
    CODE_CONSTANT_WIDTH = 43,
    POLYLINE_CLOSED = 1,
    POLYLINE_3D = 8,
    POLYLINE_MESH = 16 | 64,
    VERTEX_ONLY_STEERS = 16,
    CORNER_COUNT = 4,
};

/* Just over tan(22.5 degrees), the bulge of a quarter turn. */
#define LARGEST_CONIC_BULGE 0.4143

/* Files give a full turn in radians with as few as five digits, or round it up to 6.284. */
#define FULL_TURN_SHORTFALL_DEGREES 0.001
#define FULL_TURN_EXCESS_DEGREES 0.1

/* An end that is almost a turn before the start is that of a tiny arc across 0, so there only
 * rounding error counts as a full turn. */
#define BACKWARD_TURN_SLACK_DEGREES 1e-9

void entity_leave_plane(struct entity *entity, double elevation)
{
    const struct view object = view_of_object(entity->view, record_normal(entity->record));
    const struct transform plane = view_plane_at(&object, elevation);
    paths_transform(entity->paths, 0, &plane);
    paths_transform(entity->marks, 0, &plane);
}

/* Works from the chord and never finds the centre, so the ends are exact and a tiny bulge is as
 * sound as any. With b = tan(a / 4), the arc's height is b times half the chord, its tangents meet
 * at tan(a / 2) = 2b / (1 - b^2) times that, and the conic's weight is cos(a / 2). */
static void add_bulge(struct paths *paths, struct point from, struct point to, double bulge)
{
    const struct point middle = point_between(from, to, 0.5);
    const struct point outward = point_perpendicular(point_subtract(from, middle));
    const double squared = bulge * bulge;
    if (bulge == 0) {
        paths_line_to(paths, to);
    } else if (fabs(bulge) > LARGEST_CONIC_BULGE) {
        const struct point top = point_add(middle, point_scale(outward, bulge));
        const double half = bulge / (1 + hypot(1, bulge));
        add_bulge(paths, from, top, half);
        add_bulge(paths, top, to, half);
    } else {
        const struct point corner =
            point_add(middle, point_scale(outward, 2 * bulge / (1 - squared)));
        paths_curve_to(paths, &(struct curve){
                                  2, {from, corner, to}, {1, (1 - squared) / (1 + squared), 1, 1}});
    }
}

void bulge_chain_add(struct bulge_chain *chain, struct point vertex, double bulge)
{
    struct paths *paths = chain->paths;
    if (!chain->has_started) {
        paths_move_to(paths, vertex);
    } else if (!paths->failed && !point_equal(ARRAY_LAST(&paths->nodes).at, vertex)) {
        add_bulge(paths, ARRAY_LAST(&paths->nodes).at, vertex, chain->bulge);
    }
    *chain = (struct bulge_chain){paths, true, bulge};
}

void bulge_chain_close(struct bulge_chain *chain)
{
    struct paths *paths = chain->paths;
    if (chain->has_started && !paths->failed) {
        bulge_chain_add(chain, path_start(paths_get(paths, paths->strokes.count - 1)), 0);
    }
}

void bulge_chain_add_all(struct bulge_chain *chain, const struct record *record)
{
    for (size_t index = 1; index < record->count; index++) {
        if (record->groups[index].code == CODE_POINT) {
            bulge_chain_add(chain, vector_xy(record_vector_at(record, index)), 0);
        } else if (record->groups[index].code == CODE_BULGE) {
            chain->bulge = record->groups[index].number;
        }
    }
}

double dxf_sweep_degrees(double start_degrees, double end_degrees)
{
    const double difference = end_degrees - start_degrees;
    if ((difference > 360 - FULL_TURN_SHORTFALL_DEGREES &&
         difference < 360 + FULL_TURN_EXCESS_DEGREES) ||
        fabs(difference + 360) < BACKWARD_TURN_SLACK_DEGREES) {
        return 360;
    }
    const double sweep = fmod(difference, 360);
    return sweep > 0 || difference == 0 ? sweep : sweep + 360;
}

static struct point world_point(const struct entity *entity, int code)
{
    return view_point(entity->view, record_vector(entity->record, code));
}

bool dxf_draw_point(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    paths_move_to(entity->paths, world_point(entity, CODE_POINT));
    return true;
}

bool dxf_draw_line(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    paths_move_to(entity->paths, world_point(entity, CODE_POINT));
    paths_line_to(entity->paths, world_point(entity, CODE_SECOND_POINT));
    return true;
}

static void add_arc(struct entity *entity, struct transform frame, double start_degrees,
                    double end_degrees)
{
    const struct arc arc = {frame, start_degrees, dxf_sweep_degrees(start_degrees, end_degrees)};
    if (arc.sweep_degrees > 0) {
        paths_add_arc(entity->paths, &arc);
    } else {
        remarks_add(entity->remarks, entity->record,
                    "an arc that starts at its end angle is left out");
    }
}

static void add_circular_arc(struct entity *entity, double start_degrees, double end_degrees)
{
    const struct vector center = record_vector(entity->record, CODE_POINT);
    const double radius = fabs(record_number(entity->record, CODE_SIZE, 0));
    add_arc(entity, (struct transform){{radius, 0}, {0, radius}, vector_xy(center)}, start_degrees,
            end_degrees);
    entity_leave_plane(entity, center.z);
}

bool dxf_draw_circle(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    add_circular_arc(entity, 0, 360);
    return true;
}

bool dxf_draw_arc(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    add_circular_arc(entity, record_number(entity->record, CODE_ANGLE, 0),
                     record_number(entity->record, CODE_END_ANGLE, 360));
    return true;
}

/* Unlike an arc, an ellipse is in world coordinates: the normal only says which way it turns. */
bool dxf_draw_ellipse(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    const struct record *record = entity->record;
    const struct vector major = record_vector(record, CODE_SECOND_POINT);
    const struct point minor =
        view_vector(entity->view, vector_cross(record_normal(record), major));
    const struct transform frame = {view_vector(entity->view, major),
                                    point_scale(minor, record_number(record, CODE_AXIS_RATIO, 1)),
                                    world_point(entity, CODE_POINT)};
    const double start = record_number(record, CODE_START_PARAMETER, 0);
    const double end = record_number(record, CODE_END_PARAMETER, 2 * M_PI);
    /* Some programs write 0 and 0 for a whole ellipse, or a full turn and 0. */
    const double start_degrees = start * (180 / M_PI);
    const bool is_whole =
        end == 0 && (start == 0 || fabs(start_degrees - 360) < FULL_TURN_SHORTFALL_DEGREES);
    add_arc(entity, frame, is_whole ? 0 : start_degrees, is_whole ? 360 : end * (180 / M_PI));
    return true;
}

static bool has_width(const struct record *record)
{
    for (size_t index = 1; index < record->count; index++) {
        const struct group *group = &record->groups[index];
        if ((group->code == CODE_START_WIDTH || group->code == CODE_END_WIDTH ||
             group->code == CODE_CONSTANT_WIDTH) &&
            group->number > 0) {
            return true;
        }
    }
    return false;
}

static void finish_polyline(struct entity *entity, struct bulge_chain *chain, bool is_wide)
{
    if ((record_integer(entity->record, CODE_FLAGS, 0) & POLYLINE_CLOSED) != 0) {
        bulge_chain_close(chain);
    }
    if (is_wide) {
        remarks_add(entity->remarks, entity->record, "a wide polyline is drawn as its centre line");
    }
}

bool dxf_draw_light_polyline(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct bulge_chain chain = {.paths = entity->paths};
    bulge_chain_add_all(&chain, entity->record);
    finish_polyline(entity, &chain, has_width(entity->record));
    entity_leave_plane(entity, record_number(entity->record, CODE_ELEVATION, 0));
    return true;
}

bool dxf_draw_polyline(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    const int32_t flags = record_integer(entity->record, CODE_FLAGS, 0);
    if ((flags & POLYLINE_MESH) != 0) {
        remarks_add(entity->remarks, entity->record, "a 3D mesh is left out");
        return true;
    }
    struct bulge_chain chain = {.paths = entity->paths};
    bool is_wide = has_width(entity->record);
    for (const struct record *vertex = entity->record + 1; record_is(vertex, "VERTEX"); vertex++) {
        if ((record_integer(vertex, CODE_FLAGS, 0) & VERTEX_ONLY_STEERS) != 0) {
            continue;
        }
        const struct vector at = record_vector(vertex, CODE_POINT);
        if ((flags & POLYLINE_3D) != 0) {
            bulge_chain_add(&chain, view_point(entity->view, at), 0);
        } else {
            bulge_chain_add(&chain, vector_xy(at), record_number(vertex, CODE_BULGE, 0));
        }
        is_wide = is_wide || has_width(vertex);
    }
    finish_polyline(entity, &chain, is_wide);
    if ((flags & POLYLINE_3D) == 0) {
        entity_leave_plane(entity, record_vector(entity->record, CODE_POINT).z);
    }
    return true;
}

/* A triangle leaves out its last corner. */
static struct vector corner_of(const struct record *record, int corner)
{
    const bool is_missing = corner == CORNER_COUNT - 1 && !record_find(record, CODE_POINT + corner);
    return record_vector(record, CODE_POINT + corner - is_missing);
}

bool dxf_draw_solid(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    /* The corners are stored in a zigzag. */
    static const int order[] = {0, 1, 3, 2, 0};
    struct bulge_chain chain = {.paths = entity->paths};
    for (size_t index = 0; index < COUNT_OF(order); index++) {
        bulge_chain_add(&chain, vector_xy(corner_of(entity->record, order[index])), 0);
    }
    entity_leave_plane(entity, corner_of(entity->record, 0).z);
    entity->shape.is_filled = true;
    return true;
}

bool dxf_draw_face(struct entity *entity, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    const int32_t hidden_edges = record_integer(entity->record, CODE_FLAGS, 0);
    bool is_pen_down = false;
    for (int edge = 0; edge < CORNER_COUNT; edge++) {
        const struct point from = view_point(entity->view, corner_of(entity->record, edge));
        const struct point to =
            view_point(entity->view, corner_of(entity->record, (edge + 1) % CORNER_COUNT));
        if (point_equal(from, to)) {
            continue;
        }
        const bool is_shown = (hidden_edges & (1 << edge)) == 0;
        if (is_shown && !is_pen_down) {
            paths_move_to(entity->paths, from);
        }
        if (is_shown) {
            paths_line_to(entity->paths, to);
        }
        is_pen_down = is_shown;
    }
    return true;
}
