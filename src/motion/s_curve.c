#include "motion/s_curve.h"

/* A thousandth of the resolution of ticks. */
#define TIME_PRECISION_S 1e-9

enum {
    MOST_ITERATIONS = 60
};

/* Newton's method needs no library, whose last digit may depend on the processor. */
static double cube_root(double value)
{
    double root = greater(value, 1);
    for (double last = HUGE_VAL; root < last && value > 0;) {
        last = root;
        root = (2 * root + value / (root * root)) / 3;
    }
    return value > 0 ? root : 0;
}

double s_curve_ramp_s(double jerk_mm_s3, double stray_mm)
{
    return cube_root(48 * stray_mm / jerk_mm_s3);
}

static inline double phase_gain_mm(const struct phase *phase, double since_s)
{
    return since_s * (phase->speed_mm_s +
                      since_s * (phase->acceleration_mm_s2 / 2 + since_s * phase->jerk_mm_s3 / 6));
}

static inline double phase_speed_mm_s(const struct phase *phase, double since_s)
{
    return phase->speed_mm_s +
           since_s * (phase->acceleration_mm_s2 + since_s * phase->jerk_mm_s3 / 2);
}

static struct phase phase_after(const struct phase *phase, double since_s)
{
    return (struct phase){
        phase->start_s + since_s, phase->distance_mm + phase_gain_mm(phase, since_s),
        phase_speed_mm_s(phase, since_s), phase->acceleration_mm_s2 + since_s * phase->jerk_mm_s3,
        phase->jerk_mm_s3};
}

/* A rise from rest to a speed v takes v / a + a / j, and covers half of v times that. */
static double peak_speed_mm_s(double length_mm, const struct motion_limits *limits)
{
    const double knee_mm_s =
        limits->acceleration_mm_s2 * limits->acceleration_mm_s2 / limits->jerk_mm_s3;
    const double by_jerk_mm_s = cube_root(length_mm * length_mm * limits->jerk_mm_s3 / 4);
    return lesser(limits->speed_mm_s,
                  by_jerk_mm_s <= knee_mm_s
                      ? by_jerk_mm_s
                      : (sqrt(knee_mm_s * knee_mm_s + 4 * limits->acceleration_mm_s2 * length_mm) -
                         knee_mm_s) /
                            2);
}

bool s_curve_of_line(struct s_curve *curve, double length_mm, const struct motion_limits *limits)
{
    const double jerk = limits->jerk_mm_s3;
    const double peak_mm_s = peak_speed_mm_s(length_mm, limits);
    const double ramp_s = lesser(sqrt(peak_mm_s / jerk), limits->acceleration_mm_s2 / jerk);
    const double hold_s = greater(peak_mm_s / (jerk * ramp_s) - ramp_s, 0);
    const double cruise_s = greater(length_mm / peak_mm_s - 2 * ramp_s - hold_s, 0);
    const double durations_s[] = {ramp_s, hold_s, ramp_s, cruise_s, ramp_s, hold_s, ramp_s};
    const double jerks[] = {jerk, 0, -jerk, 0, -jerk, 0, jerk};
    if (!ARRAY_RESERVE(&curve->phases, COUNT_OF(jerks) + 1)) {
        return false;
    }
    struct phase phase = {0};
    curve->phases.count = 0;
    curve->is_of_line = true;
    for (size_t index = 0; index < COUNT_OF(jerks); index++) {
        phase.jerk_mm_s3 = jerks[index];
        if (index == COUNT_OF(jerks) / 2) {
            phase.acceleration_mm_s2 = 0;
        }
        curve->phases.items[curve->phases.count++] = phase;
        phase = phase_after(&phase, durations_s[index]);
    }
    curve->phases.items[curve->phases.count++] = (struct phase){phase.start_s, length_mm, 0, 0, 0};
    return true;
}

static bool add_trapezoid(struct phases *phases, const struct move *move, struct phase *end)
{
    const struct speed_profile *profile = &move->profile;
    const double acceleration = profile->acceleration_mm_s2;
    const double rise_s = (profile->peak_mm_s - profile->entry_mm_s) / acceleration;
    const double fall_s = (profile->peak_mm_s - profile->exit_mm_s) / acceleration;
    const double durations_s[] = {rise_s, profile->duration_s - rise_s - fall_s, fall_s};
    struct phase phase = {end->start_s, end->distance_mm, profile->entry_mm_s, 0, 0};
    for (int index = 0; index < 3; index++) {
        phase.acceleration_mm_s2 = (1 - index) * acceleration;
        if (durations_s[index] > TIME_PRECISION_S) {
            if (!ARRAY_PUSH(phases, phase)) {
                return false;
            }
            phase = phase_after(&phase, durations_s[index]);
        }
    }
    *end = (struct phase){phase.start_s, end->distance_mm + move->length_mm, 0, 0, 0};
    return true;
}

