/* Shapes given by control points or by an equation. */
#include "geom/nurbs.h"
#include "geom/rational.h"
#include "geom/smooth.h"
#include "geom/spline.h"
#include "input/job/equation_text.h"
#include "input/job/scope.h"

enum {
    /* A second or two of tracing. Aliases can name one curve very often. */
    MOST_TRACING_WORK = 1500000
};

/* Of the largest weight. Within this range the core can step any curve. */
#define LIGHTEST_WEIGHT_SHARE 1e-15

/* The keys of bezier, spline and nurbs. */
struct pointed {
    struct points points;
    struct numbers weights;
    struct numbers knots;
    uint32_t degree; /* 0 if it is not given */
    bool is_through;
    bool is_closed;
    enum spline_ends ends;
    enum spline_spacing spacing;
};

#define POINTED(member) offsetof(struct pointed, member)
#define THROUGH GIVEN_AT(struct pointed, is_through)

static const struct key bezier_keys[] = {
    {"points", read_points, POINTED(points), .quantity = QUANTITY_LENGTH},
    {"through", read_points, POINTED(points), QUANTITY_LENGTH, .given = THROUGH},
    {"weights", read_numbers, .offset = POINTED(weights)},
    {0},
};

static const char *const end_names[] = {
    [SPLINE_NATURAL] = "natural", [SPLINE_OPEN] = "open", [SPLINE_PERIODIC] = "periodic", NULL};

static const char *const spacing_names[] = {[SPLINE_UNIFORM] = "uniform",
                                            [SPLINE_CENTRIPETAL] = "centripetal",
                                            [SPLINE_CHORD] = "chord",
                                            NULL};

static const struct key spline_keys[] = {
    {"points", read_points, POINTED(points), .quantity = QUANTITY_LENGTH},
    {"through", read_points, POINTED(points), QUANTITY_LENGTH, .given = THROUGH},
    {"degree", read_count, POINTED(degree), .range = BETWEEN(2, 3)},
    {"closed", read_flag, .offset = POINTED(is_closed)},
    {"ends", read_choice, POINTED(ends), .choices = end_names},
    {"spacing", read_choice, POINTED(spacing), .choices = spacing_names},
    {0},
};

static const struct key nurbs_keys[] = {
    {"points", read_points, POINTED(points), QUANTITY_LENGTH, .required = true},
    {"degree", read_count, POINTED(degree), .range = BETWEEN(1, NURBS_HIGHEST_DEGREE)},
    {"weights", read_numbers, .offset = POINTED(weights)},
    {"knots", read_numbers, .offset = POINTED(knots)},
    {0},
};

static bool has_key(const struct shape_input *input, const char *name)
{
    return tree_find(input->value, name) != NULL;
}

static struct place place_of_points(const struct shape_input *input, const struct pointed *shape)
{
    return shape_place_of(input, shape->is_through ? "through" : "points");
}

static bool check_tracing_work(const struct shape_input *input, struct diagnostics *diagnostics)
{
    return input->scope->session->tracing_work <= MOST_TRACING_WORK ||
           FAIL(diagnostics,
                "this job has more implicit curves and NURBS above degree 3 than can be "
                "traced; \"repeat\" copies a curve without tracing it again");
}

static bool check_weights(const struct shape_input *input, const struct pointed *shape,
                          struct diagnostics *diagnostics)
{
    const struct place place = shape_place_of(input, "weights");
    if (has_key(input, "weights") && shape->weights.count != shape->points.count) {
        return FAIL_AT(diagnostics, place, "%zu points need %zu weights, not %zu",
                       shape->points.count, shape->points.count, shape->weights.count);
    }
    double lightest = HUGE_VAL;
    double heaviest = 0;
    for (size_t index = 0; index < shape->weights.count; index++) {
        const double size = fabs(shape->weights.items[index]);
        lightest = size > 0 ? lesser(lightest, size) : lightest;
        heaviest = greater(heaviest, size);
    }
    return lightest >= greater(heaviest, 1) * LIGHTEST_WEIGHT_SHARE ||
           FAIL_AT(diagnostics, place, "the weight %g is too small beside the others", lightest);
}

