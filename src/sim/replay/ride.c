/* Acceleration and jerk are the second and third differences of the mean position in windows of
 * time. Such a difference is a mean of the true value, so it is within any limit that the motion
 * keeps. If the steps are up to d from that motion, it reads up to 4 d / t^2 or 8 d / t^3 more. */
#include "sim/replay/ride.h"

#include <string.h>

#include "motion/dynamics.h"
#include "motion/s_curve.h"
#include "motion/ticks.h"

#define ROUNDING_STEPS 0.75
/* The window is as short as keeps that allowance to these shares of the limit. */
#define ACCELERATION_ALLOWANCE 0.15
#define JERK_ALLOWANCE 0.25
/* Unblended steps follow the true curve, which is up to one junction deviation from the moves, and
 * those are another from a curve that keeps the limits. */
#define CORNER_DEVIATIONS 2.0

static double least_jerk_mm_s3(const struct machine *machine)
{
    const double draw = machine->draw.jerk_mm_s3;
    const double move = machine->move.jerk_mm_s3;
    return draw > 0 && move > 0 ? lesser(draw, move) : draw + move;
}

struct ride ride_start(const struct machine *machine, bool is_blended, struct findings *findings)
{
    struct ride ride = {
        .machine = machine, .to_machine = motor_frame_of(machine).to_machine, .findings = findings};
    const double jerk_mm_s3 = least_jerk_mm_s3(machine);
    if (!controller_is_host_planned(machine->controller) || !(is_blended || jerk_mm_s3 > 0)) {
        return ride;
    }
    ride.rounding_mm = ROUNDING_STEPS * transform_largest_scale(&ride.to_machine);
    const double window_s = jerk_mm_s3 > 0
                                ? cbrt(8 * ride.rounding_mm / (JERK_ALLOWANCE * jerk_mm_s3))
                                : sqrt(4 * ride.rounding_mm /
                                       (ACCELERATION_ALLOWANCE * machine->draw.acceleration_mm_s2));
    ride.window_us = ride.window_end_us = 1000 * (uint64_t)ceil(window_s * 1000);
    ride.window_s = (double)ride.window_us * 1e-6;
    return ride;
}

static void judge(struct ride *ride, enum ride_measure measure, struct point difference_mm)
{
    static const char *const names[] = {"acceleration", "jerk"};
    const int order = 2 + (int)measure;
    double value = point_length(difference_mm);
    double allowed = ride->allowed[0][measure];
    for (int window = 1; window <= order; window++) {
        value /= ride->window_s;
        allowed = greater(allowed, ride->allowed[window][measure]);
    }
    ride->peaks[measure] = greater(ride->peaks[measure], value);
    if (allowed > 0 && value > allowed && !ride->was_reported[measure]) {
        ride->was_reported[measure] = true;
        findings_add(ride->findings, FINDING_STEP_FAULT, 0,
                     "the %s reaches %.0f mm/s^%d after %.2f s, which is over the machine's limit",
                     names[measure], value, order, (double)ride->window_end_us * 1e-6);
    }
}

static void close_window(struct ride *ride)
{
    struct point *means = ride->means_mm;
    memmove(means + 1, means, (RIDE_WINDOWS - 1) * sizeof means[0]);
    means[0] = transform_vector(
        &ride->to_machine,
        point_add(ride->start_steps, point_scale(ride->lead_us, 1 / (double)ride->window_us)));
    const struct point outer = point_subtract(means[0], means[3]);
    const struct point inner = point_subtract(means[1], means[2]);
    judge(ride, RIDE_ACCELERATION, point_subtract(point_subtract(means[0], means[1]), inner));
    judge(ride, RIDE_JERK, point_subtract(outer, point_scale(inner, 3)));
    memmove(ride->allowed + 1, ride->allowed, (RIDE_WINDOWS - 1) * sizeof ride->allowed[0]);
    memset(ride->allowed[0], 0, sizeof ride->allowed[0]);
    ride->start_steps = ride->steps;
    ride->lead_us = (struct point){0, 0};
    ride->window_end_us += ride->window_us;
}

static void pass_time(struct ride *ride, uint64_t time_us)
{
    for (int closed = 0; time_us >= ride->window_end_us; closed++) {
        close_window(ride);
        if (closed == RIDE_WINDOWS && time_us >= ride->window_end_us) {
            ride->window_end_us +=
                (time_us - ride->window_end_us) / ride->window_us * ride->window_us;
        }
    }
}

static double or_unlimited(double limit)
{
    return limit > 0 ? limit : HUGE_VAL;
}

/* A file of steps does not say which are which, so they may do what any motion may. */
static void find_allowed(const struct ride *ride, const struct action *action,
                         double allowed[RIDE_MEASURES])
{
    const struct machine *machine = ride->machine;
    const bool is_course = action != NULL && action->course != NULL;
    const bool is_line = action != NULL && action->s_curve != NULL && action->s_curve->is_of_line &&
                         action->path.count <= 2;
    const bool is_rapid = is_line && action->moves[0].kind == MOVE_RAPID;
    const struct motion_limits *limits = is_rapid ? &machine->move : &machine->draw;
    const double squared_s = ride->window_s * ride->window_s;
    if (is_course || is_line) {
        allowed[RIDE_ACCELERATION] = limits->acceleration_mm_s2 + 4 * ride->rounding_mm / squared_s;
        allowed[RIDE_JERK] =
            or_unlimited(limits->jerk_mm_s3) + 8 * ride->rounding_mm / (squared_s * ride->window_s);
        return;
    }
    const double stray_mm =
        2 * ride->rounding_mm + CORNER_DEVIATIONS * machine->junction_deviation_mm;
    const bool may_be_rapid = action == NULL || action->path.count == 0;
    allowed[RIDE_ACCELERATION] = HUGE_VAL;
    allowed[RIDE_JERK] = greater(or_unlimited(machine->draw.jerk_mm_s3),
                                 may_be_rapid ? or_unlimited(machine->move.jerk_mm_s3) : 0) +
                         8 * stray_mm / (squared_s * ride->window_s);
}

void ride_add(struct ride *ride, const struct step_event *event)
{
    if (ride->window_us == 0) {
        return;
    }
    if (event->kind == STEP_END) {
        pass_time(ride, ride->window_end_us + RIDE_WINDOWS * ride->window_us);
    }
    if (event->kind != STEP_TICKS) {
        return;
    }
    double allowed[RIDE_MEASURES];
    find_allowed(ride, event->action, allowed);
    for (size_t index = 0; index < event->tick_count;) {
        pass_time(ride, event->tick_times_us[index]);
        int64_t steps[2] = {0, 0};
        int64_t lead_us[2] = {0, 0};
        for (; index < event->tick_count && event->tick_times_us[index] < ride->window_end_us;
             index++) {
            for (int motor = 0; motor < 2; motor++) {
                const int step = tick_motor_step(event->ticks[index], motor);
                steps[motor] += step;
                lead_us[motor] +=
                    step * (int64_t)(ride->window_end_us - event->tick_times_us[index]);
            }
        }
        ride->steps = point_add(ride->steps, (struct point){(double)steps[0], (double)steps[1]});
        ride->lead_us =
            point_add(ride->lead_us, (struct point){(double)lead_us[0], (double)lead_us[1]});
        for (int measure = 0; measure < RIDE_MEASURES; measure++) {
            ride->allowed[0][measure] = greater(ride->allowed[0][measure], allowed[measure]);
        }
    }
}
