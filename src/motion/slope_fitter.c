#include "motion/slope_fitter.h"

#include "motion/move.h"

/* Of an arc's tolerance, the rest of which is for its height. */
#define ARC_PLAN_SHARE 0.7

enum {
    MOST_PART_MOVES = 512,
    MOST_MOVE_NODES = 4096
};

struct slope {
    struct fitter *fitter;
    const struct sloping_path *rest;
    double tolerance_mm;
};

static struct position true_position(const struct slope *slope, size_t node)
{
    return (struct position){slope->rest->path.nodes[node].at, slope->rest->heights_mm[node]};
}

static struct position step_position(const struct slope *slope, size_t node)
{
    const struct motor_frame *frame = &slope->fitter->frame;
    return motor_frame_position(frame, motor_frame_round(frame, true_position(slope, node)));
}

static double distance_squared(struct position first, struct position second)
{
    const struct position gap = position_subtract(first, second);
    return position_dot(gap, gap);
}

/* Each node is matched to a place on the line that is no earlier than that of the one before. */
static bool line_fits(const struct slope *slope, size_t last, const struct move *move)
{
    const struct position from = move->start_mm;
    const struct position run = position_subtract(move->end_mm, from);
    const double squared = position_dot(run, run);
    double fraction = 0;
    for (size_t node = 1; node < last; node++) {
        const struct position at = true_position(slope, node);
        const double along = position_dot(position_subtract(at, from), run);
        fraction = squared > 0 ? clamp(along / squared, fraction, 1) : 0;
        if (distance_squared(position_between(from, move->end_mm, fraction), at) >
            slope->tolerance_mm * slope->tolerance_mm) {
            return false;
        }
    }
    return true;
}

/* The nodes and the middles between them are matched to the helix by their share of the way. */
static bool helix_fits(const struct slope *slope, size_t last, const struct move *move)
{
    const struct node *nodes = slope->rest->path.nodes;
    const struct move_shape shape = move_shape_of(move);
    const double limit = slope->tolerance_mm * slope->tolerance_mm;
    double total_mm = 0;
    for (size_t node = 1; node <= last; node++) {
        total_mm += point_distance(nodes[node - 1].at, nodes[node].at);
    }
    double done_mm = 0;
    for (size_t node = 1; node <= last; node++) {
        const double half_mm = point_distance(nodes[node - 1].at, nodes[node].at) / 2;
        for (int half = 1; half <= (node < last ? 2 : 1); half++) {
            done_mm += half_mm;
            const struct position at = position_between(true_position(slope, node - 1),
                                                        true_position(slope, node), half / 2.0);
            if (distance_squared(move_shape_at(&shape, done_mm / total_mm).position_mm, at) >
                limit) {
                return false;
            }
        }
    }
    return true;
}

/* From the first node to `last`. The fitter has room for their knots. */
static bool fits(const struct slope *slope, size_t last, struct move *move)
{
    struct fitter *fitter = slope->fitter;
    *move = (struct move){.kind = MOVE_LINE,
                          .start_mm = step_position(slope, 0),
                          .end_mm = step_position(slope, last)};
    if (line_fits(slope, last, move)) {
        return true;
    }
    struct knot *knots = fitter->knots.items;
    for (size_t node = 0; node <= last; node++) {
        knots[node] = (struct knot){.true_mm = slope->rest->path.nodes[node].at, .tick = node};
    }
    knots[0].step_mm = move->start_mm.xy;
    knots[last].step_mm = move->end_mm.xy;
    struct fit_rules rules = fitter->rules;
    rules.tolerance_mm = ARC_PLAN_SHARE * slope->tolerance_mm;
    return fit_move(&rules, knots, knots + last, move) && move_is_arc(move) &&
           helix_fits(slope, last, move);
}

/* Doubles the reach while moves fit, and then halves the gap to the first that did not. */
static size_t longest_move(const struct slope *slope, struct move *move)
{
    const size_t count = slope->rest->path.count;
    size_t failed = count < MOST_MOVE_NODES ? count : MOST_MOVE_NODES;
    size_t reached = 1;
    bool has_failed = false;
    (void)fits(slope, reached, move);
    while (reached + 1 < failed) {
        const size_t further = 2 * reached < failed ? 2 * reached : failed - 1;
        const size_t trial = has_failed ? (reached + failed) / 2 : further;
        struct move longer;
        if (fits(slope, trial, &longer)) {
            reached = trial;
            *move = longer;
        } else {
            failed = trial;
            has_failed = true;
        }
    }
    return reached;
}

bool slope_fit_part(struct fitter *fitter, struct sloping_path *rest, double share)
{
    const struct slope slope = {fitter, rest, share * fitter->tolerance_mm};
    fitter->moves.count = 0;
    if (!ARRAY_RESERVE(&fitter->knots, MOST_MOVE_NODES)) {
        return false;
    }
    while (rest->path.count > 1 && fitter->moves.count < MOST_PART_MOVES) {
        struct move move;
        const size_t passed = longest_move(&slope, &move);
        if (distance_squared(move.start_mm, move.end_mm) > 0 && !ARRAY_PUSH(&fitter->moves, move)) {
            return false;
        }
        *rest = (struct sloping_path){{rest->path.nodes + passed, rest->path.count - passed},
                                      rest->heights_mm + passed};
    }
    return true;
}
