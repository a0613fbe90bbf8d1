/* The curves of inkstep.h. Each is checked, built as a path and stepped. */
#include <string.h>

#include "geom/nurbs.h"
#include "geom/rational.h"
#include "geom/smooth.h"
#include "geom/spline.h"
#include "step/path.h"
#include "step/track.h"

/* What cubics that stand for another curve may add: a cut corner leaves 0.012 of the 1.1 steps. */
#define NURBS_TOLERANCE_STEPS (1.0 / 128)
#define GUIDE_TOLERANCE_STEPS (1.0 / 64) /* the tracer aims at half of it */

static struct point point_of(inkstep_point point)
{
    return (struct point){point.x, point.y};
}

static inkstep_point public_point(struct point point)
{
    return (inkstep_point){point.x, point.y};
}

static struct transform transform_of(inkstep_frame frame)
{
    return (struct transform){point_of(frame.x_axis), point_of(frame.y_axis),
                              point_of(frame.center)};
}

/* The caller frees *copy, also after an error. */
static inkstep_status copy_points(const inkstep_point *points, size_t count, struct point **copy)
{
    *copy = NULL;
    if (points == NULL || count == 0) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    *copy = calloc(count, sizeof **copy);
    if (*copy == NULL) {
        return INKSTEP_OUT_OF_MEMORY;
    }
    for (size_t index = 0; index < count; index++) {
        (*copy)[index] = point_of(points[index]);
        if (!point_is_finite((*copy)[index])) {
            return INKSTEP_INVALID_ARGUMENT;
        }
    }
    return INKSTEP_OK;
}

/* These two use the one stroke that was built, if `status` is good, and free the paths. */
static inkstep_status step_built(inkstep_status status, struct paths *paths, inkstep_tick_sink sink,
                                 void *user)
{
    status = paths->failed ? INKSTEP_OUT_OF_MEMORY : status;
    if (status == INKSTEP_OK) {
        status = step_path(paths_get(paths, 0), &TRANSFORM_IDENTITY, NULL, sink, user);
    }
    paths_free(paths);
    return status;
}

static inkstep_status start_of_built(inkstep_status status, struct paths *paths,
                                     inkstep_point *start)
{
    status = start == NULL ? INKSTEP_INVALID_ARGUMENT : status;
    status = paths->failed ? INKSTEP_OUT_OF_MEMORY : status;
    if (status == INKSTEP_OK) {
        *start = public_point(path_start(paths_get(paths, 0)));
        status = step_check_path(paths_get(paths, 0), &TRANSFORM_IDENTITY);
    }
    paths_free(paths);
    return status;
}

inkstep_status inkstep_step_line(inkstep_point from, inkstep_point to, inkstep_tick_sink sink,
                                 void *user)
{
    const struct node nodes[2] = {{point_of(from), 0}, {point_of(to), 0}};
    return step_path((struct path){nodes, 2}, &TRANSFORM_IDENTITY, NULL, sink, user);
}

inkstep_frame inkstep_circle(inkstep_point center, double radius)
{
    return (inkstep_frame){center, {radius, 0}, {0, radius}};
}

inkstep_frame inkstep_ellipse(inkstep_point center, double x_radius, double y_radius,
                              double rotation_degrees)
{
    const struct arc arc =
        arc_ellipse(point_of(center), (struct point){x_radius, y_radius}, rotation_degrees);
    return (inkstep_frame){center, public_point(arc.frame.x_axis), public_point(arc.frame.y_axis)};
}

inkstep_frame inkstep_ellipse_in_rectangle(inkstep_point corner, inkstep_point opposite_corner)
{
    return (inkstep_frame){{(corner.x + opposite_corner.x) / 2, (corner.y + opposite_corner.y) / 2},
                           {fabs(opposite_corner.x - corner.x) / 2, 0},
                           {0, fabs(opposite_corner.y - corner.y) / 2}};
}

inkstep_point inkstep_ellipse_point(inkstep_frame ellipse, double angle_degrees)
{
    return public_point(arc_point(&(struct arc){transform_of(ellipse), 0, 360}, angle_degrees));
}

inkstep_status inkstep_step_ellipse(inkstep_frame ellipse, inkstep_tick_sink sink, void *user)
{
    return inkstep_step_arc(ellipse, 0, 360, sink, user);
}

