/* The answers to "$I", "$G" and "$#". */
#ifndef DEVICE_DRIVER_GRBL_ANSWERS_H
#define DEVICE_DRIVER_GRBL_ANSWERS_H

#include <stddef.h>

#include "device/driver/facts.h"

enum {
    GRBL_FIRST_WORK_SYSTEM = 54
};

enum grbl_family {
    GRBL_PLAIN,
    GRBL_VERSION_0_9,
    GRBL_HAL,
    GRBL_FLUIDNC,
};

/* Lengths are in the unit of reports. */
struct grbl_answers {
    enum grbl_family family;
    char version[FACT_CAPACITY / 2];
    bool zeroes_at_home;   /* it is built to count from its switches */
    size_t planner_blocks; /* 0 if it does not say */
    bool never_idles;      /* FluidNC keeps its motors on */
    bool is_drawcore;      /* the board of an iDraw 2 */
    bool has_modes;
    double feed; /* a minute */
    uint32_t work_system;
    bool has_offsets;
    struct position stored_offset; /* of that system */
    struct position shift;         /* by G92 */
    double tool_offset;
    unsigned homed_axes; /* of those that say */
    bool has_probe_end;
    bool has_touched;
    struct position probe_end; /* in its own coordinates */
};

/* Keeps what a line says, and ignores any other. "$G" must come before "$#". */
void grbl_read_answer(const char *line, struct grbl_answers *answers);

#endif
