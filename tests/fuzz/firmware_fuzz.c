/* The input is a series of messages, each after its length. They are framed here, since a fuzzer
 * cannot guess a CRC; a length over the limit passes raw bytes instead. */
#include <stddef.h>
#include <stdlib.h>

#include "firmware/board.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void play(struct board *board, uint16_t *now_ms, int rounds)
{
    for (int round = 0; round < rounds; round++) {
        board_work(board, *now_ms += 7, 0);
        struct pulse_ring *ring = &board->player.ring;
        for (; pulse_is_waiting(ring); ring->played++) {
            if (ring->interval_counts[pulse_slot(ring->played)] < SHORTEST_INTERVAL_COUNTS) {
                abort();
            }
        }
        if (player_free_bytes(&board->player) > QUEUE_BYTES) {
            abort();
        }
        for (uint8_t byte = 0; board_take_output(board, &byte);) {
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct board board = {0};
    uint16_t now_ms = 0;
    for (size_t offset = 0; offset < size && offset + 1 + data[offset] <= size;) {
        uint8_t length = data[offset];
        const uint8_t *bytes = data + offset + 1;
        offset += 1 + (size_t)length;
        uint8_t frame[FRAME_CAPACITY(MESSAGE_CAPACITY_BYTES)];
        if (length <= MESSAGE_CAPACITY_BYTES) {
            length = frame_encode(bytes, length, frame);
            bytes = frame;
        }
        for (size_t index = 0; index < length; index++) {
            board_receive(&board, bytes[index]);
        }
        play(&board, &now_ms, 2);
    }
    play(&board, &now_ms, 300);
    return 0;
}
