/* The state of a model of Marlin, for its parts. */
#ifndef DEVICE_VIRTUAL_MARLIN_MODEL_H
#define DEVICE_VIRTUAL_MARLIN_MODEL_H

#include "device/virtual/carriage.h"
#include "device/virtual/marlin/settings.h"
#include "program/gcode/interpreter.h"

enum {
    MARLIN_RECEIVE_BYTES = 128,
    MARLIN_COMMAND_BYTES = 96,
    MARLIN_COMMAND_SLOTS = 4
};

struct marlin_version {
    const char *name;
    bool is_first_series;
};

struct marlin_model {
    struct virtual_device device;
    const struct marlin_version *version;
    struct marlin_settings stored;
    struct marlin_settings settings; /* in force */
    bool is_halted;

    char received[MARLIN_RECEIVE_BYTES];
    size_t received_count;
    char line[MARLIN_COMMAND_BYTES];
    size_t line_length;
    bool is_in_comment;
    long last_number;
    char commands[MARLIN_COMMAND_SLOTS][MARLIN_COMMAND_BYTES]; /* the first is being executed */
    size_t command_count;

    bool is_executing;
    bool is_refused;
    bool is_probing;
    struct gcode_outcome outcome;
    size_t effect_index;
    size_t chord_index;
    double wait_end_s; /* 0 unless it is waiting */
    double busy_s;     /* when it next says so */

    /* The interpreter has the native position, the planner is behind that by any move too small to
     * queue, and the carriage, which counts the steps, by what switches have cut off. */
    struct gcode_state state;
    struct position planned_mm;
    struct carriage carriage;
    unsigned homed_axes;
    unsigned hit_axes; /* not yet reported */
    struct position hit_mm;
    double moved_s; /* when the motors last had work */
};

/* commands.c. The second is called until it returns true. */
void marlin_model_begin(struct marlin_model *model, const char *command);
bool marlin_model_continue(struct marlin_model *model, const char *command);
void marlin_model_set_spindle(struct marlin_model *model, double level);
void marlin_model_halt(struct virtual_device *device);

/* motion.c. The first is false while the planner is too full for the rest of the move. */
bool marlin_model_plan(struct marlin_model *model, const struct gcode_effect *effect);
/* False until the move has ended, at the plate or without it. */
bool marlin_model_probe(struct marlin_model *model, const struct gcode_effect *effect);
void marlin_model_move(struct marlin_model *model, double until_s);
void marlin_model_home(struct marlin_model *model, unsigned axes);
void marlin_model_stop(struct marlin_model *model);
/* Tells the interpreter, the planner and the step counters where they are. */
void marlin_model_place(struct marlin_model *model, struct position native_mm);
struct position marlin_model_counted_mm(const struct marlin_model *model);
unsigned marlin_model_closed_switches(const struct marlin_model *model);

/* reports.c */
void marlin_model_greet(struct marlin_model *model);
void marlin_model_report_firmware(struct marlin_model *model);
void marlin_model_report_position(struct marlin_model *model);
void marlin_model_report_limits(struct marlin_model *model);
void marlin_model_report_switches(struct marlin_model *model);
void marlin_model_report_settings(struct marlin_model *model);
void marlin_model_report_steps(struct marlin_model *model, const char *start);
void marlin_model_report_hit(struct marlin_model *model);

#endif
