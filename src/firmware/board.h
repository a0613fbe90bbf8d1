/* The firmware less its hardware: the conversation with the host, and when to stop. The Arduino
 * and the virtual device both run this. */
#ifndef FIRMWARE_BOARD_H
#define FIRMWARE_BOARD_H

#include "firmware/frame.h"
#include "firmware/player.h"

enum {
    BOARD_STATUS_INTERVAL_MS = 20
};

enum board_button {
    BUTTON_ABORT = 1,
    BUTTON_HOLD = 2,
    BUTTON_RESUME = 4,
};

/* All zero is a board that has just booted. */
struct board {
    struct player player;

    /* The rest is private. */
    enum firmware_state state;
    enum stop_reason reason;
    bool must_lift;
    struct rescue rescue;
    uint8_t next_sequence;
    uint16_t tag;
    uint16_t now_ms;
    uint16_t heard_ms;
    uint16_t reported_ms;
    bool owes_status;
    uint8_t sampled_buttons;
    uint8_t held_buttons;
    uint8_t hold_presses;
    struct frame_reader reader;
    uint8_t output[FRAME_CAPACITY(1 + STATUS_BYTES)];
    uint8_t output_count;
    uint8_t output_sent;
};

void board_receive(struct board *board, uint8_t byte);

/* Call this often: at least once in each pulse ring's worth of ticks. The clock may wrap.
 * `buttons` are those that are pressed. */
void board_work(struct board *board, uint16_t now_ms, uint8_t buttons);

/* Takes the next byte for the host, if there is one. */
bool board_take_output(struct board *board, uint8_t *byte);

/* Brakes and drops the queue. Unless the host asked for it, the pen is then raised. */
void board_stop(struct board *board, enum stop_reason reason);

#endif
