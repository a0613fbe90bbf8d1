#include "device/driver/uno/records.h"

#include <string.h>

#include "motion/position.h"
#include "motion/ticks.h"

enum {
    COUNTS_PER_US = TIMER_COUNTS_PER_S / 1000000,
    /* A run has one speed, so this is how often the speed can change. */
    LONGEST_RUN_US = 8000,
    /* A wait is cut into pulses this long, since a stop cannot interrupt one. */
    WAIT_PULSE_COUNTS = 20000,
    /* What is left of a wait for the tick that ends it. */
    LEAD_COUNTS = 4000,
    /* No less than what dividing a wait into equal pulses can leave over. */
    NEGLIGIBLE_COUNTS = LONGEST_RUN,
    LONGEST_RECORD_BYTES = RUN_HEADER_BYTES + LONGEST_RUN / 8,
    Z_STEP_BIT = 1 << 2,
};

static uint16_t to_16_bits(double value)
{
    return (uint16_t)clamp(ceil(value), 0, UINT16_MAX);
}

/* At a speed v it takes v^2 / 2a to stop. */
static uint16_t count_stop_ticks(const struct machine *machine, const struct run *run,
                                 size_t second_count)
{
    const struct motor_frame frame = motor_frame_of(machine);
    struct motor_position steps = {{0}};
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        steps.steps[motor] =
            tick_motor_step(run->ticks[0], motor) * (run->count - (int)second_count) +
            tick_motor_step(run->ticks[1], motor) * (int)second_count;
    }
    const double tick_mm = position_length(motor_frame_position(&frame, steps)) / run->count;
    const double ticks_per_s = (double)TIMER_COUNTS_PER_S / run->interval_counts;
    const bool is_z_only = ((run->ticks[0] | run->ticks[1]) & TICK_STEP_BITS) == Z_STEP_BIT;
    const double acceleration_mm_s2 =
        is_z_only ? machine->pen.z.acceleration_mm_s2
                  : greater(machine->draw.acceleration_mm_s2, machine->move.acceleration_mm_s2);
    return to_16_bits(ticks_per_s * ticks_per_s * tick_mm / (2 * acceleration_mm_s2));
}

static bool reverses(inkstep_tick first, inkstep_tick second)
{
    const int both = first & second & TICK_STEP_BITS;
    return ((first ^ second) >> TICK_BACKWARDS_SHIFT & both) != 0;
}

/* A run ends at a reversal, which is planned slow and must not be averaged away. */
static bool continues_run(const struct run *run, inkstep_tick tick)
{
    return tick == run->ticks[0] || tick == run->ticks[1] ||
           (run->ticks[0] == run->ticks[1] && !reverses(run->ticks[0], tick));
}

static size_t write_run(struct record_writer *writer, const struct beat *beats, size_t count,
                        uint8_t *record)
{
    struct run run = {.ticks = {beats[0].tick, beats[0].tick}, .count = 1};
    int64_t counts = (int64_t)beats[0].delay_us * COUNTS_PER_US - writer->ahead_counts;
    size_t second_count = 0;
    uint8_t *choices = record + RUN_HEADER_BYTES;
    memset(choices, 0, LONGEST_RUN / 8);
    for (; run.count < count && run.count < LONGEST_RUN; run.count++) {
        const struct beat *beat = &beats[run.count];
        const int64_t longer_counts = counts + (int64_t)beat->delay_us * COUNTS_PER_US;
        if (beat->kind != BEAT_TICK || longer_counts > (int64_t)LONGEST_RUN_US * COUNTS_PER_US ||
            !continues_run(&run, beat->tick)) {
            break;
        }
        counts = longer_counts;
        if (beat->tick != run.ticks[0]) {
            run.ticks[1] = beat->tick;
            choices[run.count / 8] |= (uint8_t)(1 << run.count % 8);
            second_count++;
        }
    }
    const int64_t interval_counts = (counts + run.count / 2) / run.count;
    const bool is_too_fast = interval_counts < SHORTEST_INTERVAL_COUNTS;
    run.interval_counts = (uint16_t)(is_too_fast ? SHORTEST_INTERVAL_COUNTS : interval_counts);
    run.stop_ticks = count_stop_ticks(writer->feed->driver->machine, &run, second_count);
    /* Time lost to the firmware's top speed is not made up by rushing what follows. */
    writer->ahead_counts = is_too_fast ? 0 : interval_counts * run.count - counts;
    run_encode(&run, record);
    step_feed_take(writer->feed, run.count);
    writer->has_ticks = true;
    return RUN_HEADER_BYTES + (size_t)run_choice_bytes(&run);
}