static bool add_bezier(struct shape_input *input, const struct pointed *shape,
                       struct diagnostics *diagnostics)
{
    const size_t count = shape->points.count;
    if (count < 2 || count > CURVE_MOST_POINTS) {
        return FAIL_AT(diagnostics, place_of_points(input, shape),
                       "\"bezier\" needs 2 to 4 points, not %zu%s", count,
                       count < 2 ? "" : "; \"spline\" and \"nurbs\" take more");
    }
    if (!check_weights(input, shape, diagnostics)) {
        return false;
    }
    struct curve curve = {.degree = (int)count - 1, .weights = {1, 1, 1, 1}};
    for (size_t index = 0; index < count; index++) {
        curve.points[index] = shape->points.items[index];
        curve.weights[index] = shape->weights.count != 0 ? shape->weights.items[index] : 1;
    }
    if (shape->is_through && !curve_pass_through(&curve)) {
        return FAIL_AT(diagnostics, shape_place_of(input, "weights"),
                       "a point to pass through cannot have the weight 0");
    }
    paths_move_to(input->paths, curve.points[0]);
    return paths_rational_to(input->paths, &curve) ||
           FAIL_AT(diagnostics, shape_place_of(input, "weights"),
                   "these weights give the curve a pole, where it runs off to infinity");
}

static bool add_spline(struct shape_input *input, const struct pointed *shape,
                       struct diagnostics *diagnostics)
{
    if (has_key(input, "closed") && has_key(input, "ends") &&
        shape->is_closed != (shape->ends == SPLINE_PERIODIC)) {
        return FAIL_AT(diagnostics, shape_place_of(input, "ends"),
                       "\"ends: %s\" contradicts \"closed\"; give only one of them",
                       end_names[shape->ends]);
    }
    if (has_key(input, "spacing") && !shape->is_through) {
        return FAIL_AT(diagnostics, shape_place_of(input, "spacing"),
                       "\"spacing\" is for a spline with \"through\" points");
    }
    struct spline spline = {.points = shape->points.items,
                            .count = shape->points.count,
                            .degree = shape->degree != 0 ? (int)shape->degree : 3,
                            .ends = shape->is_closed ? SPLINE_PERIODIC : shape->ends,
                            .is_through = shape->is_through,
                            .spacing = shape->spacing};
    if (spline.count < spline_fewest_points(&spline)) {
        return FAIL_AT(diagnostics, place_of_points(input, shape),
                       "this spline needs at least %zu points, not %zu",
                       spline_fewest_points(&spline), spline.count);
    }
    const bool is_closed = spline.ends == SPLINE_PERIODIC;
    spline.count -= is_closed && spline.count > spline_fewest_points(&spline) &&
                    point_equal(spline.points[0], spline.points[spline.count - 1]);
    if (!smooth_points(shape->points.items, spline.count, is_closed, input->smoothing)) {
        return FAIL_MEMORY(diagnostics);
    }
    paths_add_spline(input->paths, &spline);
    return true;
}

/* Without a degree, the knots tell it, or else it is 3 if there are enough points. */
static size_t nurbs_degree(const struct pointed *shape)
{
    if (shape->degree != 0) {
        return shape->degree;
    }
    const size_t count = shape->points.count;
    const size_t implied = shape->knots.count - count - 1;
    if (shape->knots.count > count + 1 && implied < count && implied <= NURBS_HIGHEST_DEGREE) {
        return implied;
    }
    return count > 3 ? 3 : count > 2 ? 2 : 1;
}

static bool add_nurbs(struct shape_input *input, const struct pointed *shape,
                      struct diagnostics *diagnostics)
{
    const size_t degree = nurbs_degree(shape);
    const size_t count = shape->points.count;
    if (count <= degree) {
        return FAIL_AT(diagnostics, place_of_points(input, shape),
                       "degree %zu needs at least %zu points, not %zu", degree, degree + 1, count);
    }
    if (has_key(input, "knots") && shape->knots.count != count + degree + 1) {
        return FAIL_AT(diagnostics, shape_place_of(input, "knots"),
                       "%zu points of degree %zu need %zu knots, not %zu", count, degree,
                       count + degree + 1, shape->knots.count);
    }
    if (!check_weights(input, shape, diagnostics)) {
        return false;
    }
    const struct nurbs nurbs = {.degree = (int)degree,
                                .points = shape->points.items,
                                .weights = shape->weights.count != 0 ? shape->weights.items : NULL,
                                .count = count,
                                .knots = shape->knots.count != 0 ? shape->knots.items : NULL,
                                .knot_count = shape->knots.count};
    const size_t node_count = input->paths->nodes.count;
    const enum nurbs_fault fault = paths_add_nurbs(input->paths, &nurbs, 0);
    if (fault == NURBS_FINE) {
        input->scope->session->tracing_work +=
            degree > 3 ? input->paths->nodes.count - node_count : 0;
        return check_tracing_work(input, diagnostics);
    }
    return FAIL_AT(diagnostics, shape_place_of(input, fault == NURBS_POLE ? "weights" : "knots"),
                   "%s", nurbs_fault_text(fault));
}

