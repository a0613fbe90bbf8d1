/* The ring between the main loop, which works out ticks and their times, and the timer interrupt,
 * which only plays them. Each index is one byte and has one writer, so neither side needs a
 * lock. */
#ifndef FIRMWARE_PULSES_H
#define FIRMWARE_PULSES_H

#include <stdbool.h>
#include <stdint.h>

enum {
    PULSE_SLOTS = 64 /* a power of two, so that the indices can wrap by themselves */
};

struct pulse_ring {
    volatile uint8_t ticks[PULSE_SLOTS];
    volatile uint16_t interval_counts[PULSE_SLOTS]; /* before the tick */
    volatile uint8_t added;                         /* by the main loop */
    volatile uint8_t played;                        /* by the timer, once the pins have moved */
};

static inline uint8_t pulse_slot(uint8_t index)
{
    return index & (PULSE_SLOTS - 1);
}

static inline bool pulse_is_waiting(const struct pulse_ring *ring)
{
    return ring->played != ring->added;
}

#endif
