/* Braking needs no knowledge of the machine. Under a steady deceleration, speed squared falls in
 * step with the distance left, so a run that takes N ticks to stop from its planned speed may go
 * at sqrt(n / N) of that speed when only n are allowed. The allowance n is what is left in the
 * queue, or a count down once told to brake. It grows by one a tick at most, which is the same
 * ramp upwards when more records arrive. */
#include "firmware/player.h"

#include <math.h>
#include <string.h>

enum {
    /* Pulses in the ring can no longer be slowed, so it holds little time: 4 ms. */
    RING_TARGET_COUNTS = 8000,
    /* A square root takes as long as a whole tick at top speed. It is only taken again when the
     * allowance has changed by one part in this many. */
    STRETCH_STEPS = 32,
    Z_TICK = 1 << 2,
    TICK_BITS = FIRMWARE_STEP_BITS | FIRMWARE_STEP_BITS << FIRMWARE_BACKWARDS_SHIFT,
};

static uint16_t queued_bytes(const struct player *player)
{
    return (uint16_t)(player->queue_in - player->queue_out);
}

uint16_t player_free_bytes(const struct player *player)
{
    return (uint16_t)(QUEUE_BYTES - queued_bytes(player));
}

static uint8_t peek_byte(const struct player *player)
{
    return player->queue[player->queue_out % QUEUE_BYTES];
}

static uint8_t take_byte(struct player *player)
{
    return player->queue[player->queue_out++ % QUEUE_BYTES];
}

static void take_bytes(struct player *player, uint8_t *bytes, uint8_t count)
{
    for (uint8_t index = 0; index < count; index++) {
        bytes[index] = take_byte(player);
    }
}

static bool is_tick(uint8_t tick)
{
    return (tick & FIRMWARE_STEP_BITS) != 0 && (tick & ~TICK_BITS) == 0;
}

static bool is_servo_pulse(uint16_t pulse_us)
{
    return pulse_us >= SHORTEST_SERVO_US && pulse_us <= LONGEST_SERVO_US;
}

/* Returns the length of the first record and adds its ticks, or 0 if it is malformed. */
static uint8_t check_record(const uint8_t *record, uint8_t length, uint32_t *ticks)
{
    if (record[0] == RECORD_REST) {
        return 1;
    }
    if (record[0] == RECORD_PEN) {
        const bool is_sound = length >= PEN_RECORD_BYTES &&
                              (get_16(record + 1) == 0 || is_servo_pulse(get_16(record + 1)));
        return is_sound ? PEN_RECORD_BYTES : 0;
    }
    if (length < RUN_HEADER_BYTES) {
        return 0;
    }
    const struct run run = run_decode(record);
    const uint8_t size = (uint8_t)(RUN_HEADER_BYTES + run_choice_bytes(&run));
    const bool is_wait = run.ticks[0] == 0 && run.ticks[1] == 0;
    const bool is_sound = size <= length && run.count > 0 &&
                          run.interval_counts >= SHORTEST_INTERVAL_COUNTS &&
                          (is_wait || (is_tick(run.ticks[0]) && is_tick(run.ticks[1])));
    *ticks += is_wait ? 0 : run.count;
    return is_sound ? size : 0;
}

bool player_add(struct player *player, const uint8_t *records, uint8_t length)
{
    uint32_t ticks = 0;
    for (uint8_t offset = 0; offset < length;) {
        const uint8_t size = check_record(records + offset, (uint8_t)(length - offset), &ticks);
        if (size == 0) {
            return false;
        }
        offset = (uint8_t)(offset + size);
    }
    for (uint8_t index = 0; index < length; index++) {
        player->queue[player->queue_in++ % QUEUE_BYTES] = records[index];
    }
    player->ticks_left += ticks;
    player->is_mid_plot = true;
    return true;
}

static void count_step(int32_t *position, uint8_t shifted_tick)
{
    if ((shifted_tick & 1) != 0) {
        /* Unsigned, so that it wraps whatever position the host has set. */
        const bool is_backwards = (shifted_tick & 1 << FIRMWARE_BACKWARDS_SHIFT) != 0;
        *position = (int32_t)((uint32_t)*position + (is_backwards ? UINT32_MAX : 1));
    }
}

static void retire_pulses(struct player *player)
{
    for (const uint8_t played = player->ring.played; player->retired != played; player->retired++) {
        const uint8_t slot = pulse_slot(player->retired);
        const uint8_t tick = player->ring.ticks[slot];
        player->ring_counts -= player->ring.interval_counts[slot];
        count_step(&player->position[0], tick);
        count_step(&player->position[1], (uint8_t)(tick >> 1));
        count_step(&player->position[2], (uint8_t)(tick >> 2));
        if (tick != 0 && !player->is_lifting) {
            player->beats++;
        }
    }
}

static uint8_t pulses_in_ring(const struct player *player)
{
    return (uint8_t)(player->ring.added - player->retired);
}

static void drop_records(struct player *player)
{
    player->queue_out = player->queue_in;
    player->ticks_left = 0;
    player->run.count = 0;
    player->allowance_ticks = 0;
}

/* A pen or rest record waits until every tick before it has been played. */
static bool execute_mark(struct player *player)
{
    if (pulses_in_ring(player) > 0) {
        return false;
    }
    if (take_byte(player) == RECORD_PEN) {
        uint8_t pulse[2];
        take_bytes(player, pulse, sizeof pulse);
        player->servo_us = get_16(pulse) != 0 ? get_16(pulse) : player->servo_us;
    } else {
        player->is_mid_plot = queued_bytes(player) > 0;
    }
    player->beats++;
    return true;
}

