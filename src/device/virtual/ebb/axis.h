/* One motor of an EBB: an accumulator that gains a rate 25,000 times a second, and steps when its
 * top bit comes on. */
#ifndef DEVICE_VIRTUAL_EBB_AXIS_H
#define DEVICE_VIRTUAL_EBB_AXIS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    EBB_TICKS_PER_MS = 25
};

enum ebb_arithmetic {
    EBB_UNSIGNED_RATE, /* SM everywhere, and LM before 3.0: the sign of the steps is the direction
                        */
    EBB_SIGNED_RATE,   /* LM from 3.0 on: the sign of the rate is */
};

struct ebb_axis_move {
    enum ebb_arithmetic arithmetic;
    int64_t rate;
    int32_t steps;
    int32_t acceleration;
    bool clears;
};

/* All zero is at rest. */
struct ebb_axis {
    enum ebb_arithmetic arithmetic;
    uint32_t accumulator; /* carries over from move to move */
    int64_t rate;
    int64_t acceleration;
    uint32_t steps_left;
    int direction;
};

/* What SM makes of a count and a time. Firmware 2 rounds the rate of a short move coarsely, and
 * firmware 3 works in single precision. */
struct ebb_axis_move ebb_steady_move(int32_t steps, uint32_t duration_ms, bool is_firmware_2);

void ebb_axis_start(struct ebb_axis *axis, struct ebb_axis_move move);

/* Returns the step that this tick makes: -1, 0 or 1. */
int ebb_axis_tick(struct ebb_axis *axis);

/* How many ticks will certainly make no step, and passing that many or fewer at once. */
uint64_t ebb_axis_quiet_ticks(const struct ebb_axis *axis);
void ebb_axis_skip(struct ebb_axis *axis, uint64_t ticks);

#endif
