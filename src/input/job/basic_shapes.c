/* Shapes of lines and arcs, and SVG path data. */
#include "input/job/shape_kind.h"

#include "geom/smooth.h"
#include "geom/spline.h"
#include "input/svg/path_data.h"

static bool draw_point(struct shape_input *input, struct diagnostics *diagnostics)
{
    static const struct key key = {"point", read_point, .quantity = QUANTITY_LENGTH};
    struct point at;
    if (!key_read(&key, input->value, &at, diagnostics)) {
        return false;
    }
    paths_move_to(input->paths, at);
    input->has_no_inside = true;
    return true;
}

static const struct key polyline_keys[] = {
    {"points", read_points, .quantity = QUANTITY_LENGTH, .required = true},
    {0},
};

static void add_corners(struct paths *paths, const struct points *points, bool is_closed)
{
    paths_move_to(paths, points->items[0]);
    for (size_t index = 1; index < points->count; index++) {
        paths_line_to(paths, points->items[index]);
    }
    if (is_closed) {
        paths_close(paths);
    }
}

/* A line that comes back to its start is smoothed as a loop, with no corner there. */
static bool add_smoothed(struct shape_input *input, struct points *points, bool is_closed,
                         struct diagnostics *diagnostics)
{
    if (points->count > 3 && point_equal(points->items[0], ARRAY_LAST(points))) {
        points->count--;
        is_closed = true;
    }
    if (!smooth_points(points->items, points->count, is_closed, input->smoothing)) {
        return FAIL_MEMORY(diagnostics);
    }
    const struct spline spline = {.points = points->items,
                                  .count = points->count,
                                  .degree = 3,
                                  .ends = is_closed ? SPLINE_PERIODIC : SPLINE_NATURAL,
                                  .is_through = true,
                                  .spacing = SPLINE_CENTRIPETAL};
    if (spline.count >= spline_fewest_points(&spline)) {
        paths_add_spline(input->paths, &spline);
    } else {
        add_corners(input->paths, points, is_closed);
    }
    return true;
}

static bool draw_polyline(struct shape_input *input, bool is_closed,
                          struct diagnostics *diagnostics)
{
    struct points points = {0};
    const size_t fewest = is_closed ? 3 : 2;
    bool is_drawn =
        shape_read_keys_or_first(input, &points, diagnostics) &&
        (points.count >= fewest || FAIL(diagnostics, "\"%s\" needs at least %zu points, not %zu",
                                        input->kind->name, fewest, points.count));
    if (is_drawn && input->smoothing > 0) {
        is_drawn = add_smoothed(input, &points, is_closed, diagnostics);
    } else if (is_drawn) {
        add_corners(input->paths, &points, is_closed);
    }
    ARRAY_FREE(&points);
    return is_drawn;
}

static bool draw_line(struct shape_input *input, struct diagnostics *diagnostics)
{
    return draw_polyline(input, false, diagnostics);
}

static bool draw_polygon(struct shape_input *input, struct diagnostics *diagnostics)
{
    return draw_polyline(input, true, diagnostics);
}

struct rectangle {
    struct point at;
    bool is_centered;
    struct point size;
    struct point radii;
};

static const struct key rectangle_keys[] = {
    {"at", read_point, offsetof(struct rectangle, at), .quantity = QUANTITY_LENGTH},
    {"center", read_point, offsetof(struct rectangle, at), QUANTITY_LENGTH,
     .given = GIVEN_AT(struct rectangle, is_centered)},
    {"size", read_pair, offsetof(struct rectangle, size), QUANTITY_LENGTH, .range = NOT_NEGATIVE,
     .required = true},
    {"radius", read_pair, offsetof(struct rectangle, radii), QUANTITY_LENGTH,
     .range = NOT_NEGATIVE},
    {0},
};

static bool draw_rectangle(struct shape_input *input, struct diagnostics *diagnostics)
{
    struct rectangle rectangle = {0};
    if (!shape_read_keys(input, &rectangle, diagnostics) ||
        !shape_check_either(input, "at", "center", false, diagnostics)) {
        return false;
    }
    const struct point corner =
        point_subtract(rectangle.at, point_scale(rectangle.size, rectangle.is_centered ? 0.5 : 0));
    paths_add_rectangle(input->paths, (struct box){corner, point_add(corner, rectangle.size)},
                        rectangle.radii);
    return true;
}

/* A circle, an ellipse or an arc of either. */
struct round {
    struct point center;
    double radius;
    double diameter;
    struct point radii;
    bool has_box;
    struct box box;
    double rotation_degrees;
    double from_degrees;
    bool has_end;
    double to_degrees;
};

#define ROUND(member) offsetof(struct round, member)

/* Angles such as 0.1 and 360.1, or 2 pi in radians, are a whole turn apart only to within this. */
#define FULL_TURN_SLACK_DEGREES 1e-3