static void begin_run(struct player *player, struct run run)
{
    player->run = run;
    player->choices_left = 0;
    player->stretched_allowance = 0;
}

/* False if there is no run to play yet. */
static bool find_run(struct player *player)
{
    if (player->is_lifting && player->ticks_left > 0) {
        player->run.count = 1;
        return true;
    }
    while (queued_bytes(player) > 0) {
        if (peek_byte(player) < RECORD_PEN) {
            uint8_t header[RUN_HEADER_BYTES];
            take_bytes(player, header, sizeof header);
            begin_run(player, run_decode(header));
            return true;
        }
        if (player->is_braking) {
            drop_records(player);
        } else if (!execute_mark(player)) {
            break;
        }
    }
    return false;
}

static uint8_t take_tick(struct player *player)
{
    const uint8_t *ticks = player->run.ticks;
    player->run.count--;
    if (ticks[0] == ticks[1]) {
        return ticks[0];
    }
    if (player->choices_left == 0) {
        player->choices = take_byte(player);
        player->choices_left = 8;
    }
    const uint8_t choice = player->choices & 1;
    player->choices >>= 1;
    player->choices_left--;
    return ticks[choice];
}

/* For the next tick; 0 once braking is over. */
static uint16_t next_allowance(const struct player *player)
{
    uint16_t allowance = player->allowance_ticks;
    if (player->is_braking) {
        allowance = allowance > 0 ? (uint16_t)(allowance - 1) : 0;
        allowance = allowance < player->run.stop_ticks ? allowance : player->run.stop_ticks;
    } else if (allowance < UINT16_MAX) {
        allowance++;
    }
    return allowance < player->ticks_left ? allowance : (uint16_t)player->ticks_left;
}

static uint16_t allowed_interval(struct player *player)
{
    const uint16_t allowance = player->allowance_ticks;
    if (allowance >= player->run.stop_ticks) {
        return player->run.interval_counts;
    }
    const uint16_t known = player->stretched_allowance;
    const uint16_t change = (uint16_t)(allowance > known ? allowance - known : known - allowance);
    if (change > known / STRETCH_STEPS) {
        const float counts = (float)player->run.interval_counts *
                             sqrtf((float)player->run.stop_ticks / (float)allowance);
        player->stretched_allowance = allowance;
        player->stretched_counts =
            counts < (float)LONGEST_INTERVAL_COUNTS ? (uint16_t)counts : LONGEST_INTERVAL_COUNTS;
    }
    return player->stretched_counts;
}

/* False if there is nothing to add. */
static bool add_pulse(struct player *player)
{
    if (player->run.count == 0 && !find_run(player)) {
        return false;
    }
    const bool is_wait = player->run.ticks[0] == 0;
    if (!is_wait) {
        player->allowance_ticks = next_allowance(player);
    }
    if (player->is_braking && (is_wait || player->allowance_ticks == 0)) {
        drop_records(player);
        return false;
    }
    const uint16_t interval_counts =
        is_wait ? player->run.interval_counts : allowed_interval(player);
    if (!is_wait) {
        player->ticks_left--;
        player->allowance_ticks = player->ticks_left > 0 ? player->allowance_ticks : 0;
        player->powers_motors = true;
    }
    const uint8_t slot = pulse_slot(player->ring.added);
    player->ring.ticks[slot] = take_tick(player);
    player->ring.interval_counts[slot] = interval_counts;
    player->ring_counts += interval_counts;
    player->ring.added++;
    return true;
}

void player_work(struct player *player)
{
    retire_pulses(player);
    while (pulses_in_ring(player) < PULSE_SLOTS &&
           (pulses_in_ring(player) < 2 || player->ring_counts < RING_TARGET_COUNTS) &&
           add_pulse(player)) {
    }
}

void player_brake(struct player *player)
{
    player->is_braking = true;
}

void player_lift(struct player *player, const struct rescue *rescue)
{
    player->is_braking = false;
    player->is_lifting = true;
    player->is_mid_plot = false;
    player->allowance_ticks = 0;
    if (is_servo_pulse(rescue->servo_us)) {
        player->servo_us = rescue->servo_us;
    }
    const bool is_backwards = rescue->z_direction < 0;
    const int32_t high = is_backwards ? player->position[2] : rescue->z_steps;
    const int32_t low = is_backwards ? rescue->z_steps : player->position[2];
    if (rescue->z_direction != 0 && high > low &&
        rescue->z_interval_counts >= SHORTEST_INTERVAL_COUNTS) {
        const uint8_t tick = is_backwards ? Z_TICK | Z_TICK << FIRMWARE_BACKWARDS_SHIFT : Z_TICK;
        begin_run(player,
                  (struct run){{tick, tick}, 0, rescue->z_interval_counts, rescue->z_stop_ticks});
        player->ticks_left = (uint32_t)high - (uint32_t)low;
    }
}

bool player_is_idle(const struct player *player)
{
    return pulses_in_ring(player) == 0 && player->run.count == 0 && player->ticks_left == 0 &&
           queued_bytes(player) == 0;
}

void player_start(struct player *player, const struct start *start)
{
    memcpy(player->position, start->position, sizeof player->position);
    player->beats = 0;
    player->allowance_ticks = 0;
    player->is_braking = player->is_lifting = false;
    player->powers_motors = player->powers_motors && !start->releases_motors;
}
