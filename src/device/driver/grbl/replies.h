/* What GRBL and its relatives say: status reports, offsets and the meaning of their codes. */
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
    char pins[8];           /* the letters of the inputs that are active */
};

/* Reads a status report of version 0.9 or 1.1 on top of the one before it, since the offset is
 * only sent now and then. False, with no change, for any other line. */
bool grbl_read_report(const char *line, struct grbl_report *report);

/* Reads a line of the answer to "$#" that starts with `label`, such as "[G92:". */
bool grbl_read_parameter(const char *line, const char *label, struct position *position);

/* These take what follows "error:" or "ALARM:", which is already words in version 0.9. */
const char *grbl_error_text(const char *code);
const char *grbl_alarm_text(const char *code);

#endif
