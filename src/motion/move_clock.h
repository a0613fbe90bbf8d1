/* Gives the ticks of one planned move their times.
 *
 * A tick is due when the planned motion has come as far along the move as the tick's position.
 * Projecting each position on the move would put the jitter of the staircase into the times. So
 * ticks are spaced evenly over short spans, as the move's direction predicts, and a span's end is
 * corrected only when the prediction is more than the staircase away from the projection. */
#ifndef MOTION_MOVE_CLOCK_H
#define MOTION_MOVE_CLOCK_H

#include "inkstep.h"
#include "motion/dynamics.h"
#include "motion/move.h"

enum {
    MOVE_CLOCK_LONGEST_SPAN = 64
};

struct move_clock {
    const struct dynamics *dynamics;
    struct move_shape shape;
    struct speed_profile profile;
    double start_s;
    double cruise_start_mm;
    double cruise_end_mm;
    double staircase_mm;
    double mean_spacing_mm;
    uint32_t span_ticks;
    uint64_t ticks_left;
    double distance_mm;            /* of the last timed tick */
    double spacing_mm;             /* predicted there */
    const struct s_curve *s_curve; /* if set, after the start, it takes the profile's place */
    double s_curve_start_mm;
    size_t s_curve_phase;
};

void move_clock_start(struct move_clock *clock, const struct dynamics *dynamics,
                      const struct move *move, uint64_t tick_count, double start_s);

/* How many ticks to time next; 0 when the move is done. */
size_t move_clock_next_span(const struct move_clock *clock);

/* Times a span, given where it ends. The times rise from *last_us, which is updated. Ticks beyond
 * the move's count are due at its end. */
void move_clock_time_span(struct move_clock *clock, struct motor_position end, size_t count,
                          uint64_t *times_us, uint64_t *last_us);

/* The time of a tick that is due at a time in the plot, and follows *last_us, which is updated. */
static inline uint64_t move_clock_tick_us(const struct dynamics *dynamics, double due_s,
                                          uint64_t *last_us)
{
    const uint64_t due_us = (uint64_t)(int64_t)(due_s * 1e6 + 0.5);
    const uint64_t earliest_us = *last_us + dynamics->shortest_interval_us;
    *last_us = due_us > earliest_us ? due_us : earliest_us;
    return *last_us;
}

#endif
