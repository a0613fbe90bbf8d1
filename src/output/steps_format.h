/* What the writer and the reader of .steps files agree on. Stored files depend on all of it. */
#ifndef OUTPUT_STEPS_FORMAT_H
#define OUTPUT_STEPS_FORMAT_H

#include "inkstep.h"

/* A transfer as text damages the first byte or the line end. */
#define STEPS_MAGIC "\x89STEPS\r\n"

enum {
    STEPS_MAGIC_LENGTH = 8,
    STEPS_VERSION = 1,
    STEPS_CHECKSUM_LENGTH = 8,
    STEPS_MOST_TICKS = 4096, /* in one record */
    STEPS_TICK_BITS = 7,
    STEPS_LONGEST_CODE = 53 /* in bits, after its zeros */
};

/* About 35 years. */
#define STEPS_LATEST_US (UINT64_C(1) << 50)

enum steps_record {
    RECORD_START = 1,
    RECORD_TICKS,
    RECORD_PEN_UP,
    RECORD_PEN_DOWN,
    RECORD_UP_LEVEL,
    RECORD_DOWN_LEVEL,
    RECORD_LAYER,
    RECORD_PAUSE,
    RECORD_SPINDLE,
    RECORD_END,
};

/* Maps 0, -1, 1, -2 ... to 0, 1, 2, 3 ... */
static inline uint64_t fold_sign(int64_t value)
{
    return (uint64_t)value << 1 ^ (0 - ((uint64_t)value >> 63));
}

static inline int64_t unfold_sign(uint64_t folded)
{
    return folded & 1 ? -(int64_t)(folded >> 1) - 1 : (int64_t)(folded >> 1);
}

static inline uint32_t bit_length(uint64_t value)
{
    return 64 - (uint32_t)__builtin_clzll(value | 1) - (value == 0);
}

/* Predicts ticks from those before. A path uses two directions at a time. The interval between
 * ticks stays the same at a steady speed, and goes on changing as it did in a ramp; whichever guess
 * has lately been better is used. All zero at the start of a file. */
struct tick_model {
    inkstep_tick last;
    inkstep_tick other; /* the latest that differed from `last` */
    int64_t interval_us;
    int64_t change_us;
    /* Running means of the bit lengths of each guess's errors, in 16ths of a bit. */
    uint32_t steady_cost;
    uint32_t ramp_cost;
};

static inline int64_t tick_model_interval(const struct tick_model *model)
{
    return model->interval_us + (model->ramp_cost < model->steady_cost ? model->change_us : 0);
}

/* The order of the Exp-Golomb code for the error. */
static inline uint32_t tick_model_order(const struct tick_model *model)
{
    return (model->ramp_cost < model->steady_cost ? model->ramp_cost : model->steady_cost) / 16;
}

static inline void tick_model_learn(struct tick_model *model, inkstep_tick tick,
                                    int64_t interval_us)
{
    model->other = tick != model->last ? model->last : model->other;
    model->last = tick;
    const int64_t change_us = interval_us - model->interval_us;
    model->steady_cost = (3 * model->steady_cost + 16 * bit_length(fold_sign(change_us))) / 4;
    model->ramp_cost =
        (3 * model->ramp_cost + 16 * bit_length(fold_sign(change_us - model->change_us))) / 4;
    model->interval_us = interval_us;
    model->change_us = change_us;
}

#endif
