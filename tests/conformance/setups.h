/* The ways in which people set a firmware up. */
#ifndef CONFORMANCE_SETUPS_H
#define CONFORMANCE_SETUPS_H

#include "conformance/kinds.h"

/* Bits, so that a scenario can name several. */
enum setup_id {
    FACTORY = 1 << 0,
    HELD = 1 << 1,
    HELD_WITH_SLEEP = 1 << 2,
    REPORT_2 = 1 << 3,
    REPORT_1 = 1 << 4,
    REPORT_3 = 1 << 5,
    INCHES = 1 << 6,
    OFFSET = 1 << 7,
    HARD_LIMITS = 1 << 8,
    HOMING = 1 << 9,
    HOMING_SOFT = 1 << 10,
    HOMING_XY = 1 << 11,
    HOMING_XY_SOFT = 1 << 12,
    HOMING_STORED = 1 << 13,
    HOMING_STORED_SOFT = 1 << 14,
    MUST_HOME = 1 << 15,
    ENDSTOPS = 1 << 16,
    UNHOMED = 1 << 17,
    ROUTER = 1 << 18,
    REVERSED = 1 << 19,
};

enum homing {
    HOMES_NOT,
    HOMES_BARE,    /* the origin is where homing ends, and Z has no zero */
    HOMES_TO_XY,   /* an origin is stored for X and Y only */
    HOMES_TO_ZERO, /* an origin is stored, or the endstops are the origin */
};

struct setup {
    enum setup_id id;
    const char *name;
    unsigned needed_traits;
    unsigned barred_traits;
    const char *settings; /* with semicolons between them */
    enum homing homing;
    const char *profile; /* more keys, or NULL */
};

/* Ended by a setup without a name. */
extern const struct setup setups[];

static inline bool setup_suits(const struct setup *setup, const struct kind *kind)
{
    return kind_is(kind, setup->needed_traits) && (kind->traits & setup->barred_traits) == 0;
}

#endif
