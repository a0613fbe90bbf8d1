/* The numbered settings of GRBL and its relatives. */
#ifndef DEVICE_DRIVER_GRBL_SETTINGS_H
#define DEVICE_DRIVER_GRBL_SETTINGS_H

#include "base/diagnostics.h"
#include "model/machine.h"

enum grbl_setting {
    GRBL_IDLE_DELAY = 1,
    GRBL_JUNCTION_DEVIATION = 11,
    GRBL_ARC_TOLERANCE = 12,
    GRBL_REPORT_INCHES = 13,
    GRBL_SOFT_LIMITS = 20,
    GRBL_HOMING_ENABLED = 22,
    GRBL_HOMING_DIRECTIONS = 23, /* a bit for each axis that homes downward */
    GRBL_PULL_OFF = 27,
    GRBL_TOP_SPINDLE_SPEED = 30,
    GRBL_LASER_MODE = 32,
    GRBL_SLEEP_ENABLED = 62, /* grblHAL's */
    GRBL_STEPS_PER_MM = 100, /* these four are X's, followed by Y's and Z's */
    GRBL_TOP_RATE = 110,
    GRBL_ACCELERATION = 120,
    GRBL_TRAVEL = 130,
    GRBL_SETTING_COUNT = 133,
};

/* All zero is none. */
struct grbl_settings {
    bool is_known[GRBL_SETTING_COUNT];
    double values[GRBL_SETTING_COUNT];
};

/* Keeps a line such as "$110=500.000", and ignores others. */
void grbl_read_setting(const char *line, struct grbl_settings *settings);

static inline bool grbl_setting_has(const struct grbl_settings *settings, enum grbl_setting setting,
                                    unsigned bits)
{
    return ((unsigned)clamp(settings->values[setting], 0, UINT16_MAX) & bits) != 0;
}

/* Warns of each setting that contradicts the profile. */
void grbl_check_settings(const struct grbl_settings *settings, const struct machine *machine,
                         struct diagnostics *diagnostics);

#endif
