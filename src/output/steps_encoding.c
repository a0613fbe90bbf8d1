#include "output/steps_encoding.h"

#include <string.h>

size_t steps_encode_number(uint8_t bytes[STEPS_NUMBER_CAPACITY], uint64_t value)
{
    size_t length = 0;
    for (; value >= 0x80; value >>= 7) {
        bytes[length++] = (uint8_t)(value | 0x80);
    }
    bytes[length++] = (uint8_t)value;
    return length;
}

size_t steps_encode_word(uint8_t bytes[STEPS_WORD_LENGTH], uint64_t word)
{
    for (size_t index = 0; index < STEPS_WORD_LENGTH; index++) {
        bytes[index] = (uint8_t)(word >> 8 * index);
    }
    return STEPS_WORD_LENGTH;
}

/* The last `count` bits of `word` do not yet fill a byte. */
struct bit_queue {
    uint8_t *next;
    uint64_t word;
    uint32_t count;
};

/* Stores a whole word each time, which is faster than deciding byte by byte. */
static inline void put_bits(struct bit_queue *bits, uint64_t value, uint32_t count)
{
    bits->word = bits->word << count | value;
    bits->count += count;
    const uint64_t top = bits->word << (63 - bits->count) << 1;
    const uint8_t bytes[] = {(uint8_t)(top >> 56), (uint8_t)(top >> 48), (uint8_t)(top >> 40),
                             (uint8_t)(top >> 32), (uint8_t)(top >> 24), (uint8_t)(top >> 16),
                             (uint8_t)(top >> 8),  (uint8_t)top};
    memcpy(bits->next, bytes, sizeof bytes);
    bits->next += bits->count / 8;
    bits->count %= 8;
}

static inline void put_tick(struct bit_queue *bits, struct tick_model *model, inkstep_tick tick,
                            int64_t interval_us)
{
    if (tick == model->last || tick == model->other) {
        const uint32_t changes = tick != model->last;
        put_bits(bits, changes << 1, 1 + changes);
    } else {
        put_bits(bits, 3U << STEPS_TICK_BITS | tick, 2 + STEPS_TICK_BITS);
    }
    const uint32_t order = tick_model_order(model);
    const uint64_t code =
        fold_sign(interval_us - tick_model_interval(model)) + (UINT64_C(1) << order);
    put_bits(bits, 0, bit_length(code) - order - 1);
    put_bits(bits, code, bit_length(code));
    tick_model_learn(model, tick, interval_us);
}

size_t steps_encode_ticks(uint8_t *bytes, struct tick_model *model, uint64_t before_us,
                          const inkstep_tick *ticks, const uint64_t *times_us, size_t count)
{
    struct tick_model learnt = *model; /* a copy can stay in registers */
    struct bit_queue bits = {0};
    bits.next = bytes;
    for (size_t index = 0; index < count; index++) {
        put_tick(&bits, &learnt, ticks[index], (int64_t)(times_us[index] - before_us));
        before_us = times_us[index];
    }
    *model = learnt;
    return (size_t)(bits.next - bytes) + (bits.count > 0);
}
