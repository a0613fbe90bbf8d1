/* The numbered settings of a virtual GRBL, and what else it keeps without power. */
#ifndef DEVICE_VIRTUAL_GRBL_SETTINGS_H
#define DEVICE_VIRTUAL_GRBL_SETTINGS_H

#include "program/gcode/interpreter.h"

struct grbl_model;

/* By their numbers. One for X is followed by those for Y and Z. */
enum {
    SETTING_PULSE_US = 0,
    SETTING_IDLE_MS = 1,
    SETTING_REPORT = 10,
    SETTING_JUNCTION_MM = 11,
    SETTING_ARC_TOLERANCE_MM = 12,
    SETTING_INCHES = 13,
    SETTING_SOFT_LIMITS = 20,
    SETTING_HARD_LIMITS = 21,
    SETTING_HOMING = 22,
    SETTING_HOMES_DOWNWARD = 23,
    SETTING_LOCATE_MM_MIN = 24,
    SETTING_SEEK_MM_MIN = 25,
    SETTING_DEBOUNCE_MS = 26,
    SETTING_PULL_OFF_MM = 27,
    SETTING_MOST_S = 30,
    SETTING_LEAST_S = 31,
    SETTING_LASER = 32,
    SETTING_MAY_SLEEP = 62,
    SETTING_STEPS_PER_MM = 100,
    SETTING_TOP_MM_MIN = 110,
    SETTING_ACCELERATION_MM_S2 = 120,
    SETTING_TRAVEL_MM = 130,
    SETTING_FORGETS_G92 = 384,
    /* FluidNC has these under names alone. */
    SETTING_HOME_MM = 690,
    SETTING_MUST_HOME = 693,
    SETTING_COUNT
};

/* The bits of $22 on grblHAL. */
enum {
    HOMING_IS_ON = 1,
    HOMING_BY_AXIS = 2,
    HOMING_IS_REQUIRED = 4,
    HOMING_SETS_ORIGIN = 8,
    HOMING_MAY_BE_SKIPPED = 64,
    HOMING_OUTLASTS_RESET = 128
};

enum {
    IDLE_NEVER = 255,
    STARTUP_LINE_COUNT = 2,
    STARTUP_LINE_CAPACITY = 80
};

struct grbl_memory {
    double settings[SETTING_COUNT];
    struct position work_offsets_mm[GCODE_WORK_SYSTEMS];
    struct position stored_mm[2];
    struct position shift_mm; /* only grblHAL keeps its G92 */
    char startup_lines[STARTUP_LINE_COUNT][STARTUP_LINE_CAPACITY];
};

/* Stores the factory's settings. */
void grbl_model_restore_settings(struct grbl_model *model);

/* Stores what the builder of the device's machine would. */
void grbl_model_suit_machine(struct grbl_model *model);

/* The $30 and $31 that a servo's linkage was made for. */
void grbl_model_servo_range(const struct machine *machine, double *least_s, double *most_s);

/* Checks and stores a value, and puts it in force. Returns 0 or an error's number. */
int grbl_model_write_setting(struct grbl_model *model, double number, double value);

/* Splits "$NUMBER=VALUE" and writes it. Returns 0 or an error's number. */
int grbl_model_write_setting_line(struct grbl_model *model, const char *line);

/* False if $$ does not list it. */
bool grbl_model_lists_setting(const struct grbl_model *model, double number);
void grbl_model_show_setting(struct grbl_model *model, int number);
void grbl_model_list_settings(struct grbl_model *model);

#endif