static size_t write_wait(struct record_writer *writer, int64_t counts, uint8_t *record)
{
    const int64_t pulses = (counts + WAIT_PULSE_COUNTS - 1) / WAIT_PULSE_COUNTS;
    const struct run run = {.count = (uint8_t)(pulses < LONGEST_RUN ? pulses : LONGEST_RUN),
                            .interval_counts = (uint16_t)(counts / pulses)};
    writer->ahead_counts += (int64_t)run.count * run.interval_counts;
    run_encode(&run, record);
    return RUN_HEADER_BYTES;
}

static uint16_t servo_pulse_us(const struct machine *machine, double level)
{
    return machine->pen.lift == LIFT_SERVO ? to_16_bits(round(level)) : 0;
}

static size_t write_record(struct record_writer *writer, const struct beat *beats, size_t count,
                           uint8_t *record)
{
    const int64_t due_counts = (int64_t)beats[0].delay_us * COUNTS_PER_US - writer->ahead_counts;
    if (beats[0].kind == BEAT_TICK) {
        return due_counts > LONGEST_INTERVAL_COUNTS
                   ? write_wait(writer, due_counts - LEAD_COUNTS, record)
                   : write_run(writer, beats, count, record);
    }
    if (due_counts >= NEGLIGIBLE_COUNTS) {
        return write_wait(writer, due_counts, record);
    }
    writer->ahead_counts = 0;
    step_feed_take(writer->feed, 1);
    if (beats[0].kind == BEAT_REST) {
        record[0] = RECORD_REST;
        return 1;
    }
    record[0] = RECORD_PEN;
    put_16(record + 1, servo_pulse_us(writer->feed->driver->machine, (double)beats[0].level));
    return PEN_RECORD_BYTES;
}

size_t records_write(struct record_writer *writer, uint8_t *records, size_t capacity)
{
    size_t length = 0;
    while (length + LONGEST_RECORD_BYTES <= capacity) {
        size_t count = 0;
        const struct beat *beats = step_feed_peek(writer->feed, &count);
        if (count == 0) {
            break;
        }
        length += write_record(writer, beats, count, records + length);
    }
    return length;
}

struct rescue rescue_of(const struct machine *machine)
{
    const struct pen_lift *pen = &machine->pen;
    if (pen->lift != LIFT_Z) {
        return (struct rescue){.servo_us = servo_pulse_us(machine, pen->up)};
    }
    const struct motor_frame frame = motor_frame_of(machine);
    const uint8_t tick = Z_STEP_BIT;
    const double ticks_per_s = pen->z.speed_mm_s * frame.z_steps_per_mm;
    const double limit_per_s = machine->max_step_rate_hz > 0 ? machine->max_step_rate_hz : HUGE_VAL;
    const struct run run = {
        .ticks = {tick, tick},
        .count = 1,
        .interval_counts = to_16_bits(greater(TIMER_COUNTS_PER_S / lesser(ticks_per_s, limit_per_s),
                                              SHORTEST_INTERVAL_COUNTS))};
    return (struct rescue){
        .z_direction = pen->up > pen->down ? 1 : -1,
        .z_steps = motor_frame_round(&frame, (struct position){.z = pen->up}).steps[2],
        .z_interval_counts = run.interval_counts,
        .z_stop_ticks = count_stop_ticks(machine, &run, 0),
    };
}