/* The average of the trapezoids over the `ramp_s` before a time, which starts in `tail` and ends in
 * `head`. It is worked out afresh each time, since rounding errors in acceleration would add up. */
static struct phase average(const struct phase *tail, const struct phase *head, double time_s,
                            double ramp_s)
{
    const struct phase first = phase_after(tail, time_s - ramp_s - tail->start_s);
    const struct phase last = phase_after(head, time_s - head->start_s);
    double area = 0;
    for (const struct phase *phase = tail; phase <= head; phase++) {
        const struct phase *from = phase == tail ? &first : phase;
        const double span_s = (phase == head ? time_s : phase[1].start_s) - from->start_s;
        area += span_s * (from->distance_mm - first.distance_mm +
                          span_s * (from->speed_mm_s / 2 + span_s * from->acceleration_mm_s2 / 6));
    }
    return (struct phase){time_s, first.distance_mm + area / ramp_s,
                          (last.distance_mm - first.distance_mm) / ramp_s,
                          (last.speed_mm_s - first.speed_mm_s) / ramp_s,
                          (last.acceleration_mm_s2 - first.acceleration_mm_s2) / ramp_s};
}

bool s_curve_of_moves(struct s_curve *curve, const struct move *moves, size_t count, double ramp_s)
{
    struct phases *trapezoids = &curve->trapezoids;
    struct phase end = {0};
    trapezoids->count = curve->phases.count = 0;
    curve->is_of_line = false;
    bool has_room = ARRAY_PUSH(trapezoids, (struct phase){.start_s = -ramp_s});
    for (size_t index = 0; has_room && index < count; index++) {
        has_room = !(moves[index].length_mm > 0) || add_trapezoid(trapezoids, &moves[index], &end);
    }
    if (!has_room || !ARRAY_PUSH(trapezoids, end) ||
        !ARRAY_RESERVE(&curve->phases, 2 * trapezoids->count)) {
        return false;
    }
    const struct phase *const last = &ARRAY_LAST(trapezoids);
    const struct phase *head = trapezoids->items;
    for (const struct phase *tail = head; tail < last;) {
        const bool is_head = head < last && head[1].start_s <= tail[1].start_s + ramp_s;
        const double time_s = is_head ? (++head)->start_s : (++tail)->start_s + ramp_s;
        curve->phases.items[curve->phases.count++] = average(tail, head, time_s, ramp_s);
    }
    return true;
}

/* Newton's method, within bounds that it narrows. */
static double time_within_s(const struct phase *phase, double gain_mm)
{
    if (phase->jerk_mm_s3 == 0 && phase->acceleration_mm_s2 == 0 && phase->speed_mm_s > 0) {
        return gain_mm / phase->speed_mm_s;
    }
    double earliest_s = 0;
    double latest_s = phase[1].start_s - phase->start_s;
    double since_s = latest_s * gain_mm / (phase[1].distance_mm - phase->distance_mm);
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        const double excess_mm = phase_gain_mm(phase, since_s) - gain_mm;
        const double next_s = since_s - excess_mm / phase_speed_mm_s(phase, since_s);
        if (excess_mm == 0 || fabs(next_s - since_s) < TIME_PRECISION_S) {
            break;
        }
        *(excess_mm > 0 ? &latest_s : &earliest_s) = since_s;
        since_s = next_s > earliest_s && next_s < latest_s ? next_s : (earliest_s + latest_s) / 2;
    }
    return since_s;
}

double s_curve_time_s(const struct s_curve *curve, double distance_mm, size_t *phase)
{
    const struct phase *phases = curve->phases.items;
    if (!(distance_mm > 0)) {
        return curve->start_s;
    }
    *phase = *phase < curve->phases.count ? *phase : 0;
    while (*phase > 0 && phases[*phase].distance_mm > distance_mm) {
        --*phase;
    }
    while (*phase + 1 < curve->phases.count && phases[*phase + 1].distance_mm <= distance_mm) {
        ++*phase;
    }
    const struct phase *found = &phases[*phase];
    const bool is_last = *phase + 1 == curve->phases.count;
    return curve->start_s + found->start_s +
           (is_last ? 0 : time_within_s(found, distance_mm - found->distance_mm));
}

void s_curve_free(struct s_curve *curve)
{
    ARRAY_FREE(&curve->phases);
    ARRAY_FREE(&curve->trapezoids);
}
