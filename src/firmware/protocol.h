/* The messages between inkstep and its raw-step firmware. docs/internals/firmware.md describes the
 * conversation. Numbers are little-endian. */
#ifndef FIRMWARE_PROTOCOL_H
#define FIRMWARE_PROTOCOL_H

#include <stdbool.h>
#include <stdint.h>

#define PROTOCOL_BAUD 115200UL
#define TIMER_COUNTS_PER_S 2000000UL
#define LONGEST_INTERVAL_COUNTS 60000U

enum {
    PROTOCOL_VERSION = 1,
    FIRMWARE_MOTORS = 3,
    FIRMWARE_STEP_BITS = 0x07,
    FIRMWARE_BACKWARDS_SHIFT = 4,
    SHORTEST_INTERVAL_COUNTS = 64, /* leaves the processor time for the serial line */
    SHORTEST_SERVO_US = 400,
    LONGEST_SERVO_US = 2600,
    SILENCE_LIMIT_MS = 2000,
};

/* The first byte of a frame. In the host's frames a 16-bit tag follows, which the next status
 * repeats. */
enum message_kind {
    MESSAGE_POLL = 1,
    MESSAGE_START = 2,   /* then a struct start */
    MESSAGE_RECORDS = 3, /* then a sequence number and whole records */
    MESSAGE_STOP = 4,
    MESSAGE_STATUS = 0x81, /* then a struct status */
};

enum {
    MESSAGE_HEADER_BYTES = 3,
    RECORDS_CAPACITY = 76, /* in one message */
    MESSAGE_CAPACITY_BYTES = MESSAGE_HEADER_BYTES + 1 + RECORDS_CAPACITY,
};

enum firmware_state {
    STATE_BOOTED,
    STATE_RUNNING,
    STATE_STOPPING,
    STATE_STOPPED,
};

enum stop_reason {
    STOP_BY_HOST,
    STOP_BY_SILENCE,
    STOP_BY_BUTTON,
    STOP_BY_BAD_RECORD,
};

/* How to raise the pen without the host. */
struct rescue {
    uint16_t servo_us;  /* 0 for no servo */
    int8_t z_direction; /* 1 or -1; 0 for no Z axis */
    int32_t z_steps;
    uint16_t z_interval_counts;
    uint16_t z_stop_ticks;
};

struct start {
    int32_t position[FIRMWARE_MOTORS];
    bool releases_motors; /* until the next tick */
    struct rescue rescue;
};

struct status {
    uint8_t version;
    uint16_t tag;
    enum firmware_state state;
    enum stop_reason reason;
    uint8_t next_sequence;
    uint16_t free_bytes;
    uint32_t beats; /* ticks, pen records and rest records executed since the start */
    int32_t position[FIRMWARE_MOTORS];
    uint8_t hold_presses; /* since booting */
};

enum {
    START_BYTES = 24,
    STATUS_BYTES = 25,
};

void start_encode(const struct start *start, uint8_t bytes[START_BYTES]);
struct start start_decode(const uint8_t bytes[START_BYTES]);
void status_encode(const struct status *status, uint8_t bytes[STATUS_BYTES]);
struct status status_decode(const uint8_t bytes[STATUS_BYTES]);

/* A record starts with one of these, or else with a tick and is then a run. */
enum record_kind {
    RECORD_PEN = 0x80,  /* then the servo's pulse in microseconds, or 0 to leave it */
    RECORD_REST = 0x81, /* the host means to send nothing more for now */
};

/* Evenly spaced ticks of two kinds. Within an octant a curve has no more kinds than that, so a
 * tick costs one bit. A run of the tick 0 only passes time. */
struct run {
    uint8_t ticks[2];
    uint8_t count;
    uint16_t interval_counts; /* before each tick */
    uint16_t stop_ticks;      /* how many ticks it takes to brake from this speed */
};

enum {
    PEN_RECORD_BYTES = 3,
    RUN_HEADER_BYTES = 7, /* then, if the two ticks differ, one bit each, lowest first */
    LONGEST_RUN = 240,
};

void run_encode(const struct run *run, uint8_t bytes[RUN_HEADER_BYTES]);
struct run run_decode(const uint8_t bytes[RUN_HEADER_BYTES]);

static inline uint8_t run_choice_bytes(const struct run *run)
{
    return run->ticks[0] == run->ticks[1] ? 0 : (uint8_t)((run->count + 7) / 8);
}

static inline uint16_t get_16(const uint8_t *bytes)
{
    return (uint16_t)((uint16_t)bytes[1] << 8 | bytes[0]);
}

static inline void put_16(uint8_t *bytes, uint16_t value)
{
    bytes[0] = (uint8_t)value;
    bytes[1] = (uint8_t)(value >> 8);
}

#endif