/* Weights near a pole, or a tiny weight on a through-point, throw control points far out. */
static bool check_reach(const struct shape_input *input, size_t first_node,
                        struct diagnostics *diagnostics)
{
    for (size_t index = first_node; index < input->paths->nodes.count; index++) {
        const struct point at = input->paths->nodes.items[index].at;
        if (!(fabs(at.x) <= LARGEST_NUMBER && fabs(at.y) <= LARGEST_NUMBER)) {
            return FAIL_AT(diagnostics, shape_place_of(input, "weights"),
                           "this curve reaches too far, beyond %g mm", LARGEST_NUMBER);
        }
    }
    return true;
}

typedef bool pointed_adder(struct shape_input *input, const struct pointed *shape,
                           struct diagnostics *diagnostics);

static bool draw_pointed(struct shape_input *input, pointed_adder *add,
                         struct diagnostics *diagnostics)
{
    struct pointed shape = {0};
    const size_t first_node = input->paths->nodes.count;
    const bool can_pass_through = keys_find(input->kind->keys, "through") != NULL;
    const bool is_drawn =
        shape_read_keys_or_first(input, &shape, diagnostics) &&
        (!can_pass_through || shape_check_either(input, "points", "through", true, diagnostics)) &&
        add(input, &shape, diagnostics) && check_reach(input, first_node, diagnostics);
    ARRAY_FREE(&shape.points);
    ARRAY_FREE(&shape.weights);
    ARRAY_FREE(&shape.knots);
    return is_drawn;
}

static bool draw_bezier(struct shape_input *input, struct diagnostics *diagnostics)
{
    return draw_pointed(input, add_bezier, diagnostics);
}

static bool draw_spline(struct shape_input *input, struct diagnostics *diagnostics)
{
    return draw_pointed(input, add_spline, diagnostics);
}

static bool draw_nurbs(struct shape_input *input, struct diagnostics *diagnostics)
{
    return draw_pointed(input, add_nurbs, diagnostics);
}

struct implicit_shape {
    const char *equation;
    struct box window;
};

static const struct key implicit_keys[] = {
    {"equation", read_text, offsetof(struct implicit_shape, equation), .required = true},
    {"window", read_box, offsetof(struct implicit_shape, window), QUANTITY_LENGTH,
     .required = true},
    {0},
};

static bool draw_implicit(struct shape_input *input, struct diagnostics *diagnostics)
{
    struct implicit_shape shape = {0};
    struct implicit_curve curve = {.placement = TRANSFORM_IDENTITY};
    if (!shape_read_keys(input, &shape, diagnostics)) {
        return false;
    }
    if (!equation_text_parse(shape.equation, &curve.equation, diagnostics)) {
        diagnostics_locate(diagnostics, shape_place_of(input, "equation"));
        return false;
    }
    const size_t stroke_count = input->paths->strokes.count;
    const enum implicit_fault fault = paths_add_implicit(
        input->paths, &curve.equation, shape.window, 0, &input->scope->session->tracing_work);
    if (fault != IMPLICIT_FINE) {
        return FAIL_AT(diagnostics,
                       shape_place_of(input, fault == IMPLICIT_BAD_WINDOW ? "window" : "equation"),
                       "%s", implicit_fault_text(fault));
    }
    if (input->paths->strokes.count == stroke_count && !input->paths->failed) {
        warn_at(diagnostics, shape_place_of(input, "window"),
                "no branch of the curve lies in this window");
    }
    return check_tracing_work(input, diagnostics) && shape_set_equation(input, &curve, diagnostics);
}

const struct shape_kind curve_shapes[] = {
    {"bezier", bezier_keys, .draw = draw_bezier},
    {"spline", spline_keys, draw_spline, .takes_smoothing = true},
    {"nurbs", nurbs_keys, .draw = draw_nurbs},
    {"implicit", implicit_keys, .draw = draw_implicit},
    {0},
};
