/* What GRBL and its relatives say: status reports, settings and the meaning of their codes. */
#ifndef DEVICE_DRIVER_GRBL_REPLIES_H
#define DEVICE_DRIVER_GRBL_REPLIES_H

#include "device/link/link.h"
#include "motion/kinematics.h"

enum grbl_state {
    GRBL_IDLE,
    GRBL_RUN,     /* also jogging */
    GRBL_BRAKING, /* on the way to a hold */
    GRBL_HELD,    /* also by the safety door */
    GRBL_HOMING,
    GRBL_ALARM,
    GRBL_CHECK,
    GRBL_SLEEP,
};

/* Lengths are in the controller's unit for reports. */
struct grbl_report {
    enum grbl_state state;
    bool has_machine_position; /* otherwise `position` is in work coordinates */
    struct position position;
    bool has_offset;
    struct position offset; /* of the work origin */
    size_t free_blocks;     /* 0 if it does not say */
};

/* Reads a status report of version 0.9 or 1.1 on top of the one before it, since the offset is
 * only sent now and then. False, with no change, for any other line. */
bool grbl_read_report(const char *line, struct grbl_report *report);

enum grbl_setting {
    GRBL_IDLE_DELAY = 1,

    GRBL_ARC_TOLERANCE = 12,
    GRBL_REPORT_INCHES = 13,
    GRBL_SOFT_LIMITS = 20,
    GRBL_HOMING_ENABLED = 22,
    GRBL_TOP_SPINDLE_SPEED = 30,
    GRBL_LASER_MODE = 32,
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

/* Warns of each setting that contradicts the profile. */
void grbl_check_settings(const struct grbl_settings *settings, const struct machine *machine,
                         struct diagnostics *diagnostics);

/* These take what follows "error:" or "ALARM:", which is already words in version 0.9. */
const char *grbl_error_text(const char *code);
const char *grbl_alarm_text(const char *code);

#endif
