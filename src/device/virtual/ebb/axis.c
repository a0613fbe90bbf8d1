#include "device/virtual/ebb/axis.h"

#include <stdlib.h>

#define TOP_BIT UINT32_C(0x80000000)

enum {
    COARSE_UP_TO_MS = 30,
    COARSE_MASK = 0xFFFF
};

struct ebb_axis_move ebb_steady_move(int32_t steps, uint32_t duration_ms, bool is_firmware_2)
{
    int64_t rate = (llabs(steps) << 31) / ((int64_t)duration_ms * EBB_TICKS_PER_MS);
    if (is_firmware_2 && duration_ms <= COARSE_UP_TO_MS) {
        rate &= ~(int64_t)COARSE_MASK;
    } else if (!is_firmware_2) {
        const float unit = (float)(TOP_BIT / (double)EBB_TICKS_PER_MS) / (float)duration_ms;
        rate = (int64_t)(float)(unit * (float)llabs(steps));
    }
    return (struct ebb_axis_move){.arithmetic = EBB_UNSIGNED_RATE, .rate = rate, .steps = steps};
}

void ebb_axis_start(struct ebb_axis *axis, struct ebb_axis_move move)
{
    axis->arithmetic = move.arithmetic;
    axis->direction = move.steps < 0 ? -1 : 1;
    axis->steps_left = (uint32_t)llabs(move.steps);
    const int sign = move.arithmetic == EBB_SIGNED_RATE ? axis->direction : 1;
    axis->acceleration = (int64_t)sign * move.acceleration;
    axis->rate = sign * move.rate - axis->acceleration / 2;
    if (move.clears) {
        const int64_t first_rate = axis->rate + axis->acceleration;
        const bool starts_backwards = first_rate < 0 || (first_rate == 0 && axis->acceleration < 0);
        axis->accumulator =
            move.arithmetic == EBB_SIGNED_RATE && starts_backwards ? TOP_BIT - 1 : 0;
    }
}

int ebb_axis_tick(struct ebb_axis *axis)
{
    if (axis->steps_left == 0) {
        return 0;
    }
    if (axis->acceleration != 0) {
        const uint32_t sum = (uint32_t)(axis->rate + axis->acceleration);
        axis->rate =
            axis->arithmetic == EBB_SIGNED_RATE ? (int64_t)(int32_t)sum : (int64_t)(sum % TOP_BIT);
    }
    axis->accumulator += (uint32_t)axis->rate;
    if (axis->accumulator < TOP_BIT) {
        return 0;
    }
    axis->accumulator -= TOP_BIT;
    axis->steps_left--;
    if (axis->arithmetic == EBB_SIGNED_RATE) {
        return axis->rate < 0 ? -1 : 1;
    }
    return axis->direction;
}

uint64_t ebb_axis_quiet_ticks(const struct ebb_axis *axis)
{
    if (axis->steps_left == 0 || (axis->rate == 0 && axis->acceleration == 0)) {
        return UINT64_MAX;
    }
    if (axis->acceleration != 0 || axis->rate < 0) {
        return 0;
    }
    return (TOP_BIT - 1 - axis->accumulator) / (uint32_t)axis->rate;
}

void ebb_axis_skip(struct ebb_axis *axis, uint64_t ticks)
{
    if (axis->steps_left > 0) {
        axis->accumulator += (uint32_t)(ticks * (uint64_t)axis->rate);
    }
}
