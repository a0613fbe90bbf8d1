/* The state of a virtual GRBL, and the part of it that answers and reports. */
#ifndef DEVICE_VIRTUAL_GRBL_MODEL_H
#define DEVICE_VIRTUAL_GRBL_MODEL_H

#include "device/virtual/carriage.h"
#include "sim/gcode/interpreter.h"

#define GRBL_MODEL_ARC_TOLERANCE_MM 0.002

enum {
    GRBL_MODEL_LARGEST_BUFFER = 1024,
    GRBL_MODEL_LINE_CAPACITY = 256
};

enum {
    GRBL_MODEL_UNKNOWN_COMMAND = 3,
    GRBL_MODEL_NO_HOMING = 5,
    GRBL_MODEL_NOT_IDLE = 8,
    GRBL_MODEL_LOCKED = 9,
};

struct grbl_variant {
    const char *greeting;
    const char *build; /* the answer to $I */
    size_t buffer_bytes;
    size_t planner_blocks; /* that can be used */
    bool is_version_0_9;   /* errors in words, and other reports */
    bool joins_cr_lf;
    bool has_sticky_errors;
};

struct grbl_model {
    struct virtual_device device;
    const struct grbl_variant *variant;
    struct carriage carriage;
    struct gcode_state state;

    uint8_t buffer[GRBL_MODEL_LARGEST_BUFFER]; /* a ring */
    size_t buffer_first;
    size_t buffer_count;
    char line[GRBL_MODEL_LINE_CAPACITY];
    size_t line_length;
    uint8_t previous_byte;

    /* The line that is being executed. */
    bool is_executing;
    struct gcode_outcome outcome;
    size_t effect_index;
    size_t chord_index;
    bool is_waiting;
    double wait_left_s;

    bool is_locked;
    bool is_critical; /* deaf to all but a reset */
    bool is_asleep;
    bool is_checking;
    bool is_homing;
    bool is_storing;
    int sticky_error;
    size_t reports_until_offset;
};

void grbl_model_answer(struct grbl_model *model, int error);
void grbl_model_report(struct grbl_model *model);

/* Answers a $ command other than $H and $J. Returns 0 or an error's number. */
int grbl_model_system_command(struct grbl_model *model, const char *line);

#endif
