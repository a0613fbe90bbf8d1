/* What is known of the machine's position, and why. Drivers report facts, commands report what
 * they do, and only this module draws conclusions. It does no input or output. */
#ifndef DEVICE_POSITION_KNOWLEDGE_H
#define DEVICE_POSITION_KNOWLEDGE_H

#include "device/driver/driver.h"

/* More than the rounding of any controller's reports. */
#define SAME_POSITION_MM 0.02

enum trust {
    TRUST_UNKNOWN, /* a command homes or asks, and does not move first */
    TRUST_ASSUMED, /* it says what it assumes */
    TRUST_KNOWN,
};

enum ground {
    GROUND_NOT_HOMED,
    GROUND_NO_ZERO, /* homed, but the switches do not say where the origin is */
    GROUND_STORED_OFFSET,
    GROUND_LOCKED,
    GROUND_LOST,
    GROUND_RELEASED,
    GROUND_NEW_ORIGIN, /* only a plot that is being resumed can tell */

    GROUND_SWITCHED_ON,
    GROUND_RESTARTED, /* the same, but it was not last known to be at the origin */
    GROUND_MAY_HAVE_MOVED,
    GROUND_NOT_MOVED, /* the same, once that doubt has been put to the user */
    GROUND_LEFT_BY_OTHER,
    GROUND_PANEL,

    GROUND_KEPT,
    GROUND_ZEROED,
    GROUND_HOMED,
    GROUND_ABSOLUTE,
    GROUND_COUNT,
};

/* X and Y are one question, and Z is another. */
enum {
    BEARING_XY,
    BEARING_Z,
    BEARING_COUNT
};

struct bearing {
    enum ground ground;
    /* Names the origin, so that a journal can tell whether it is still the same. Later origins have
     * higher numbers. */
    uint64_t origin_id;
    bool is_chosen; /* by the user */
    bool is_homed;  /* the offset counts from the switches, so it holds after the next homing too */
};

struct knowledge {
    struct bearing bearings[BEARING_COUNT];
    unsigned zeroed_axes; /* X or Y, while the other has yet to be zeroed */
    bool is_under_way;    /* moves have been sent since `own_mm` was read */
    struct position own_mm;
    struct position offset_mm;      /* what the controller's should be */
    struct position seen_offset_mm; /* what it was */
    struct position stored_offset_mm;
    struct reach switches_mm; /* in own coordinates */
};

struct ground_meaning {
    const char *name; /* in files and in JSON */
    enum trust trust;
    bool is_doubtful; /* worth a question, if somebody is at a terminal */
    const char *reason;
};

extern const struct ground_meaning ground_meanings[GROUND_COUNT];

static inline unsigned bearing_axes(size_t bearing)
{
    return bearing == BEARING_XY ? AXES_XY : AXES_Z;
}

static inline enum trust bearing_trust(const struct bearing *bearing)
{
    return ground_meanings[bearing->ground].trust;
}

/* The axes whose position matters to a machine: Z only if it carries the pen. */
unsigned axes_in_use(const struct machine *machine);

/* The axes that have just this trust, or this ground. */
unsigned knowledge_axes(const struct knowledge *knowledge, enum trust trust);
unsigned knowledge_axes_on(const struct knowledge *knowledge, enum ground ground);
unsigned knowledge_homed_axes(const struct knowledge *knowledge);

/* The axes on which the controller counts true, whether or not they have a zero. */
unsigned knowledge_steady_axes(const struct knowledge *knowledge);

/* In work coordinates, as last read. */
struct position knowledge_position(const struct knowledge *knowledge);

/* Weighs a controller that has just been connected against what the last command left, which may
 * be NULL. */
struct knowledge knowledge_judge(const struct knowledge *remembered, const struct driver *driver);

/* Sets the ground of some axes, and keeps their origin. */
void knowledge_set(struct knowledge *knowledge, unsigned axes, enum ground ground);

/* The machine is at rest and has just been read. An offset that has changed is a new origin. */
void knowledge_follow(struct knowledge *knowledge, const struct driver *driver);

/* The user has had the chance to object to what is assumed of these axes. */
void knowledge_confirm(struct knowledge *knowledge, unsigned axes);

/* The motors are about to be released. */
void knowledge_release(struct knowledge *knowledge, unsigned axes, const struct machine *machine);

/* The user has said where these axes are, and the driver has been told. `before` is what was known
 * until then. */
void knowledge_zero(struct knowledge *knowledge, const struct knowledge *before, unsigned axes,
                    const struct driver *driver);

/* The driver has homed. Its offset must then be made `offset_mm`. */
void knowledge_home(struct knowledge *knowledge, const struct knowledge *before,
                    const struct driver *driver);

#endif
