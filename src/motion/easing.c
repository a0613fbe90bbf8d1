#include "motion/easing.h"

#include "motion/move.h"

/* How far averaging may shift the pen along its path: a share of the junction deviation, but no
 * less than the steps hide. */
#define STRAY_SHARE 1.0
#define LEAST_STRAY_STEPS 0.5

static double ramp_for_s(const struct motion_limits *limits, double stray_mm)
{
    return limits->jerk_mm_s3 > 0 ? lesser(s_curve_ramp_s(limits->jerk_mm_s3, stray_mm),
                                           2 * limits->acceleration_mm_s2 / limits->jerk_mm_s3)
                                  : 0;
}

/* A jump from full acceleration to full braking is spread over the ramp. */
static void make_gentle(struct motion_limits *limits, double ramp_s)
{
    if (limits->jerk_mm_s3 > 0) {
        limits->acceleration_mm_s2 =
            lesser(limits->acceleration_mm_s2, limits->jerk_mm_s3 * ramp_s / 2);
    }
}

struct easing easing_for(const struct machine *machine)
{
    struct easing easing = {.gentle_machine = *machine, .dynamics = dynamics_of(machine)};
    if (controller_is_host_planned(machine->controller)) {
        const double stray_mm =
            greater(STRAY_SHARE * machine->junction_deviation_mm,
                    LEAST_STRAY_STEPS * transform_largest_scale(&easing.dynamics.frame.to_machine));
        easing.ramp_s =
            ramp_for_s(machine->draw.jerk_mm_s3 > 0 ? &machine->draw : &machine->move, stray_mm);
        make_gentle(&easing.gentle_machine.draw, easing.ramp_s);
        make_gentle(&easing.gentle_machine.move, easing.ramp_s);
    }
    return easing;
}

/* The arc that stands for the corner must fit within half of either move. */
double easing_junction_speed_squared(const struct move_limits *before,
                                     const struct move_limits *after)
{
    const double cosine = position_dot(before->exit_direction, after->entry_direction);
    if (cosine >= 1) {
        return HUGE_VAL;
    }
    return lesser(before->acceleration_mm_s2, after->acceleration_mm_s2) *
           lesser(before->length_mm, after->length_mm) / 2 *
           sqrt(greater(1 + cosine, 0) / (1 - cosine));
}

/* The Z axis has no limit of its own. */
static double jerk_of(const struct machine *machine, const struct move *move)
{
    if (!move_is_arc(move) && point_equal(move->start_mm.xy, move->end_mm.xy)) {
        return 0;
    }
    return move->kind == MOVE_RAPID ? machine->move.jerk_mm_s3 : machine->draw.jerk_mm_s3;
}

bool easing_start_run(struct easing *easing, const struct move *moves, size_t count, double start_s)
{
    const struct machine *machine = easing->dynamics.machine;
    const struct move *limited = NULL;
    size_t moving_count = 0;
    for (const struct move *move = moves; move < moves + count; move++) {
        moving_count += move->length_mm > 0;
        limited = jerk_of(machine, move) > 0 && move->length_mm > 0 ? move : limited;
    }
    easing->has_curve = limited != NULL;
    easing->curve.start_s = start_s;
    easing->distance_mm = 0;
    easing->phase = 0;
    if (limited == NULL) {
        return true;
    }
    if (moving_count > 1 || move_is_arc(limited)) {
        return s_curve_of_moves(&easing->curve, moves, count, easing->ramp_s);
    }
    const struct move_limits line = dynamics_move_limits(&easing->dynamics, limited);
    return s_curve_of_line(&easing->curve, line.length_mm,
                           &(struct motion_limits){line.top_speed_mm_s, line.acceleration_mm_s2,
                                                   jerk_of(machine, limited)});
}

void easing_time_action(struct easing *easing, struct action *action, struct move *moves)
{
    if (!easing->has_curve || action->move_count == 0) {
        return;
    }
    action->s_curve = &easing->curve;
    action->s_curve_start_mm = easing->distance_mm;
    double start_s = s_curve_time_s(&easing->curve, easing->distance_mm, &easing->phase);
    for (struct move *move = moves; move < moves + action->move_count; move++) {
        easing->distance_mm += move->length_mm;
        const double end_s = s_curve_time_s(&easing->curve, easing->distance_mm, &easing->phase);
        move->profile.duration_s = end_s - start_s;
        start_s = end_s;
    }
}

void easing_free(struct easing *easing)
{
    s_curve_free(&easing->curve);
}
