/* Turns queued records into pulses, and brakes along the path when told to or when the records
 * are about to run out. */
#ifndef FIRMWARE_PLAYER_H
#define FIRMWARE_PLAYER_H

#include "firmware/protocol.h"
#include "firmware/pulses.h"

enum {
    QUEUE_BYTES = 1024 /* a power of two */
};

/* All zero is a valid start. */
struct player {
    /* For the board. */
    struct pulse_ring ring;
    uint16_t servo_us; /* 0: no pulses */
    bool powers_motors;

    /* What has been executed. */
    int32_t position[FIRMWARE_MOTORS];
    uint32_t beats;
    bool is_mid_plot; /* records have come since the last rest, so the pen may be down */

    /* The rest is private. */
    uint8_t queue[QUEUE_BYTES];
    uint16_t queue_in;
    uint16_t queue_out;
    uint32_t ticks_left; /* that are not yet in the ring */
    uint8_t retired;     /* the ring's pulses before this have been counted */
    uint32_t ring_counts;

    struct run run; /* its count is what is left of it */
    uint8_t choices;
    uint8_t choices_left;

    uint16_t allowance_ticks;
    uint16_t stretched_allowance; /* for which stretched_counts was worked out; 0 if none */
    uint16_t stretched_counts;
    bool is_braking;
    bool is_lifting;
};

uint16_t player_free_bytes(const struct player *player);

/* Queues whole records, for which there must be room. False, queueing none, if one is malformed. */
bool player_add(struct player *player, const uint8_t *records, uint8_t length);

/* Counts the pulses that have been played, and adds more. */
void player_work(struct player *player);

/* Comes to rest as soon as the acceleration allows, and then drops what is left. */
void player_brake(struct player *player);

/* Raises the pen, from rest and with nothing queued. Its ticks count as no beats. */
void player_lift(struct player *player, const struct rescue *rescue);

bool player_is_idle(const struct player *player);

/* Begins anew, from idle. */
void player_start(struct player *player, const struct start *start);

#endif
