#include "step/path.h"

#include "step/octants.h"
#include "step/run.h"

/* A control point with a small weight may lie far outside its curve. */
#define CONTROL_RANGE_STEPS 0x1p40

/* Weights further apart than this crowd a curve's turns into a sliver of its parameter. */
#define TAME_WEIGHT_RATIO 64

/* Products of six weights must not overflow. */
#define WIDEST_WEIGHT 1e40

/* The cosine of the widest angle, about 8 degrees, at which a join still counts as smooth. */
#define SMOOTH_JOIN_COSINE 0.99

static bool is_within(struct point point, double range)
{
    return fabs(point.x) < range && fabs(point.y) < range;
}

static inkstep_status check_bulges(struct path path, const struct transform *to_motors)
{
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        curve = curve_transformed(&curve, to_motors);
        const struct box bounds = curve_bounds(&curve);
        if (!is_within(bounds.min, TRACK_RANGE_STEPS) ||
            !is_within(bounds.max, TRACK_RANGE_STEPS)) {
            return INKSTEP_OUT_OF_RANGE;
        }
    }
    return INKSTEP_OK;
}

inkstep_status step_check_path(struct path path, const struct transform *to_motors)
{
    bool is_hull_in_range = true;
    for (size_t index = 0; index < path.count; index++) {
        const struct node *node = &path.nodes[index];
        const struct point at = transform_point(to_motors, node->at);
        if (!node_is_anchor(node) &&
            !(node->weight >= 1 / WIDEST_WEIGHT && node->weight <= WIDEST_WEIGHT)) {
            return INKSTEP_INVALID_ARGUMENT;
        }
        if (is_within(at, TRACK_RANGE_STEPS)) {
            continue;
        }
        if (!point_is_finite(at)) {
            return INKSTEP_INVALID_ARGUMENT;
        }
        if (node_is_anchor(node) || !is_within(at, CONTROL_RANGE_STEPS)) {
            return INKSTEP_OUT_OF_RANGE;
        }
        is_hull_in_range = false;
    }
    return is_hull_in_range ? INKSTEP_OK : check_bulges(path, to_motors);
}

static bool is_tame(const struct curve *curve)
{
    double lightest = 1;
    double heaviest = 1;
    for (int index = 1; index < curve->degree; index++) {
        lightest = lesser(lightest, curve->weights[index]);
        heaviest = greater(heaviest, curve->weights[index]);
    }
    return heaviest <= lightest * TAME_WEIGHT_RATIO;
}

/* The curve's end weights are 1. Each halving takes at least a root of the ratio of the weights,
 * so the recursion is shallow. */
static void step_curve(struct track *track, const struct curve *curve,
                       const struct followed *followed)
{
    struct curve before;
    struct curve rest = *curve;
    if (!is_tame(curve)) {
        curve_split(curve, 0.5, &before, &rest);
        before = curve_standardized(&before);
        rest = curve_standardized(&rest);
        step_curve(track, &before, followed);
        step_curve(track, &rest, followed);
        return;
    }
    double cuts[OCTANTS_MOST_CUTS];
    const int count = octants_find_cuts(curve, cuts);
    double done = 0;
    for (int index = 0; index < count; index++) {
        if (cuts[index] > done && cuts[index] < 1) {
            curve_split(&rest, (cuts[index] - done) / (1 - done), &before, &rest);
            run_step(track, &before, followed);
            done = cuts[index];
        }
    }
    run_step(track, &rest, followed);
}

static bool is_smooth_join(const struct curve *first, const struct curve *second)
{
    return first->degree > 1 && second->degree > 1 &&
           point_dot(curve_end_direction(first), curve_start_direction(second)) >=
               SMOOTH_JOIN_COSINE;
}

/* NULL if there is no equation, or its placement has flattened it. */
static const struct followed *follow(const struct implicit_curve *implicit,
                                     const struct transform *to_motors, struct followed *followed)
{
    if (implicit == NULL) {
        return NULL;
    }
    const struct transform placement = transform_then(implicit->placement, *to_motors);
    followed->equation = &implicit->equation;
    return transform_invert(&placement, &followed->from_motors) ? followed : NULL;
}

inkstep_status step_path(struct path path, const struct transform *to_motors,
                         const struct implicit_curve *implicit, inkstep_tick_sink sink, void *user)
{
    return step_path_tallied(path, to_motors, implicit, sink, user, &(struct step_tally){0});
}

inkstep_status step_path_tallied(struct path path, const struct transform *to_motors,
                                 const struct implicit_curve *implicit, inkstep_tick_sink sink,
                                 void *user, struct step_tally *tally)
{
    if (path.count == 0 || sink == NULL) {
        return INKSTEP_INVALID_ARGUMENT;
    }
    const inkstep_status status = step_check_path(path, to_motors);
    if (status != INKSTEP_OK) {
        return status;
    }
    struct followed storage;
    const struct followed *followed = follow(implicit, to_motors, &storage);
    struct track track;
    track_start(&track, transform_point(to_motors, path_start(path)), sink, user);
    track.tally = tally;
    struct curve previous = {0};
    struct curve curve;
    for (size_t cursor = 0; !track.is_stopped && path_next_curve(path, &cursor, &curve);) {
        track.is_pinned = track.is_pinned || !is_smooth_join(&previous, &curve);
        previous = curve;
        curve = curve_transformed(&curve, to_motors);
        if (curve.degree == 1) {
            run_step(&track, &curve, NULL);
        } else {
            step_curve(&track, &curve, followed);
        }
    }
    return track_finish(&track);
}
