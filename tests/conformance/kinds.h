/* The firmwares that the suite knows, as they leave the factory. */
#ifndef CONFORMANCE_KINDS_H
#define CONFORMANCE_KINDS_H

#include <stddef.h>

#include "model/machine.h"

enum trait {
    IS_GRBL = 1 << 0, /* or of its family */
    IS_MARLIN = 1 << 1,
    IS_EBB = 1 << 2,
    IS_GRBLHAL = 1 << 3,
    HAS_Z_PEN = 1 << 4,
    HAS_FIXED_ORIGIN = 1 << 5, /* no hand moves its carriage */
    HAS_INCH_REPORTS = 1 << 6,
    MOVES_ONLY_HOMED = 1 << 7,
    WATCHES_ENDSTOPS = 1 << 8, /* also while it is not homing */
    NOTES_LOST_SUPPLY = 1 << 9,
    IS_ON_USB = 1 << 10, /* its port goes when its power does */
};

struct kind {
    const char *name;
    const char *model; /* the virtual type */
    unsigned traits;
    const char *profile; /* without the pen, the travel and homing */
    const char *pen;
    const char *servo_us; /* what the trace shows with the pen up, and down; NULL for a Z pen */
    double paper_z_mm;    /* the profile's height of a Z pen that is down */
    double steps_per_mm[MOTOR_COUNT];
    struct point travel_mm;
    size_t zigzag_lines;   /* enough that a stop takes effect before the drawing's end */
    struct point homed_mm; /* in its own coordinates, after homing to the low switches */
    double homed_z_mm;
    const char *model_settings; /* that make the model, which suits its profile, a factory one */
};

/* A Z pen rises by this much. */
#define LIFT_MM 0.5

/* Ended by a kind without a name. */
extern const struct kind kinds[];

static inline bool kind_is(const struct kind *kind, unsigned traits)
{
    return (kind->traits & traits) == traits;
}

#endif
