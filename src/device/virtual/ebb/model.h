/* The state of a virtual EBB, shared by its command parser and its motion queue. */
#ifndef DEVICE_VIRTUAL_EBB_MODEL_H
#define DEVICE_VIRTUAL_EBB_MODEL_H

#include "device/virtual/ebb/axis.h"
#include "device/virtual/ebb/mechanics.h"
#include "device/virtual/ebb/usb.h"

enum {
    EBB_DEEPEST_FIFO = 32,
    EBB_LONGEST_LINE = 255,
    EBB_REPLY_CAPACITY = 1024,
    EBB_SLOTS = 32, /* of SL and QL, from 3.0 on */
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
    bool enables_second;
};

struct ebb_parser {
    size_t packet_index;
    char line[EBB_LONGEST_LINE + 1];
    size_t line_length;
    bool is_after_line_end;
    bool has_line;
    double ready_s; /* when it will have been parsed */
    char reply[EBB_REPLY_CAPACITY];
    size_t reply_length;
    const char *late_error; /* firmware 2 reports most errors at the end of the packet */
};

struct ebb_model {
    struct virtual_device device;
    const struct ebb_variant *variant;
    struct ebb_mechanics mechanics;
    struct usb_port usb; /* its timing may be set, and outlasts a restart */
    struct ebb_parser parser;
    bool has_future_syntax;

    struct ebb_order fifo[EBB_DEEPEST_FIFO];
    size_t fifo_count;
    size_t fifo_depth;
    bool is_executing;
    uint64_t wait_ticks;
    uint64_t clock_ticks;
    struct ebb_axis axes[EBB_AXES];
    int64_t counters[EBB_AXES];
    bool has_just_stepped;    /* the last order made steps */
    uint64_t dead_stop_count; /* times that the FIFO ran dry between two orders with steps */

    bool powers_on_moves;
    uint32_t servo_positions[2]; /* down, up */
    bool pen_is_up;
    bool button_is_held;
    bool button_was_held;
    bool limit_was_hit;
    int64_t limit_mask; /* of port B, where only the switch is modelled */
    int64_t limit_levels;
    int64_t supply; /* as last measured */
    double measured_s;
    int64_t least_supply;
    bool power_was_lost;
    int64_t node_count;
    uint8_t slots[EBB_SLOTS];
};

/* In commands.c. Carries out one command line and answers it. Returns false, having done nothing,
 * if it needs a place in the FIFO and there is none: the parser is then blocked. */
bool ebb_model_command(struct ebb_model *model, const char *line);
double ebb_model_parsing_s(const struct ebb_model *model, const char *line);

/* In parser.c. */
void ebb_model_parse(struct ebb_model *model);

/* In model.c. */
void ebb_model_say(struct ebb_model *model, const char *format, ...) PRINTF_LIKE(2, 3);
bool ebb_model_is_stepping(const struct ebb_model *model);
void ebb_model_execute(struct ebb_model *model, const struct ebb_order *order);
void ebb_model_halt(struct ebb_model *model);

#endif
