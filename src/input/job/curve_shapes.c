/* Shapes given by control points or by an equation. */
#include "input/job/shape_kind.h"

#include "geom/rational.h"

struct bezier {
    struct points points;
    struct numbers weights;
};

static const struct key bezier_keys[] = {
    {"points", read_points, offsetof(struct bezier, points), QUANTITY_LENGTH, .required = true},
    {"weights", read_numbers, .offset = offsetof(struct bezier, weights)},
    {0},
};

static bool add_bezier(struct shape_input *input, const struct bezier *bezier,
                       struct diagnostics *diagnostics)
{
    const size_t count = bezier->points.count;
    if (count < 2 || count > CURVE_MOST_POINTS) {
        return FAIL_AT(diagnostics, shape_place_of(input, "points"),
                       "\"bezier\" needs 2 to 4 points, not %zu", count);
    }
    if (bezier->weights.count != 0 && bezier->weights.count != count) {
        return FAIL_AT(diagnostics, shape_place_of(input, "weights"),
                       "%zu points need %zu weights, not %zu", count, count, bezier->weights.count);
    }
    struct curve curve = {.degree = (int)count - 1, .weights = {1, 1, 1, 1}};
    for (size_t index = 0; index < count; index++) {
        curve.points[index] = bezier->points.items[index];
        curve.weights[index] = bezier->weights.count != 0 ? bezier->weights.items[index] : 1;
    }
    paths_move_to(input->paths, curve.points[0]);
    return paths_rational_to(input->paths, &curve) ||
           FAIL_AT(diagnostics, shape_place_of(input, "weights"),
                   "these weights give the curve a pole, where it runs off to infinity");
}

static bool draw_bezier(struct shape_input *input, struct diagnostics *diagnostics)
{
    struct bezier bezier = {0};
    const bool is_drawn = shape_read_keys_or_first(input, &bezier, diagnostics) &&
                          add_bezier(input, &bezier, diagnostics);
    ARRAY_FREE(&bezier.points);
    ARRAY_FREE(&bezier.weights);
    return is_drawn;
}

const struct shape_kind curve_shapes[] = {
    {"bezier", bezier_keys, .draw = draw_bezier},
    {0},
};
