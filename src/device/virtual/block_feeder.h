/* Cuts a G-code move into the straight blocks that a controller queues. */
#ifndef DEVICE_VIRTUAL_BLOCK_FEEDER_H
#define DEVICE_VIRTUAL_BLOCK_FEEDER_H

#include "device/virtual/carriage.h"
#include "program/gcode/interpreter.h"

/* Queues the effect's chords from number *next on, while the carriage holds fewer than `capacity`
 * blocks. Once all are queued it returns true, and sets *next back to 0. */
static inline bool feed_blocks(struct carriage *carriage, size_t capacity,
                               const struct gcode_effect *effect, size_t chords, size_t *next)
{
    for (; *next < chords; (*next)++) {
        if (carriage->count >= capacity) {
            return false;
        }
        carriage_add(carriage, gcode_effect_point(effect, (double)(*next + 1) / (double)chords),
                     effect->move.feed_mm_s, effect->move.kind == MOVE_RAPID);
    }
    *next = 0;
    return true;
}

#endif
