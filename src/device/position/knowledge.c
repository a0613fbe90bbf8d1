#include "device/position/knowledge.h"

#include <time.h>

/* A controller that homes to less far below zero than this has been set up to do so. */
#define NEAR_ZERO_MM 20.0

const struct ground_meaning ground_meanings[GROUND_COUNT] = {
    [GROUND_NOT_HOMED] = {"not-homed", TRUST_UNKNOWN, false, "the machine has not been homed"},
    [GROUND_NO_ZERO] = {"no-zero", TRUST_UNKNOWN, false,
                        "the machine has homed, but no zero has been set within its reach"},
    [GROUND_STORED_OFFSET] = {"stored-offset", TRUST_UNKNOWN, false,
                              "the controller was switched on with a work offset stored"},
    [GROUND_LOCKED] = {"locked", TRUST_UNKNOWN, false, "the controller is locked"},
    [GROUND_LOST] = {"lost", TRUST_UNKNOWN, false,
                     "an alarm, a restart or a loss of power came while the machine was at work"},
    [GROUND_RELEASED] = {"released", TRUST_UNKNOWN, false,
                         "the machine may have been moved by hand"},
    [GROUND_NEW_ORIGIN] =
        {"new-origin", TRUST_UNKNOWN, false,
         "the controller has restarted or been used for other work since the plot stopped"},
    [GROUND_SWITCHED_ON] = {"switched-on", TRUST_ASSUMED, false,
                            "zero is where the machine stood when it was switched on"},
    [GROUND_RESTARTED] = {"restarted", TRUST_ASSUMED, true,
                          "the machine was parked at zero before it was switched on again"},
    [GROUND_MAY_HAVE_MOVED] = {"slack", TRUST_ASSUMED, true,
                               "the machine has not been moved by hand while its motors were off"},
    [GROUND_NOT_MOVED] = {"not-moved", TRUST_ASSUMED, false,
                          "the machine was not moved by hand while its motors were off"},
    [GROUND_LEFT_BY_OTHER] = {"other-program", TRUST_ASSUMED, false,
                              "the program that last used the controller left its zero right"},
    [GROUND_PANEL] = {"panel", TRUST_ASSUMED, false,
                      "the cutter cannot tell, so zero is where it was set on its panel"},
    [GROUND_KEPT] = {"kept", TRUST_KNOWN, false, "the controller has kept it"},
    [GROUND_ZEROED] = {"zeroed", TRUST_KNOWN, false, "it has been zeroed"},
    [GROUND_HOMED] = {"homed", TRUST_KNOWN, false, "the machine has homed"},
    [GROUND_ABSOLUTE] = {"absolute", TRUST_KNOWN, false, "the machine finds it by itself"},
};

static const struct position zero = {{0, 0}, 0};

static unsigned differing_axes(struct position first, struct position second)
{
    return axes_apart(first, second, SAME_POSITION_MM);
}

static bool has_spindle(const struct machine *machine)
{
    return machine->spindle.max_rpm > 0;
}

unsigned axes_in_use(const struct machine *machine)
{
    return machine->pen.lift == LIFT_Z ? AXES_ALL : AXES_XY;
}

unsigned knowledge_axes(const struct knowledge *knowledge, enum trust trust)
{
    return (bearing_trust(&knowledge->bearings[BEARING_XY]) == trust ? AXES_XY : 0U) |
           (bearing_trust(&knowledge->bearings[BEARING_Z]) == trust ? AXES_Z : 0U);
}

unsigned knowledge_axes_on(const struct knowledge *knowledge, enum ground ground)
{
    return (knowledge->bearings[BEARING_XY].ground == ground ? AXES_XY : 0U) |
           (knowledge->bearings[BEARING_Z].ground == ground ? AXES_Z : 0U);
}

unsigned knowledge_homed_axes(const struct knowledge *knowledge)
{
    return (knowledge->bearings[BEARING_XY].is_homed ? AXES_XY : 0U) |
           (knowledge->bearings[BEARING_Z].is_homed ? AXES_Z : 0U);
}

