#include "motion/move_clock.h"

#include "motion/s_curve.h"

/* How far along a move a position can be from its tick's due place by rounding alone. */
#define STAIRCASE_STEPS 0.55
/* However the path wavers, ticks keep this share of their mean spacing. */
#define LEAST_SPACING_SHARE 0.5
#define SHORTEST_SPAN 4.0
#define LONGEST_PLAIN_SPAN 32.0

void move_clock_start(struct move_clock *clock, const struct dynamics *dynamics,
                      const struct move *move, uint64_t tick_count, double start_s)
{
    const struct speed_profile *profile = &move->profile;
    *clock = (struct move_clock){.dynamics = dynamics,
                                 .shape = move_shape_of(move),
                                 .profile = *profile,
                                 .start_s = start_s,
                                 .span_ticks = (uint32_t)LONGEST_PLAIN_SPAN,
                                 .ticks_left = tick_count};
    const double length = clock->shape.length_mm;
    if (tick_count == 0 || !(profile->duration_s > 0)) {
        return;
    }
    const double peak_squared = profile->peak_mm_s * profile->peak_mm_s;
    const double ramp = 2 * profile->acceleration_mm_s2;
    clock->cruise_start_mm = (peak_squared - profile->entry_mm_s * profile->entry_mm_s) / ramp;
    clock->cruise_end_mm = length - (peak_squared - profile->exit_mm_s * profile->exit_mm_s) / ramp;
    clock->spacing_mm = clock->mean_spacing_mm = length / (double)tick_count;
    clock->staircase_mm = STAIRCASE_STEPS * clock->mean_spacing_mm;
    if (clock->shape.radius_mm > 0) {
        /* Even spacing over n ticks of a circle of r ticks is off by at most n^2 / (8 r) ticks. */
        clock->span_ticks = (uint32_t)clamp(sqrt(clock->shape.radius_mm / clock->spacing_mm / 2),
                                            SHORTEST_SPAN, LONGEST_PLAIN_SPAN);
        clock->spacing_mm =
            1 / dynamics_ticks_per_mm(dynamics, move_shape_at(&clock->shape, 0).direction);
    }
}

/* The last span takes the remainder, so that it is never too short to absorb a correction. */
size_t move_clock_next_span(const struct move_clock *clock)
{
    return clock->ticks_left < 2 * (uint64_t)clock->span_ticks ? (size_t)clock->ticks_left
                                                               : clock->span_ticks;
}

static double span_end_mm(struct move_clock *clock, struct motor_position end, size_t count)
{
    const double length = clock->shape.length_mm;
    double predicted = lesser(clock->distance_mm + (double)count * clock->spacing_mm, length);
    const struct move_station station = move_shape_at(&clock->shape, predicted / length);
    const struct position offset =
        position_subtract(motor_frame_position(&clock->dynamics->frame, end), station.position_mm);
    const double projected = predicted + position_dot(offset, station.direction);
    if (clock->shape.radius_mm > 0) {
        const double spacing = 1 / dynamics_ticks_per_mm(clock->dynamics, station.direction);
        predicted += (double)count * (spacing - clock->spacing_mm) / 2;
        clock->spacing_mm = spacing;
    }
    const double least_spacing = LEAST_SPACING_SHARE * clock->mean_spacing_mm;
    return clamp(clamp(predicted, projected - clock->staircase_mm, projected + clock->staircase_mm),
                 clock->distance_mm + (double)count * least_spacing,
                 length - (double)clock->ticks_left * least_spacing);
}

static inline double seconds_to_reach(const struct move_clock *clock, double distance_mm)
{
    const struct speed_profile *profile = &clock->profile;
    const double acceleration = profile->acceleration_mm_s2;
    const double entry = profile->entry_mm_s;
    const double exit = profile->exit_mm_s;
    if (distance_mm < clock->cruise_start_mm) {
        return (sqrt(entry * entry + 2 * acceleration * distance_mm) - entry) / acceleration;
    }
    if (distance_mm > clock->cruise_end_mm) {
        const double left_mm = greater(clock->shape.length_mm - distance_mm, 0);
        return profile->duration_s -
               (sqrt(exit * exit + 2 * acceleration * left_mm) - exit) / acceleration;
    }
    return (profile->peak_mm_s - entry) / acceleration +
           (distance_mm - clock->cruise_start_mm) / profile->peak_mm_s;
}

static void time_on_s_curve(struct move_clock *clock, double from_mm, double spacing_mm,
                            size_t count, uint64_t *times_us, uint64_t *last_us)
{
    for (size_t index = 0; index < count; index++) {
        const double distance_mm =
            clock->s_curve_start_mm + from_mm + (double)(index + 1) * spacing_mm;
        const double due_s = s_curve_time_s(clock->s_curve, distance_mm, &clock->s_curve_phase);
        times_us[index] = move_clock_tick_us(clock->dynamics, due_s, last_us);
    }
}

/* Each time is rounded from the time since the plot's start, so no error adds up. */
void move_clock_time_span(struct move_clock *clock, struct motor_position end, size_t count,
                          uint64_t *times_us, uint64_t *last_us)
{
    clock->ticks_left -= count < clock->ticks_left ? count : clock->ticks_left;
    const double from_mm = clock->distance_mm;
    const bool is_moving = clock->mean_spacing_mm > 0;
    const double to_mm = is_moving && clock->ticks_left > 0 ? span_end_mm(clock, end, count)
                                                            : clock->shape.length_mm;
    clock->distance_mm = to_mm;
    const double spacing_mm = (to_mm - from_mm) / (double)count;
    if (clock->s_curve != NULL) {
        time_on_s_curve(clock, from_mm, spacing_mm, count, times_us, last_us);
        return;
    }
    const bool is_even =
        !is_moving || (from_mm >= clock->cruise_start_mm && to_mm <= clock->cruise_end_mm);
    const double start_us = clock->start_s * 1e6 + 0.5;
    const double even_start_us = is_moving ? 1e6 * seconds_to_reach(clock, from_mm) : 0;
    const double even_interval_us = is_moving ? 1e6 * spacing_mm / clock->profile.peak_mm_s : 0;
    const uint64_t shortest_us = clock->dynamics->shortest_interval_us;
    uint64_t last = *last_us;
    for (int index = 1; index <= (int)count; index++) {
        const double offset_us = is_even
                                     ? even_start_us + index * even_interval_us
                                     : 1e6 * seconds_to_reach(clock, from_mm + index * spacing_mm);
        const uint64_t due = (uint64_t)(int64_t)(start_us + offset_us);
        last = due > last + shortest_us ? due : last + shortest_us;
        times_us[index - 1] = last;
    }
    *last_us = last;
}
