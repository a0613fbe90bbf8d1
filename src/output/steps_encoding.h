/* Encodes the values of a .steps file. Each function returns the number of bytes that it made. */
#ifndef OUTPUT_STEPS_ENCODING_H
#define OUTPUT_STEPS_ENCODING_H

#include "output/steps_format.h"

enum {
    STEPS_NUMBER_CAPACITY = 10,
    STEPS_WORD_LENGTH = 8,
    STEPS_MOST_BYTES_PER_TICK = 16
};

size_t steps_encode_number(uint8_t bytes[STEPS_NUMBER_CAPACITY], uint64_t value);
size_t steps_encode_word(uint8_t bytes[STEPS_WORD_LENGTH], uint64_t word);

/* `bytes` needs STEPS_MOST_BYTES_PER_TICK for each tick, and a word more. The first interval counts
 * from `before_us`. */
size_t steps_encode_ticks(uint8_t *bytes, struct tick_model *model, uint64_t before_us,
                          const inkstep_tick *ticks, const uint64_t *times_us, size_t count);

#endif