unsigned knowledge_steady_axes(const struct knowledge *knowledge)
{
    return knowledge_axes(knowledge, TRUST_KNOWN) | knowledge_axes_on(knowledge, GROUND_NO_ZERO);
}

struct position knowledge_position(const struct knowledge *knowledge)
{
    return position_subtract(knowledge->own_mm, knowledge->offset_mm);
}

void knowledge_set(struct knowledge *knowledge, unsigned axes, enum ground ground)
{
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        if ((axes & bearing_axes(index)) != 0) {
            knowledge->bearings[index].ground = ground;
            knowledge->zeroed_axes &= ~bearing_axes(index);
        }
    }
}

/* The time in microseconds, so that origins on different ports have an order too. */
static void name_new_origin(struct knowledge *knowledge, unsigned axes)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_REALTIME, &now);
    const uint64_t time_us = (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        uint64_t *id = &knowledge->bearings[index].origin_id;
        if ((axes & bearing_axes(index)) != 0) {
            *id = time_us > *id ? time_us : *id + 1;
            knowledge->bearings[index].is_chosen = false;
        }
    }
}

static void set_homed(struct knowledge *knowledge, unsigned axes, bool is_homed)
{
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        if ((axes & bearing_axes(index)) != 0) {
            knowledge->bearings[index].is_homed = is_homed;
        }
    }
}

static unsigned chosen_axes(const struct knowledge *knowledge)
{
    return (knowledge->bearings[BEARING_XY].is_chosen ? AXES_XY : 0U) |
           (knowledge->bearings[BEARING_Z].is_chosen ? AXES_Z : 0U);
}

static void set_chosen(struct knowledge *knowledge, unsigned axes)
{
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        knowledge->bearings[index].is_chosen |= (axes & bearing_axes(index)) != 0;
    }
}

static void read_driver(struct knowledge *knowledge, const struct driver *driver)
{
    knowledge->own_mm = driver_own_position(driver);
    knowledge->seen_offset_mm = driver->offset_mm;
    knowledge->stored_offset_mm = driver->facts.stored_offset_mm;
    knowledge->is_under_way = false;
}

static struct knowledge start_anew(const struct driver *driver, enum ground ground)
{
    struct knowledge knowledge = {.offset_mm = driver->offset_mm, .switches_mm = ENDLESS_REACH};
    read_driver(&knowledge, driver);
    knowledge_set(&knowledge, AXES_ALL, ground);
    name_new_origin(&knowledge, AXES_ALL);
    return knowledge;
}

/* An origin that counts from the switches, and that the controller has stored, is still the same.
 */
static void keep_stored_origins(struct knowledge *knowledge, const struct knowledge *remembered)
{
    const unsigned changed = differing_axes(remembered->offset_mm, knowledge->stored_offset_mm);
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        if (remembered->bearings[index].is_homed && (changed & bearing_axes(index)) == 0) {
            knowledge->bearings[index] = remembered->bearings[index];
        }
    }
}

static unsigned axes_left_at_zero(const struct knowledge *remembered)
{
    return AXES_ALL & ~differing_axes(knowledge_position(remembered), zero) &
           ~knowledge_axes(remembered, TRUST_UNKNOWN) &
           ~knowledge_axes_on(remembered, GROUND_MAY_HAVE_MOVED) &
           ~knowledge_axes_on(remembered, GROUND_RESTARTED);
}

