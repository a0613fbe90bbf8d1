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

/* Ticks within one interval. */
struct batch {
    const inkstep_tick *ticks;
    const uint64_t *times_us;
    size_t count;
    unsigned stepping; /* the bits that any tick has */
    unsigned always;   /* and that all have */
    uint64_t time_sum_us;
    uint64_t shortest_gap_us; /* between any two of its ticks */
};

static void note_step(struct motor_meter *meter, uint64_t time_us)
{
    const uint64_t gap_us = time_us - meter->last_step_us;
    if (meter->has_stepped && (meter->shortest_gap_us == 0 || gap_us < meter->shortest_gap_us)) {
        meter->shortest_gap_us = gap_us;
    }
    meter->has_stepped = true;
    meter->last_step_us = time_us;
}

/* Once the motor has had a gap as short as the batch's, only its first and last steps matter. */
static void measure_gaps(struct motor_meter *meter, int motor, const struct batch *batch)
{
    size_t last = batch->count - 1;
    while (tick_motor_step(batch->ticks[last], motor) == 0) {
        last--;
    }
    for (size_t index = 0; index <= last; index++) {
        if (tick_motor_step(batch->ticks[index], motor) != 0) {
            note_step(meter, batch->times_us[index]);
            if (meter->shortest_gap_us != 0 && meter->shortest_gap_us <= batch->shortest_gap_us) {
                break;
            }
        }
    }
    meter->last_step_us = batch->times_us[last];
}

static void add_to_motor(struct motor_load *load, int motor, const struct batch *batch)
{
    struct motor_meter *meter = &load->meters[motor];
    const uint64_t end_us = load->interval_start_us + LOAD_INTERVAL_US;
    const unsigned step_bit = 1U << motor;
    const unsigned back_bit = step_bit << TICK_BACKWARDS_SHIFT;
    int64_t steps = 0;
    int64_t moved = 0;
    int64_t moved_us = 0;
    if ((batch->always & step_bit) != 0 && ((batch->always ^ batch->stepping) & back_bit) == 0) {
        /* The busier motor mostly steps on every tick, and all one way. */
        const int64_t step = tick_motor_step(batch->ticks[0], motor);
        steps = (int64_t)batch->count;
        moved = step * steps;
        moved_us = step * (int64_t)(end_us * batch->count - batch->time_sum_us);
    } else {
        /* Without branches, since whether a motor steps is hard to predict. */
        for (size_t index = 0; index < batch->count; index++) {
            const unsigned bits = batch->ticks[index] & (step_bit | back_bit);
            const int64_t step = (bits == step_bit) - (bits == (step_bit | back_bit));
            steps += step & 1;
            moved += step;
            moved_us += step * (int64_t)(end_us - batch->times_us[index]);
        }
    }
    meter->moved += moved;
    meter->moved_us += moved_us;
    measure_gaps(meter, motor, batch);
    load->peaks[motor].steps += (uint64_t)steps;
    load->peaks[motor].shortest_gap_us = meter->shortest_gap_us;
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
        struct batch batch = {ticks + first, times_us + first, 1,         ticks[first],
                              ticks[first],  times_us[first],  UINT64_MAX};
        for (first++; first < count && times_us[first] - load->interval_start_us < LOAD_INTERVAL_US;
             first++) {
            const uint64_t gap_us = times_us[first] - times_us[first - 1];
            batch.shortest_gap_us = gap_us < batch.shortest_gap_us ? gap_us : batch.shortest_gap_us;
            batch.stepping |= ticks[first];
            batch.always &= ticks[first];
            batch.time_sum_us += times_us[first];
            batch.count++;
        }
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            if ((batch.stepping >> motor & 1) != 0) {
                add_to_motor(load, motor, &batch);
            }
        }
    }
}

void motor_load_finish(struct motor_load *load)
{
    for (int closed = 0; closed < SETTLING_INTERVALS; closed++) {
        close_interval(load);
    }
}
