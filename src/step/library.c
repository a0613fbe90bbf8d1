/* The curves of inkstep.h. Each is checked, built as a path and stepped. */
#include "geom/rational.h"
#include "step/path.h"

static struct point point_of(inkstep_point point)
{
    return (struct point){point.x, point.y};
}

/* Steps the first stroke if `status` is still good, and frees the paths. */
static inkstep_status step_built(inkstep_status status, struct paths *paths, inkstep_tick_sink sink,
                                 void *user)
{
    if (paths->failed) {
        status = INKSTEP_OUT_OF_MEMORY;
    }
    if (status == INKSTEP_OK) {
        status = step_path(paths_get(paths, 0), &TRANSFORM_IDENTITY, NULL, sink, user);
    }
    paths_free(paths);
    return status;
}

/* Needs no memory but the stack. */
static inkstep_status step_positive(const struct curve *curve, inkstep_tick_sink sink, void *user)
{
    const struct curve standard = curve_standardized(curve);
    struct node nodes[CURVE_MOST_POINTS];
    for (int index = 0; index <= curve->degree; index++) {
        const bool is_end = index == 0 || index == curve->degree;
        if (!(standard.weights[index] > 0)) {
            return INKSTEP_INVALID_ARGUMENT;
        }
        nodes[index] = (struct node){standard.points[index], is_end ? 0 : standard.weights[index]};
    }
    const struct path path = {nodes, (size_t)curve->degree + 1};
    return step_path(path, &TRANSFORM_IDENTITY, NULL, sink, user);
}

inkstep_status inkstep_step_bezier(const inkstep_point *points, const double *weights, size_t count,
                                   inkstep_tick_sink sink, void *user)
{
    if (points == NULL || count < 2 || count > CURVE_MOST_POINTS) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    struct curve curve = {.degree = (int)count - 1, .weights = {1, 1, 1, 1}};
    bool is_positive = true;
    for (size_t index = 0; index < count; index++) {
        curve.points[index] = point_of(points[index]);
        curve.weights[index] = weights != NULL ? weights[index] : 1;
        if (!point_is_finite(curve.points[index]) || !isfinite(curve.weights[index])) {
            return INKSTEP_INVALID_ARGUMENT;
        }
        is_positive = is_positive && curve.weights[index] > 0;
    }
    if (is_positive) {
        return step_positive(&curve, sink, user);
    }
    struct paths paths = {0};
    paths_move_to(&paths, curve.points[0]);
    return step_built(paths_rational_to(&paths, &curve) ? INKSTEP_OK : INKSTEP_POLE, &paths, sink,
                      user);
}