static struct knowledge judge_switched_on(const struct knowledge *remembered,
                                          const struct driver *driver)
{
    struct knowledge knowledge = start_anew(driver, GROUND_SWITCHED_ON);
    unsigned lost = 0;
    if (remembered != NULL) {
        lost = remembered->is_under_way ? AXES_ALL : knowledge_axes_on(remembered, GROUND_LOST);
        knowledge_set(&knowledge, AXES_ALL & ~axes_left_at_zero(remembered), GROUND_RESTARTED);
        /* grblHAL keeps even a G92 through a restart, where it has lost its meaning. */
        if (differing_axes(remembered->offset_mm, driver->offset_mm) == 0 ||
            differing_axes(remembered->seen_offset_mm, driver->offset_mm) == 0) {
            knowledge.offset_mm = knowledge.stored_offset_mm;
        }
    }
    knowledge_set(&knowledge, differing_axes(knowledge.offset_mm, zero), GROUND_STORED_OFFSET);
    if (driver->machine->homing) {
        if (remembered != NULL) {
            keep_stored_origins(&knowledge, remembered);
        }
        knowledge_set(&knowledge, AXES_ALL, GROUND_NOT_HOMED);
    } else if (driver->is_locked) {
        knowledge_set(&knowledge, AXES_XY, GROUND_LOCKED);
    }
    knowledge_set(&knowledge, lost, GROUND_LOST);
    return knowledge;
}

/* Whole bearings, for any of their axes. */
static unsigned with_partners(unsigned axes)
{
    return (axes & AXES_XY) != 0 ? axes | AXES_XY : axes;
}

/* A reset drops a G92, so an offset that has only fallen back to the stored one is put back. Any
 * other change is the work of another program, in which the user may well have set a zero. */
static struct knowledge judge_in_use(const struct knowledge *remembered,
                                     const struct driver *driver)
{
    struct knowledge knowledge = *remembered;
    read_driver(&knowledge, driver);
    const bool is_dropped =
        differing_axes(driver->offset_mm, knowledge.stored_offset_mm) == 0 &&
        differing_axes(remembered->stored_offset_mm, knowledge.stored_offset_mm) == 0;
    const unsigned unknown = knowledge_axes(remembered, TRUST_UNKNOWN);
    const unsigned shifted =
        is_dropped || driver->is_locked
            ? 0
            : with_partners(differing_axes(driver->offset_mm, remembered->offset_mm) &
                            differing_axes(driver->offset_mm, remembered->seen_offset_mm));
    const unsigned moved =
        remembered->is_under_way
            ? 0
            : with_partners(differing_axes(knowledge.own_mm, remembered->own_mm));
    const unsigned foreign =
        (moved & ~unknown) | (remembered->is_under_way ? shifted & ~unknown : shifted);
    knowledge.offset_mm = position_merge(remembered->offset_mm, foreign, driver->offset_mm);
    knowledge_set(&knowledge, foreign, GROUND_LEFT_BY_OTHER);
    name_new_origin(&knowledge, foreign);
    set_homed(&knowledge, foreign, false);
    return knowledge;
}

struct knowledge knowledge_judge(const struct knowledge *remembered, const struct driver *driver)
{
    const struct controller_facts *facts = &driver->facts;
    if (facts->past == PAST_UNTOLD) {
        return start_anew(driver, GROUND_PANEL);
    }
    if (facts->past != PAST_IN_USE) {
        return facts->past == PAST_ABSOLUTE ? start_anew(driver, GROUND_ABSOLUTE)
                                            : judge_switched_on(remembered, driver);
    }
    struct knowledge knowledge = remembered != NULL ? judge_in_use(remembered, driver)
                                                    : start_anew(driver, GROUND_LEFT_BY_OTHER);
    const unsigned trusted = AXES_ALL & ~knowledge_axes(&knowledge, TRUST_UNKNOWN);
    if (driver->has_lost_position) {
        knowledge_set(&knowledge, AXES_ALL, GROUND_LOCKED);
    } else if (facts->has_released_motors && remembered != NULL && remembered->is_under_way) {
        knowledge_set(&knowledge, trusted, GROUND_LOST);
    } else if (facts->has_released_motors) {
        /* Releasing may have cleared the counters, and then only memory knows where it was. */
        if (remembered != NULL &&
            (differing_axes(knowledge_position(remembered), zero) & AXES_XY) != 0) {
            knowledge_set(&knowledge, trusted & AXES_XY, GROUND_RELEASED);
        }
        knowledge_release(&knowledge, AXES_ALL, driver->machine);
    } else if (driver->is_locked) {
        /* GRBL wakes from its sleep locked, which says nothing new. */
        knowledge_set(&knowledge, trusted & ~knowledge_axes_on(&knowledge, GROUND_MAY_HAVE_MOVED),
                      GROUND_LOCKED);
    }
    return knowledge;
}

