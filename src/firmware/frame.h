/* Messages on a line that may lose or change bytes. A frame is a message and its CRC-32 between
 * two flag bytes, with flags and escapes inside it escaped, as in HDLC. With 16 bits, a long plot
 * on a bad cable would stand a real chance of taking a damaged frame for a good one. */
#ifndef FIRMWARE_FRAME_H
#define FIRMWARE_FRAME_H

#include "firmware/protocol.h"

enum {
    FRAME_CRC_BYTES = 4
};

/* The most bytes that a message of this length takes on the line. */
#define FRAME_CAPACITY(message_bytes) (2 * ((message_bytes) + FRAME_CRC_BYTES) + 2)

/* Returns the frame's length. */
uint8_t frame_encode(const uint8_t *message, uint8_t length, uint8_t *frame);

/* All zero is a valid start. */
struct frame_reader {
    uint8_t message[MESSAGE_CAPACITY_BYTES + FRAME_CRC_BYTES];
    uint8_t count;
    bool is_escaped;
    bool is_too_long;
    uint32_t crc;
};

/* Returns the length of `message` if this byte ends a sound frame, and otherwise 0. */
uint8_t frame_read(struct frame_reader *reader, uint8_t byte);

#endif
