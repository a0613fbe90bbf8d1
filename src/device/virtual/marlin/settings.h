/* What a model of Marlin starts with: the options of its build, and what G-code can change. */
#ifndef DEVICE_VIRTUAL_MARLIN_SETTINGS_H
#define DEVICE_VIRTUAL_MARLIN_SETTINGS_H

#include "motion/axes.h"

/* Plain data. Positions are native: those of G-code less any offset. */
struct marlin_settings {
    bool is_set;
    struct position steps_per_mm;   /* M92 */
    struct position home_offset_mm; /* M206 */
    double idle_s;                  /* M84 S; 0 keeps the motors on */
    bool clamps;                    /* M211 S */
    bool heeds_switches;            /* M120 and M121, or ENDSTOPS_ALWAYS_ON_DEFAULT */

    struct reach limits_mm; /* X_MIN_POS to Z_MAX_POS */
    double backoff_mm;      /* HOMING_BACKOFF_POST_MM, one number for all axes */
    bool needs_homing;      /* NO_MOTION_BEFORE_HOMING */
    bool has_no_offsets;    /* NO_WORKSPACE_OFFSETS */
    bool has_inches;        /* INCH_MODE_SUPPORT */
};

struct marlin_settings marlin_settings_for(const struct machine *machine);

/* Each returns false for a line that is no such setting. An option is written as in Marlin's
 * configuration, with or without "#define". */
bool marlin_settings_run(struct marlin_settings *settings, const char *command);
bool marlin_settings_define(struct marlin_settings *settings, const char *option);

/* Whether a command is a code such as "M84". */
bool marlin_command_is(const char *command, const char *code);

/* The axes that a command names, with a number or without. */
unsigned marlin_command_axes(const char *command);

#endif