void knowledge_follow(struct knowledge *knowledge, const struct driver *driver)
{
    const unsigned shifted = differing_axes(driver->offset_mm, knowledge->offset_mm);
    read_driver(knowledge, driver);
    knowledge->offset_mm = position_merge(knowledge->offset_mm, shifted, driver->offset_mm);
    name_new_origin(knowledge, shifted);
}

void knowledge_confirm(struct knowledge *knowledge, unsigned axes)
{
    knowledge_set(knowledge, axes & knowledge_axes_on(knowledge, GROUND_RESTARTED),
                  GROUND_SWITCHED_ON);
    knowledge_set(knowledge, axes & knowledge_axes_on(knowledge, GROUND_MAY_HAVE_MOVED),
                  GROUND_NOT_MOVED);
}

/* A carriage that is released at the origin is there whether or not it has been parked since, and
 * Z is rarely touched. So that scripts can end each plot with "off", both are only doubted. */
void knowledge_release(struct knowledge *knowledge, unsigned axes, const struct machine *machine)
{
    const unsigned trusted = axes & ~knowledge_axes(knowledge, TRUST_UNKNOWN);
    const bool is_parked = (differing_axes(knowledge_position(knowledge), zero) & AXES_XY) == 0;
    const unsigned unsure =
        knowledge_homed_axes(knowledge) | (is_parked && !machine->homing ? 0U : AXES_XY);
    knowledge_set(knowledge, trusted, GROUND_MAY_HAVE_MOVED);
    knowledge_set(knowledge,
                  (trusted & unsure) | (axes & knowledge_axes_on(knowledge, GROUND_NO_ZERO)),
                  GROUND_RELEASED);
}

void knowledge_zero(struct knowledge *knowledge, const struct knowledge *before, unsigned axes,
                    const struct driver *driver)
{
    const unsigned given = axes | before->zeroed_axes | knowledge_axes(before, TRUST_KNOWN);
    const unsigned complete = ((given & AXES_XY) == AXES_XY ? AXES_XY : 0U) | (given & AXES_Z);
    *knowledge = *before;
    read_driver(knowledge, driver);
    knowledge->offset_mm = driver->offset_mm;
    name_new_origin(knowledge, axes);
    /* A controller that has changed its own position for this has lost track of its switches. */
    const unsigned recounted = differing_axes(knowledge->own_mm, before->own_mm);
    set_homed(knowledge, axes & (recounted | ~knowledge_steady_axes(before)), false);
    knowledge->zeroed_axes |= axes & AXES_XY;
    knowledge_set(knowledge, axes & complete, GROUND_ZEROED);
    set_chosen(knowledge, axes & complete);
    if ((axes & AXES_Z) != 0 || (axes & complete) == 0) {
        return;
    }
    /* Whoever has wound a router to a new origin may have wound its tool down too. */
    if (has_spindle(driver->machine) &&
        before->bearings[BEARING_Z].ground == GROUND_MAY_HAVE_MOVED) {
        knowledge_set(knowledge, AXES_Z, GROUND_RELEASED);
    } else if (has_spindle(driver->machine) && !driver->facts.holds_motors &&
               bearing_trust(&before->bearings[BEARING_Z]) != TRUST_UNKNOWN &&
               !before->bearings[BEARING_Z].is_homed) {
        knowledge_set(knowledge, AXES_Z, GROUND_MAY_HAVE_MOVED);
    }
}

