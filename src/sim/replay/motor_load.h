/* What a step stream asks of each motor. */
#ifndef SIM_REPLAY_MOTOR_LOAD_H
#define SIM_REPLAY_MOTOR_LOAD_H

#include "motion/ticks.h"

/* Rates and accelerations are differences of a motor's mean positions over intervals this long.
 * Shorter ones would show the jitter of single steps, and longer ones would miss short ramps. */
#define LOAD_INTERVAL_US 16000

struct motor_peaks {
    uint64_t steps;
    double rate_hz;
    double acceleration_steps_s2;
    uint64_t shortest_gap_us; /* between two steps; 0 if there are not two */
};

struct motor_meter {
    int64_t moved;       /* in the current interval, in steps */
    int64_t moved_us;    /* the sum of those steps' signed times until its end */
    int64_t carried_us;  /* the same for the interval before, since its start */
    int64_t last_change; /* of the mean position, times the interval */
    bool has_stepped;
    uint64_t last_step_us;
    uint64_t shortest_gap_us;
};

/* All zero is the start. */
struct motor_load {
    uint64_t interval_start_us;
    struct motor_meter meters[MOTOR_COUNT];
    struct motor_peaks peaks[MOTOR_COUNT];
};

/* Times must rise. */
void motor_load_add(struct motor_load *load, const inkstep_tick *ticks, const uint64_t *times_us,
                    size_t count);

/* Completes the peaks. */
void motor_load_finish(struct motor_load *load);

#endif
