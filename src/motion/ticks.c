#include "motion/ticks.h"

#include <string.h>

#define EACH_BYTE UINT64_C(0x0101010101010101)

/* The number of bytes in which a bit is set: the product sums them in its top byte. */
static int32_t count_bit(uint64_t bytes, int bit)
{
    return (int32_t)((((bytes >> bit) & EACH_BYTE) * EACH_BYTE) >> 56);
}

void motors_advance(struct motor_position *motors, const inkstep_tick *ticks, size_t count)
{
    struct motor_position sum = *motors;
    size_t index = 0;
    for (uint64_t group = 0; index + sizeof group <= count; index += sizeof group) {
        memcpy(&group, ticks + index, sizeof group);
        const uint64_t backwards = group & (group >> TICK_BACKWARDS_SHIFT);
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            sum.steps[motor] += count_bit(group, motor) - 2 * count_bit(backwards, motor);
        }
    }
    for (; index < count; index++) {
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            sum.steps[motor] += tick_motor_step(ticks[index], motor);
        }
    }
    *motors = sum;
}

bool step_status_check(inkstep_status status, struct diagnostics *diagnostics)
{
    return status == INKSTEP_OK ||
           FAIL(diagnostics, "cannot step a path: %s", inkstep_status_text(status));
}