/* Homing leaves GRBL's own coordinates negative. With no offset stored, the origin is where the
 * carriage stops if the switches are at that corner; nobody knows how far away it is if not.
 * Limits that reach beyond zero show a controller that has been told where the bed lies. */
static void find_corner(struct knowledge *knowledge, struct point limit_mm)
{
    const struct point at_mm = knowledge->own_mm.xy;
    struct reach switches_mm = knowledge->switches_mm;
    if ((differing_axes(knowledge->offset_mm, zero) & AXES_XY) != 0 ||
        (isfinite(limit_mm.x) && lesser(limit_mm.x, limit_mm.y) > NEAR_ZERO_MM)) {
        return;
    }
    if ((isfinite(switches_mm.most.xy.x) && at_mm.x <= 0) ||
        (isfinite(switches_mm.most.xy.y) && at_mm.y <= 0)) {
        knowledge_set(knowledge, AXES_XY, GROUND_NO_ZERO);
        return;
    }
    /* A controller with a switch on either side, or on none, has been told where they are. */
    for (int axis = 0; axis < 2; axis++) {
        if (isfinite(*position_axis(&switches_mm.least, axis)) &&
            !isfinite(*position_axis(&switches_mm.most, axis))) {
            const double own_mm = axis == 0 ? at_mm.x : at_mm.y;
            *position_axis(&knowledge->offset_mm, axis) = own_mm < -NEAR_ZERO_MM ? own_mm : 0;
        }
    }
}

static bool reaches_height(const struct knowledge *knowledge, struct reach limits_mm, double z_mm)
{
    const double own_mm = z_mm + knowledge->offset_mm.z;
    return own_mm > greater(knowledge->switches_mm.least.z, limits_mm.least.z) - SAME_POSITION_MM &&
           own_mm < lesser(knowledge->switches_mm.most.z, limits_mm.most.z) + SAME_POSITION_MM;
}

void knowledge_home(struct knowledge *knowledge, const struct knowledge *before,
                    const struct driver *driver)
{
    const struct pen_lift *pen = &driver->machine->pen;
    const unsigned homed = driver->facts.homed_axes | AXES_XY;
    /* Start code shifts the origin anew for each plot, so only the user's own shift is kept. */
    const unsigned shifted =
        with_partners(differing_axes(before->offset_mm, before->stored_offset_mm));
    const unsigned fresh =
        homed & (~knowledge_homed_axes(before) | (shifted & ~chosen_axes(before)));
    const unsigned foreign = fresh & knowledge_axes_on(before, GROUND_LEFT_BY_OTHER);
    *knowledge = *before;
    read_driver(knowledge, driver);
    knowledge->switches_mm = driver->facts.switches_mm;
    knowledge->offset_mm = position_merge(before->offset_mm, fresh, knowledge->stored_offset_mm);
    knowledge->offset_mm = position_merge(knowledge->offset_mm, foreign, driver->offset_mm);
    name_new_origin(knowledge, fresh);
    set_chosen(knowledge,
               foreign & differing_axes(knowledge->offset_mm, knowledge->stored_offset_mm));
    set_homed(knowledge, homed, true);
    knowledge_set(knowledge, homed, GROUND_HOMED);
    find_corner(knowledge, driver->facts.limits_mm.most.xy);
    if ((homed & AXES_Z) == 0 && before->bearings[BEARING_Z].ground == GROUND_NOT_HOMED) {
        const bool is_stored = fabs(knowledge->offset_mm.z) > SAME_POSITION_MM;
        knowledge_set(knowledge, AXES_Z, is_stored ? GROUND_STORED_OFFSET : GROUND_SWITCHED_ON);
    } else if ((homed & AXES_Z) != 0 && pen->lift == LIFT_Z &&
               !(reaches_height(knowledge, driver->facts.limits_mm, pen->up) &&
                 reaches_height(knowledge, driver->facts.limits_mm, pen->down))) {
        knowledge_set(knowledge, AXES_Z, GROUND_NO_ZERO);
    }
}
