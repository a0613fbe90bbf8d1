#include "sim/replay/motor_load.h"

/* After this many intervals without a step, every difference is zero. */
#define SETTLING_INTERVALS 4

static void close_interval(struct motor_load *load)
{
    const double interval_s = LOAD_INTERVAL_US * 1e-6;
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        struct motor_meter *meter = &load->meters[motor];
        struct motor_peaks *peaks = &load->peaks[motor];
        const int64_t change = meter->moved_us + meter->carried_us;
        const double to_rate = 1 / (LOAD_INTERVAL_US * interval_s);
        peaks->rate_hz = greater(peaks->rate_hz, fabs((double)change) * to_rate);
        peaks->acceleration_steps_s2 =
            greater(peaks->acceleration_steps_s2,
                    fabs((double)(change - meter->last_change)) * to_rate / interval_s);
        meter->last_change = change;
        meter->carried_us = meter->moved * LOAD_INTERVAL_US - meter->moved_us;
        meter->moved = meter->moved_us = 0;
    }
    load->interval_start_us += LOAD_INTERVAL_US;
}

static void add_to_motor(struct motor_load *load, int motor, const inkstep_tick *ticks,
                         const uint64_t *times_us, size_t count)
{
    struct motor_meter meter = load->meters[motor];
    struct motor_peaks *peaks = &load->peaks[motor];
    const uint64_t end_us = load->interval_start_us + LOAD_INTERVAL_US;
    uint64_t steps = peaks->steps;
    uint64_t shortest_us = steps > 1 ? peaks->shortest_gap_us : UINT64_MAX;
    /* Without branches, since whether a motor steps is hard to predict. */
    for (size_t index = 0; index < count; index++) {
        const int64_t step = tick_motor_step(ticks[index], motor);
        const uint64_t stepped = (uint64_t)step & 1;
        const uint64_t since_us = times_us[index] - meter.last_step_us;
        const uint64_t gap_us = since_us | ((stepped & (steps > 0)) - 1);
        shortest_us = gap_us < shortest_us ? gap_us : shortest_us;
        meter.last_step_us += since_us & (0 - stepped);
        meter.moved += step;
        meter.moved_us += step * (int64_t)(end_us - times_us[index]);
        steps += stepped;
    }
    load->meters[motor] = meter;
    peaks->steps = steps;
    peaks->shortest_gap_us = steps > 1 ? shortest_us : 0;
}

void motor_load_add(struct motor_load *load, const inkstep_tick *ticks, const uint64_t *times_us,
                    size_t count)
{
    for (size_t first = 0; first < count;) {
        for (int closed = 0; times_us[first] - load->interval_start_us >= LOAD_INTERVAL_US;
             closed++) {
            close_interval(load);
            if (closed == SETTLING_INTERVALS) {
                load->interval_start_us = times_us[first] - times_us[first] % LOAD_INTERVAL_US;
            }
        }
        size_t end = first;
        unsigned stepping = 0;
        for (; end < count && times_us[end] - load->interval_start_us < LOAD_INTERVAL_US; end++) {
            stepping |= ticks[end];
        }
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            if ((stepping >> motor & 1) != 0) {
                add_to_motor(load, motor, ticks + first, times_us + first, end - first);
            }
        }
        first = end;
    }
}

void motor_load_finish(struct motor_load *load)
{
    for (int closed = 0; closed < SETTLING_INTERVALS; closed++) {
        close_interval(load);
    }
}
