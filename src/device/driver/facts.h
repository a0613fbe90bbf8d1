/* What a driver finds out about its controller. A driver only reports these; what follows from
 * them is for device/position/knowledge.h to say.
 *
 * Work coordinates are those of a plot. A controller's own coordinates are those plus its offset:
 * they count its steps, and setting an origin need not change them. */
#ifndef DEVICE_DRIVER_FACTS_H
#define DEVICE_DRIVER_FACTS_H

#include "motion/axes.h"

enum {
    FACT_CAPACITY = 96
};

enum controller_past {
    PAST_SWITCHED_ON, /* nothing shows that it has been used since it started */
    PAST_IN_USE,      /* a host has moved it or left a mark, and it has not restarted since */
    PAST_ABSOLUTE,    /* it finds its position by itself whenever it starts */
    PAST_UNTOLD,      /* it never says anything, and its zero is set on its own panel */
};

struct controller_facts {
    /* As found on connecting. */
    enum controller_past past;
    bool has_released_motors; /* they were let go, or lost their power, while it was in use */
    bool holds_motors;        /* it keeps them on while idle, so no hand can have moved them */
    bool must_home;           /* while it is locked, it refuses `unlock` */

    /* Kept up to date, with `position_mm`. */
    struct position stored_offset_mm; /* what is left of the offset without any G92 */
    struct reach limits_mm;           /* in own coordinates: it clamps or refuses moves beyond */

    /* Set by `home`. */
    unsigned homed_axes;
    struct reach switches_mm; /* in own coordinates; endless on a side without a known switch */

    /* In a few words of printable ASCII, for the user. Empty if the controller cannot tell. */
    char firmware[FACT_CAPACITY]; /* "GRBL 1.1h" */
    char state[FACT_CAPACITY];    /* "idle", "moving", "holding", "locked by an alarm" */
    char power[FACT_CAPACITY];    /* "on", "off", and anything else about the motors */
    char switches[FACT_CAPACITY]; /* those that are closed, or "none closed" */
};

/* Says where the machine is, without moving it. */
struct new_origin {
    unsigned axes;               /* the others keep their work coordinates */
    struct position position_mm; /* in work coordinates */
    bool is_homed;   /* if not, its own coordinates say nothing about the bed, nor do its limits */
    bool is_lasting; /* store it for the next homing after a restart, if the controller can */
};

/* A straight move that ends early if the probe closes. */
struct probe_move {
    unsigned axes;
    struct position to_mm; /* in work coordinates */
    double speed_mm_s;
};

enum probe_outcome {
    PROBE_MISSED,
    PROBE_TOUCHED,
    PROBE_WAS_CLOSED, /* so it has not moved */
};

struct probe_result {
    enum probe_outcome outcome;
    struct position touch_mm; /* in work coordinates; the machine may have braked beyond it */
};

#endif
