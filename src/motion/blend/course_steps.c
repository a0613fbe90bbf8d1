/* The course is sampled at even times, and the core steps the chords between the samples, whose
 * ends are not rounded. A moving average of the samples turns each jump in acceleration into a
 * ramp. */
#include "motion/blend/course_steps.h"

enum {
    TIMED_AT_ONCE = 64
};

struct walker {
    const struct course *course;
    const struct transform *to_motors;
    size_t next_leg;
    double leg_start_s;
    double leg_end_s;
    /* The leg, in steps, by powers of the parameter; and the parameter by powers of the time. */
    struct point terms[3];
    double rate;
    double half_rate_change;
};

struct chord {
    struct timed_tick_sink sink;
    double next_s;
    double interval_s;
    double latest_s;
};

static void enter_next_leg(struct walker *walker)
{
    const size_t leg = walker->next_leg++;
    const struct station *station = &walker->course->stations.items[leg];
    const struct point from = course_tangent(walker->course, leg);
    const struct point change = point_subtract(course_tangent(walker->course, leg + 1), from);
    walker->terms[0] = transform_point(walker->to_motors, course_place(walker->course, leg));
    walker->terms[1] = transform_vector(walker->to_motors, from);
    walker->terms[2] =
        transform_vector(walker->to_motors, point_scale(change, 0.5 / station->span));
    walker->rate = sqrt(station->rate_squared);
    walker->half_rate_change =
        (station[1].rate_squared - station->rate_squared) / (4 * station->span);
    walker->leg_start_s = walker->leg_end_s;
    walker->leg_end_s += station_leg_duration_s(station);
}

/* Times must not fall from call to call. */
static struct point walk_to(struct walker *walker, double time_s)
{
    while (time_s >= walker->leg_end_s && walker->next_leg + 1 < walker->course->stations.count) {
        enter_next_leg(walker);
    }
    const double since_s = lesser(time_s, walker->leg_end_s) - walker->leg_start_s;
    const double parameter = since_s * (walker->rate + walker->half_rate_change * since_s);
    const struct point slope =
        point_add(walker->terms[1], point_scale(walker->terms[2], parameter));
    return point_add(walker->terms[0], point_scale(slope, parameter));
}

static int time_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    struct chord *chord = user;
    double times_s[TIMED_AT_ONCE];
    for (size_t done = 0; done < count; done += TIMED_AT_ONCE) {
        const size_t taken = count - done < TIMED_AT_ONCE ? count - done : TIMED_AT_ONCE;
        for (size_t index = 0; index < taken; index++) {
            times_s[index] = lesser(chord->next_s, chord->latest_s);
            chord->next_s += chord->interval_s;
        }
        if (!chord->sink.accept(ticks + done, times_s, taken, chord->sink.user)) {
            return 1;
        }
    }
    return 0;
}

/* The busier motor steps on every tick, which is due as the chord passes midway between two steps.
 */
static inkstep_status step_chord(struct point from, struct point to, double start_s, double end_s,
                                 struct timed_tick_sink sink)
{
    const struct point first = {floor(from.x + 0.5), floor(from.y + 0.5)};
    const struct point steps = {fabs(floor(to.x + 0.5) - first.x),
                                fabs(floor(to.y + 0.5) - first.y)};
    if (steps.x + steps.y == 0) {
        return INKSTEP_OK;
    }
    const struct point change = point_subtract(to, from);
    const bool is_x = steps.x != steps.y ? steps.x > steps.y : fabs(change.x) > fabs(change.y);
    const double way = is_x ? change.x : change.y;
    const double midway = (is_x ? first.x - from.x : first.y - from.y) + copysign(0.5, way);
    const double per_step_s = (end_s - start_s) / way;
    struct chord chord = {sink, start_s + midway * per_step_s, fabs(per_step_s), end_s};
    return inkstep_step_line3((inkstep_point3){from.x, from.y, 0}, (inkstep_point3){to.x, to.y, 0},
                              time_ticks, &chord);
}

inkstep_status course_step(const struct course *course, const struct transform *to_motors,
                           struct timed_tick_sink sink)
{
    struct walker walker = {.course = course, .to_motors = to_motors};
    struct point from = transform_point(to_motors, course->stations.items[0].true_mm);
    struct point recent[COURSE_MOST_AVERAGED];
    for (uint32_t index = 0; index < COURSE_MOST_AVERAGED; index++) {
        recent[index] = from;
    }
    inkstep_status status = INKSTEP_OK;
    double start_s = 0;
    uint32_t oldest = 0;
    for (uint64_t sample = 1; status == INKSTEP_OK && start_s < course->duration_s; sample++) {
        const double end_s = lesser((double)sample * course->interval_s, course->duration_s);
        oldest = oldest + 1 < course->averaged_count ? oldest + 1 : 0;
        recent[oldest] = walk_to(&walker, end_s);
        struct point sum = {0, 0};
        for (uint32_t index = 0; index < course->averaged_count; index++) {
            sum = point_add(sum, recent[index]);
        }
        const struct point to =
            end_s < course->duration_s
                ? point_scale(sum, 1.0 / course->averaged_count)
                : transform_point(to_motors, ARRAY_LAST(&course->stations).true_mm);
        status = step_chord(from, to, start_s, end_s, sink);
        from = to;
        start_s = end_s;
    }
    return status;
}