static const struct key circle_keys[] = {
    {"center", read_point, ROUND(center), .quantity = QUANTITY_LENGTH},
    {"radius", read_number, ROUND(radius), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"diameter", read_number, ROUND(diameter), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {0},
};

static const struct key arc_keys[] = {
    {"center", read_point, ROUND(center), .quantity = QUANTITY_LENGTH},
    {"radius", read_number, ROUND(radius), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"diameter", read_number, ROUND(diameter), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"from", read_number, ROUND(from_degrees), .quantity = QUANTITY_ANGLE},
    {"to", read_number, ROUND(to_degrees), QUANTITY_ANGLE, .required = true,
     .given = GIVEN_AT(struct round, has_end)},
    {0},
};

static const struct key ellipse_keys[] = {
    {"center", read_point, ROUND(center), .quantity = QUANTITY_LENGTH},
    {"radii", read_point, ROUND(radii), QUANTITY_LENGTH, .range = NOT_NEGATIVE},
    {"box", read_box, ROUND(box), QUANTITY_LENGTH, .given = GIVEN_AT(struct round, has_box)},
    {"rotate", read_number, ROUND(rotation_degrees), .quantity = QUANTITY_ANGLE},
    {"from", read_number, ROUND(from_degrees), .quantity = QUANTITY_ANGLE},
    {"to", read_number, ROUND(to_degrees), QUANTITY_ANGLE,
     .given = GIVEN_AT(struct round, has_end)},
    {0},
};

static bool add_round(struct shape_input *input, const struct round *round,
                      struct diagnostics *diagnostics)
{
    struct arc arc = arc_ellipse(round->center, round->radii, round->rotation_degrees);
    arc.start_degrees = round->from_degrees;
    arc.sweep_degrees = round->has_end ? round->to_degrees - round->from_degrees : 360;
    const double excess_degrees = fabs(arc.sweep_degrees) - 360;
    if (excess_degrees > FULL_TURN_SLACK_DEGREES) {
        return FAIL_AT(diagnostics, shape_place_of(input, "to"),
                       "\"from\" and \"to\" are more than a full turn apart");
    }
    if (excess_degrees > -FULL_TURN_SLACK_DEGREES) {
        arc.sweep_degrees = copysign(360, arc.sweep_degrees);
    }
    if (arc.sweep_degrees == 0) {
        paths_move_to(input->paths, arc_point(&arc, arc.start_degrees));
    } else {
        paths_add_arc(input->paths, &arc);
    }
    return true;
}

static bool draw_circle_or_arc(struct shape_input *input, struct diagnostics *diagnostics)
{
    struct round round = {0};
    if (!shape_read_keys(input, &round, diagnostics) ||
        !shape_check_either(input, "radius", "diameter", true, diagnostics)) {
        return false;
    }
    round.radii.x = round.radii.y = greater(round.radius, round.diameter / 2);
    return add_round(input, &round, diagnostics);
}

static bool draw_ellipse(struct shape_input *input, struct diagnostics *diagnostics)
{
    struct round round = {0};
    if (!shape_read_keys(input, &round, diagnostics) ||
        !shape_check_either(input, "radii", "box", true, diagnostics) ||
        !shape_check_either(input, "center", "box", false, diagnostics)) {
        return false;
    }
    if (round.has_box) {
        round.center = box_center(round.box);
        round.radii = point_scale(box_size(round.box), 0.5);
    }
    return add_round(input, &round, diagnostics);
}

static bool draw_path(struct shape_input *input, struct diagnostics *diagnostics)
{
    const struct tree_node *data = input->value;
    if (data->kind != TREE_TEXT) {
        return FAIL_MISMATCH("path", data, "SVG path data, as in \"M 0 0 L 10 20\"", diagnostics);
    }
    struct path_data_error error;
    if (path_data_parse(data->text, input->paths, &error)) {
        return true;
    }
    if (data->text[error.offset] == '\0') {
        return FAIL(diagnostics, "bad path data at its end: %s", error.reason);
    }
    return FAIL(diagnostics, "bad path data at character %zu, \"%.20s\": %s", error.offset + 1,
                data->text + error.offset, error.reason);
}

const struct shape_kind basic_shapes[] = {
    {"point", .draw = draw_point},
    {"line", polyline_keys, draw_line, .takes_smoothing = true},
    {"polygon", polyline_keys, draw_polygon, .takes_smoothing = true},
    {"rect", rectangle_keys, .draw = draw_rectangle},
    {"circle", circle_keys, .draw = draw_circle_or_arc},
    {"arc", arc_keys, .draw = draw_circle_or_arc},
    {"ellipse", ellipse_keys, .draw = draw_ellipse},
    {"path", .draw = draw_path},
    {0},
};
