/* What ticks do to motor positions. */
#ifndef MOTION_TICKS_H
#define MOTION_TICKS_H

#include <stdlib.h>

#include "base/diagnostics.h"
#include "inkstep.h"
#include "motion/kinematics.h"

enum {
    TICK_STEP_BITS = 0x07,
    TICK_BACKWARDS_SHIFT = 4
};

/* -1, 0 or 1. Motors count from 0. */
static inline int tick_motor_step(inkstep_tick tick, int motor)
{
    const int steps = (tick >> motor) & 1;
    return steps - 2 * (steps & (tick >> (TICK_BACKWARDS_SHIFT + motor)));
}

void motors_advance(struct motor_position *motors, const inkstep_tick *ticks, size_t count);

/* The ticks of a straight line. */
static inline uint64_t motors_line_ticks(struct motor_position from, struct motor_position to)
{
    long long most = 0;
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        const long long steps = llabs((long long)to.steps[motor] - from.steps[motor]);
        most = steps > most ? steps : most;
    }
    return (uint64_t)most;
}

/* False, with the reason, unless the core has succeeded. */
bool step_status_check(inkstep_status status, struct diagnostics *diagnostics);

#endif