inkstep_status inkstep_step_arc(inkstep_frame ellipse, double start_degrees, double sweep_degrees,
                                inkstep_tick_sink sink, void *user)
{
    if (!isfinite(start_degrees) || !(fabs(sweep_degrees) <= 360)) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    /* On a huge angle the parts of the sweep would be lost to rounding. */
    const double start = fabs(start_degrees) > 720 ? fmod(start_degrees, 360) : start_degrees;
    struct curve curves[ARC_MOST_CURVES];
    const size_t count =
        arc_curves(&(struct arc){transform_of(ellipse), start, sweep_degrees}, curves);
    struct node nodes[2 * ARC_MOST_CURVES + 1] = {{curves[0].points[0], 0}};
    for (size_t index = 0; index < count; index++) {
        nodes[2 * index + 1] = (struct node){curves[index].points[1], curves[index].weights[1]};
        nodes[2 * index + 2] = (struct node){curves[index].points[2], 0};
    }
    return step_path((struct path){nodes, 2 * count + 1}, &TRANSFORM_IDENTITY, NULL, sink, user);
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

static bool read_bezier(const inkstep_point *points, const double *weights, size_t count,
                        struct curve *curve)
{
    if (points == NULL || count < 2 || count > CURVE_MOST_POINTS) {
        return false;
    }
    *curve = (struct curve){.degree = (int)count - 1, .weights = {1, 1, 1, 1}};
    for (size_t index = 0; index < count; index++) {
        curve->points[index] = point_of(points[index]);
        curve->weights[index] = weights != NULL ? weights[index] : 1;
        if (!point_is_finite(curve->points[index]) || !isfinite(curve->weights[index])) {
            return false;
        }
    }
    return true;
}

static inkstep_status step_bezier(const struct curve *curve, inkstep_tick_sink sink, void *user)
{
    bool is_positive = true;
    for (int index = 0; index <= curve->degree; index++) {
        is_positive = is_positive && curve->weights[index] > 0;
    }
    if (is_positive) {
        return step_positive(curve, sink, user);
    }
    struct paths paths = {0};
    paths_move_to(&paths, curve->points[0]);
    const inkstep_status status = paths_rational_to(&paths, curve) ? INKSTEP_OK : INKSTEP_POLE;
    return step_built(status, &paths, sink, user);
}

inkstep_status inkstep_step_bezier(const inkstep_point *points, const double *weights, size_t count,
                                   inkstep_tick_sink sink, void *user)
{
    struct curve curve;
    return read_bezier(points, weights, count, &curve) ? step_bezier(&curve, sink, user)
                                                       : INKSTEP_INVALID_ARGUMENT;
}

inkstep_status inkstep_step_bezier_through(const inkstep_point *points, const double *weights,
                                           size_t count, inkstep_tick_sink sink, void *user)
{
    struct curve curve;
    return read_bezier(points, weights, count, &curve) && curve_pass_through(&curve)
               ? step_bezier(&curve, sink, user)
               : INKSTEP_INVALID_ARGUMENT;
}

static inkstep_status build_spline(const inkstep_spline *given, struct paths *paths)
{
    static const enum spline_ends ends[] = {[INKSTEP_ENDS_NATURAL] = SPLINE_NATURAL,
                                            [INKSTEP_ENDS_OPEN] = SPLINE_OPEN,
                                            [INKSTEP_ENDS_PERIODIC] = SPLINE_PERIODIC};
    static const enum spline_spacing spacings[] = {[INKSTEP_THROUGH_POINTS] = SPLINE_UNIFORM,
                                                   [INKSTEP_THROUGH_CENTRIPETAL] =
                                                       SPLINE_CENTRIPETAL,
                                                   [INKSTEP_THROUGH_CHORD] = SPLINE_CHORD};
    if (given == NULL || given->degree < 2 || given->degree > 3 ||
        (size_t)given->ends >= COUNT_OF(ends) || (size_t)given->role >= COUNT_OF(spacings)) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    struct point *points;
    inkstep_status status = copy_points(given->points, given->count, &points);
    const struct spline spline = {.points = points,
                                  .count = given->count,
                                  .degree = given->degree,
                                  .ends = ends[given->ends],
                                  .is_through = given->role != INKSTEP_CONTROL_POINTS,
                                  .spacing = spacings[given->role]};
    if (spline.count < spline_fewest_points(&spline)) {
        status = INKSTEP_INVALID_ARGUMENT;
    }
    if (status == INKSTEP_OK) {
        paths_add_spline(paths, &spline);
    }
    free(points);
    return status;
}

inkstep_status inkstep_step_spline(const inkstep_spline *spline, inkstep_tick_sink sink, void *user)
{
    struct paths paths = {0};
    return step_built(build_spline(spline, &paths), &paths, sink, user);
}

inkstep_status inkstep_spline_start(const inkstep_spline *spline, inkstep_point *start)
{
    struct paths paths = {0};
    return start_of_built(build_spline(spline, &paths), &paths, start);
}

static inkstep_status build_nurbs(const inkstep_nurbs *given, struct paths *paths)
{
    if (given == NULL) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    struct point *points;
    inkstep_status status = copy_points(given->points, given->count, &points);
    if (status == INKSTEP_OK) {
        const struct nurbs nurbs = {given->degree,  points,
                                    given->weights, given->count,
                                    given->knots,   given->count + (size_t)given->degree + 1};
        const enum nurbs_fault fault = paths_add_nurbs(paths, &nurbs, NURBS_TOLERANCE_STEPS);
        if (fault != NURBS_FINE || paths->strokes.count != 1) {
            status = fault == NURBS_POLE ? INKSTEP_POLE : INKSTEP_INVALID_ARGUMENT;
        }
    }
    free(points);
    return status;
}

inkstep_status inkstep_step_nurbs(const inkstep_nurbs *nurbs, inkstep_tick_sink sink, void *user)
{
    struct paths paths = {0};
    return step_built(build_nurbs(nurbs, &paths), &paths, sink, user);
}

inkstep_status inkstep_nurbs_start(const inkstep_nurbs *nurbs, inkstep_point *start)
{
    struct paths paths = {0};
    return start_of_built(build_nurbs(nurbs, &paths), &paths, start);
}

inkstep_status inkstep_smooth(inkstep_point *points, size_t count, int is_closed, double strength)
{
    if (!(strength >= 0 && strength <= SMOOTH_MOST_STRENGTH)) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    struct point *copy;
    inkstep_status status = copy_points(points, count, &copy);
    if (status == INKSTEP_OK && !smooth_points(copy, count, is_closed != 0, strength)) {
        status = INKSTEP_OUT_OF_MEMORY;
    }
    for (size_t index = 0; status == INKSTEP_OK && index < count; index++) {
        points[index] = public_point(copy[index]);
    }
    free(copy);
    return status;
}

static inkstep_status build_guides(const inkstep_implicit *given, const struct transform *to_motors,
                                   struct polynomial *equation, struct paths *paths)
{
    *equation = (struct polynomial){.degree = POLYNOMIAL_HIGHEST_DEGREE};
    memcpy(equation->terms, given->coefficients, sizeof equation->terms);
    for (int i = 0; i < POLYNOMIAL_SIZE; i++) {
        for (int j = POLYNOMIAL_SIZE - i; j < POLYNOMIAL_SIZE; j++) {
            if (equation->terms[i][j] != 0) {
                return INKSTEP_INVALID_ARGUMENT;
            }
        }
    }
    polynomial_trim(equation);
    const double tolerance = GUIDE_TOLERANCE_STEPS / transform_largest_scale(to_motors);
    if (!isnormal(tolerance) || !point_is_finite(to_motors->origin)) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    const struct box window = {point_of(given->window_min), point_of(given->window_max)};
    const enum implicit_fault fault = paths_add_implicit(paths, equation, window, tolerance, NULL);
    if (fault != IMPLICIT_FINE) {
        return fault == IMPLICIT_INSEPARABLE ? INKSTEP_INSEPARABLE : INKSTEP_INVALID_ARGUMENT;
    }
    inkstep_status status = paths->failed ? INKSTEP_OUT_OF_MEMORY : INKSTEP_OK;
    for (size_t index = 0; status == INKSTEP_OK && index < paths->strokes.count; index++) {
        status = step_check_path(paths_get(paths, index), to_motors);
    }
    return status;
}

inkstep_status inkstep_step_implicit(const inkstep_implicit *curve, inkstep_branch_sink on_branch,
                                     inkstep_tick_sink sink, void *user)
{
    if (curve == NULL || on_branch == NULL || sink == NULL) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    const struct transform to_motors = transform_of(curve->frame);
    struct implicit_curve implicit = {.placement = TRANSFORM_IDENTITY};
    struct paths paths = {0};
    inkstep_status status = build_guides(curve, &to_motors, &implicit.equation, &paths);
    for (size_t index = 0; status == INKSTEP_OK && index < paths.strokes.count; index++) {
        const struct path guide = paths_get(&paths, index);
        const struct cell start = cell_of(transform_point(&to_motors, path_start(guide)));
        status = on_branch(start.x, start.y, user) != 0
                     ? INKSTEP_STOPPED
                     : step_path(guide, &to_motors, &implicit, sink, user);
    }
    paths_free(&paths);
    return status;
}
