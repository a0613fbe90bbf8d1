#include "firmware/protocol.h"

static uint32_t get_32(const uint8_t *bytes)
{
    return (uint32_t)get_16(bytes + 2) << 16 | get_16(bytes);
}

static void put_32(uint8_t *bytes, uint32_t value)
{
    put_16(bytes, (uint16_t)value);
    put_16(bytes + 2, (uint16_t)(value >> 16));
}

static void get_position(const uint8_t *bytes, int32_t position[FIRMWARE_MOTORS])
{
    for (int motor = 0; motor < FIRMWARE_MOTORS; motor++, bytes += 4) {
        position[motor] = (int32_t)get_32(bytes);
    }
}

static void put_position(uint8_t *bytes, const int32_t position[FIRMWARE_MOTORS])
{
    for (int motor = 0; motor < FIRMWARE_MOTORS; motor++, bytes += 4) {
        put_32(bytes, (uint32_t)position[motor]);
    }
}

void start_encode(const struct start *start, uint8_t bytes[START_BYTES])
{
    put_position(bytes, start->position);
    bytes[12] = start->releases_motors;
    put_16(bytes + 13, start->rescue.servo_us);
    bytes[15] = (uint8_t)start->rescue.z_direction;
    put_32(bytes + 16, (uint32_t)start->rescue.z_steps);
    put_16(bytes + 20, start->rescue.z_interval_counts);
    put_16(bytes + 22, start->rescue.z_stop_ticks);
}

struct start start_decode(const uint8_t bytes[START_BYTES])
{
    struct start start = {
        .releases_motors = bytes[12] != 0,
        .rescue = {.servo_us = get_16(bytes + 13),
                   .z_direction = (int8_t)bytes[15],
                   .z_steps = (int32_t)get_32(bytes + 16),
                   .z_interval_counts = get_16(bytes + 20),
                   .z_stop_ticks = get_16(bytes + 22)},
    };
    get_position(bytes, start.position);
    return start;
}

void status_encode(const struct status *status, uint8_t bytes[STATUS_BYTES])
{
    bytes[0] = status->version;
    put_16(bytes + 1, status->tag);
    bytes[3] = (uint8_t)status->state;
    bytes[4] = (uint8_t)status->reason;
    bytes[5] = status->next_sequence;
    put_16(bytes + 6, status->free_bytes);
    put_32(bytes + 8, status->beats);
    put_position(bytes + 12, status->position);
    bytes[24] = status->hold_presses;
}

struct status status_decode(const uint8_t bytes[STATUS_BYTES])
{
    struct status status = {
        .version = bytes[0],
        .tag = get_16(bytes + 1),
        .state = (enum firmware_state)bytes[3],
        .reason = (enum stop_reason)bytes[4],
        .next_sequence = bytes[5],
        .free_bytes = get_16(bytes + 6),
        .beats = get_32(bytes + 8),
        .hold_presses = bytes[24],
    };
    get_position(bytes + 12, status.position);
    return status;
}

void run_encode(const struct run *run, uint8_t bytes[RUN_HEADER_BYTES])
{
    bytes[0] = run->ticks[0];
    bytes[1] = run->ticks[1];
    bytes[2] = run->count;
    put_16(bytes + 3, run->interval_counts);
    put_16(bytes + 5, run->stop_ticks);
}

struct run run_decode(const uint8_t bytes[RUN_HEADER_BYTES])
{
    return (struct run){{bytes[0], bytes[1]}, bytes[2], get_16(bytes + 3), get_16(bytes + 5)};
}
