/* The state of a virtual EBB, shared by its command parser and its motion queue. */
#ifndef DEVICE_VIRTUAL_EBB_MODEL_H
#define DEVICE_VIRTUAL_EBB_MODEL_H

#include "device/virtual/ebb/axis.h"
#include "device/virtual/steppers.h"

enum {
    EBB_AXES = 2,
    EBB_DEEPEST_FIFO = 32,
    EBB_INPUT_BYTES = 4096, /* stands for what USB holds back in the host */
};

struct ebb_variant {
    const char *version;
    bool is_firmware_2;
    bool is_from_2_8;       /* it queues EM, and knows QE */
    bool has_future_syntax; /* as an earlier program may have left it */
};

enum ebb_order_kind {
    ORDER_MOVE,
    ORDER_PEN,
    ORDER_ENABLE,
};

/* A command that waits in the FIFO. */
struct ebb_order {
    enum ebb_order_kind kind;
    struct ebb_axis_move moves[EBB_AXES];
    uint64_t wait_ticks;
    bool is_up;
    uint32_t pin;
    uint32_t servo_position;
    uint32_t mode;
};

struct ebb_model {
    struct virtual_device device;
    const struct ebb_variant *variant;
    struct steppers steppers;

    char input[EBB_INPUT_BYTES];
    size_t input_count;
    bool has_future_syntax;

    struct ebb_order fifo[EBB_DEEPEST_FIFO];
    size_t fifo_count;
    size_t fifo_depth;
    bool is_executing;
    uint64_t wait_ticks;
    uint64_t clock_ticks;
    struct ebb_axis axes[EBB_AXES];
    int64_t counters[EBB_AXES];

    uint32_t microsteps;
    bool powers_motors;
    bool powers_on_moves;
    uint32_t servo_positions[2]; /* down, up */
    bool pen_is_up;
    bool button_was_pressed;
    bool limit_was_hit;
};

/* Carries out one command line and answers it. Returns false, having done nothing, if it needs a
 * place in the FIFO and there is none: the parser is then blocked. */
bool ebb_model_command(struct ebb_model *model, const char *line);

/* In virtual_ebb.c. */
void ebb_model_execute(struct ebb_model *model, const struct ebb_order *order);
void ebb_model_halt(struct ebb_model *model);

#endif
