#include "device/plot/origin.h"

#include <stdio.h>

#include "base/number.h"
#include "device/plot/setup.h"

/* A switch is a little beyond the origin, and the far end of the bed is measured from it. */
#define SWITCH_CLEARANCE_MM 5.0
#define Z_SWITCH_CLEARANCE_MM 1.0

enum {
    PLACE_DECIMALS = 3
};

const char *format_axes(char text[PLACE_TEXT_CAPACITY], unsigned axes, struct position position_mm)
{
    size_t length = 0;
    text[0] = '\0';
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (axes_have(axes, axis)) {
            /* Adding zero keeps "-0.000" out. */
            const double value =
                number_round(*position_axis(&position_mm, axis), PLACE_DECIMALS) + 0.0;
            length += (size_t)snprintf(text + length, PLACE_TEXT_CAPACITY - length, "%s%c %.3f",
                                       length > 0 ? " " : "", "XYZ"[axis], value);
        }
    }
    return text;
}

static const char *axes_name(unsigned axes)
{
    return axes == AXES_Z ? "height of Z" : "position";
}

/* Of the first bearing that has any of the axes. */
static const struct ground_meaning *meaning_of(const struct session *session, unsigned axes)
{
    const size_t index = (axes & AXES_XY) != 0 ? BEARING_XY : BEARING_Z;
    return &ground_meanings[session->knowledge.bearings[index].ground];
}

static unsigned unknown_of(const struct session *session, unsigned axes)
{
    return axes & knowledge_axes(&session->knowledge, TRUST_UNKNOWN);
}

/* X and Y may differ from Z in whether they have been homed. */
static bool set_position(struct session *session, struct new_origin origin, unsigned homed_axes,
                         struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    struct new_origin homed = origin;
    struct new_origin others = origin;
    homed.axes &= homed_axes;
    homed.is_homed = true;
    others.axes &= ~homed_axes;
    others.is_lasting = false;
    return (homed.axes == 0 || driver->type->set_position(driver, homed, diagnostics)) &&
           (others.axes == 0 || driver->type->set_position(driver, others, diagnostics));
}

/* Some controllers clear their counters where others would keep an offset. */
static void follow_recount(struct session *session, struct position own_before_mm,
                           struct diagnostics *diagnostics)
{
    struct knowledge *knowledge = &session->knowledge;
    const struct position change_mm =
        position_subtract(driver_own_position(session->driver), own_before_mm);
    if (position_length(change_mm) > SAME_POSITION_MM) {
        knowledge->own_mm = position_add(knowledge->own_mm, change_mm);
        knowledge->offset_mm = position_add(knowledge->offset_mm, change_mm);
        session_remember(session, diagnostics);
    }
}

bool origin_restore(struct session *session, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    const struct knowledge *knowledge = &session->knowledge;
    if (driver->is_locked && !driver->type->unlock(driver, diagnostics)) {
        return false;
    }
    const struct position change_mm = position_subtract(driver->offset_mm, knowledge->offset_mm);
    const struct new_origin origin = {
        .axes = axes_apart(driver->offset_mm, knowledge->offset_mm, SAME_POSITION_MM),
        .position_mm = position_add(driver->position_mm, change_mm)};
    const struct position own_mm = driver_own_position(driver);
    if (!set_position(session, origin, knowledge_homed_axes(knowledge), diagnostics)) {
        return false;
    }
    follow_recount(session, own_mm, diagnostics);
    return setup_begin(session, diagnostics);
}

/* Otherwise the pen would be dragged across the drawing. */
static bool retract_if_possible(struct session *session, struct diagnostics *diagnostics)
{
    const struct driver *driver = session->driver;
    if (driver->is_locked && (driver->facts.must_home || !setup_can_raise(session))) {
        return true;
    }
    return origin_restore(session, diagnostics) && setup_retract(session, diagnostics) &&
           setup_settle(session, diagnostics);
}

bool origin_home(struct session *session, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    struct knowledge *knowledge = &session->knowledge;
    if (driver->type->home == NULL) {
        return setup_begin(session, diagnostics);
    }
    session->status.activity = "homing";
    if (!retract_if_possible(session, diagnostics)) {
        return false;
    }
    const struct knowledge before = *knowledge;
    knowledge_set(knowledge,
                  knowledge_steady_axes(knowledge) | knowledge_axes(knowledge, TRUST_ASSUMED),
                  GROUND_NOT_HOMED);
    session_remember(session, diagnostics);
    session->is_homing = true;
    if (!driver->type->home(driver, diagnostics)) {
        return false;
    }
    session->is_homing = false;
    knowledge_home(knowledge, &before, driver);
    if (!before.bearings[BEARING_XY].is_homed &&
        point_length(driver->offset_mm.xy) < SAME_POSITION_MM &&
        point_length(knowledge->offset_mm.xy) > SAME_POSITION_MM) {
        session_tell(session,
                     "No origin is stored, so it is taken to be where the carriage has homed.");
    }
    session_remember(session, diagnostics);
    return origin_restore(session, diagnostics);
}

bool origin_set(struct session *session, struct new_origin origin, struct diagnostics *diagnostics)
{
    const unsigned axes = origin.axes;
    struct driver *driver = session->driver;
    struct knowledge *knowledge = &session->knowledge;
    if (driver->type->set_position == NULL) {
        return FAIL(diagnostics, "this machine's origin is fixed");
    }
    if (driver->is_locked && driver->facts.must_home) {
        return FAIL_DEVICE(diagnostics, "the controller must home first; run \"inkstep home\", "
                                        "with \"homing: true\" in the profile");
    }
    if (!origin_restore(session, diagnostics) || !session_finish(session, diagnostics)) {
        return false;
    }
    const struct knowledge before = *knowledge;
    knowledge_set(knowledge, axes, GROUND_RELEASED);
    session_remember(session, diagnostics);
    if (!set_position(session, origin,
                      knowledge_homed_axes(&before) & knowledge_steady_axes(&before),
                      diagnostics)) {
        return false;
    }
    if ((axes & axes_apart(driver->position_mm, origin.position_mm, SAME_POSITION_MM)) != 0) {
        return FAIL_DEVICE(diagnostics, "the controller has not taken the new zero");
    }
    knowledge_zero(knowledge, &before, axes, driver);
    session_remember(session, diagnostics);
    return setup_begin(session, diagnostics);
}

bool origin_zero(struct session *session, unsigned axes, bool is_lasting,
                 struct diagnostics *diagnostics)
{
    return origin_set(session, (struct new_origin){axes, .is_lasting = is_lasting}, diagnostics);
}

bool origin_release(struct session *session, unsigned axes, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    if (driver->type->release_motors == NULL) {
        return true;
    }
    knowledge_release(&session->knowledge, axes, &session->machine);
    session_remember(session, diagnostics);
    const struct position own_mm = driver_own_position(driver);
    if (!driver->type->release_motors(driver, (axes & AXES_Z) != 0, diagnostics)) {
        return false;
    }
    follow_recount(session, own_mm, diagnostics);
    return true;
}

bool origin_have_placed(struct session *session, unsigned axes, enum user_wait wait,
                        struct diagnostics *diagnostics)
{
    static const char *const requests[] = {
        [AXES_XY] = "Move the carriage by hand to the origin.",
        [AXES_Z] = "Set the tip by hand to Z 0, where it just touches.",
        [AXES_ALL] = ("Hold the tip clear of the work and move the carriage by hand to the origin. "
                      "Then set the tip to Z 0, where it just touches."),
    };
    char question[MESSAGE_CAPACITY];
    (void)snprintf(question, sizeof question, "The %s is unknown: %s. %s", axes_name(axes),
                   meaning_of(session, axes)->reason, requests[axes]);
    session->status.hand_axes = axes;
    const struct bearing z = session->knowledge.bearings[BEARING_Z];
    const bool is_placed = retract_if_possible(session, diagnostics) &&
                           origin_release(session, axes, diagnostics) &&
                           session_ask(session, wait, question, diagnostics) &&
                           origin_zero(session, axes, false, diagnostics);
    /* The user has done just what was asked. */
    if (is_placed && (axes & AXES_Z) == 0) {
        session->knowledge.bearings[BEARING_Z] = z;
    }
    return is_placed;
}

static bool home_if_needed(struct session *session, unsigned axes, struct diagnostics *diagnostics)
{
    const struct knowledge *knowledge = &session->knowledge;
    const unsigned unsure =
        (unknown_of(session, axes) & ~knowledge_axes_on(knowledge, GROUND_NO_ZERO)) |
        (axes & knowledge_axes_on(knowledge, GROUND_LEFT_BY_OTHER));
    if (!session->machine.homing || unsure == 0) {
        return true;
    }
    if ((axes_in_use(&session->machine) & knowledge_axes_on(knowledge, GROUND_ZEROED) &
         ~knowledge_homed_axes(knowledge)) != 0) {
        return FAIL_DEVICE(diagnostics,
                           "the %s is unknown, but homing would undo a zero that was set before "
                           "it; run \"inkstep home\" and zero again, or \"inkstep zero %s\"",
                           axes_name(unsure), unsure == AXES_Z ? "z" : "x y");
    }
    return origin_home(session, diagnostics);
}

bool origin_confirm(struct session *session, unsigned axes, const char *question,
                    struct diagnostics *diagnostics)
{
    if (!session_ask(session, WAIT_CHECK, question, diagnostics)) {
        return false;
    }
    knowledge_confirm(&session->knowledge, axes);
    if (session->has_denied) {
        knowledge_set(&session->knowledge, axes, GROUND_RELEASED);
    }
    session_remember(session, diagnostics);
    return true;
}

/* Says what is assumed of these axes, and has doubts settled by whoever is at a terminal. */
static bool check_assumptions(struct session *session, unsigned axes,
                              struct diagnostics *diagnostics)
{
    const struct knowledge *knowledge = &session->knowledge;
    const unsigned assumed = axes & knowledge_axes(knowledge, TRUST_ASSUMED);
    if (assumed == 0) {
        return true;
    }
    const unsigned worst = meaning_of(session, assumed)->is_doubtful || (assumed & AXES_Z) == 0 ||
                                   !meaning_of(session, AXES_Z)->is_doubtful
                               ? assumed
                               : AXES_Z;
    char place[PLACE_TEXT_CAPACITY];
    session_tell(session, "Assuming %s: %s.",
                 format_axes(place, assumed, knowledge_position(knowledge)),
                 meaning_of(session, worst)->reason);
    return !meaning_of(session, worst)->is_doubtful ||
           origin_confirm(session, assumed, "Is that right?", diagnostics);
}

static bool refuse_if_locked(const struct session *session, struct diagnostics *diagnostics)
{
    const enum ground ground = session->knowledge.bearings[BEARING_XY].ground;
    return !session->driver->is_locked || (ground != GROUND_LOCKED && ground != GROUND_LOST) ||
           FAIL_DEVICE(diagnostics,
                       "the controller is locked, since it does not know its position; move the "
                       "carriage to the origin and run \"inkstep home --here\", or give the "
                       "profile \"homing: true\" if it has switches");
}

static bool refuse_if_no_zero(const struct session *session, unsigned axes,
                              struct diagnostics *diagnostics)
{
    const unsigned lacking = axes & knowledge_axes_on(&session->knowledge, GROUND_NO_ZERO);
    if ((lacking & AXES_XY) != 0) {
        return FAIL_DEVICE(diagnostics,
                           "the machine homes away from its origin corner, and none is stored; go "
                           "there with \"inkstep jog\", and run \"inkstep zero x y\"");
    }
    return lacking == 0 ||
           FAIL_DEVICE(diagnostics,
                       "Z has homed, but the %s's heights lie beyond its switch; lower it with "
                       "\"inkstep jog 0 0 Z\" until it just touches, and run \"inkstep zero z\"",
                       machine_tool_word(&session->machine));
}

/* A locked controller with switches is homed whatever is needed, as it asks to be. */
static bool prepare(struct session *session, unsigned axes, struct diagnostics *diagnostics)
{
    const unsigned needed = axes | (session->driver->is_locked ? AXES_XY : 0U);
    return home_if_needed(session, needed, diagnostics) && refuse_if_locked(session, diagnostics) &&
           check_assumptions(session, axes, diagnostics) &&
           home_if_needed(session, axes & AXES_XY, diagnostics);
}

bool origin_require(struct session *session, unsigned axes, struct diagnostics *diagnostics)
{
    const unsigned used = axes_in_use(&session->machine);
    const unsigned wanted = used & ((axes & AXES_XY) != 0 ? AXES_ALL : axes);
    if (!prepare(session, wanted, diagnostics) ||
        !refuse_if_no_zero(session, axes & used, diagnostics)) {
        return false;
    }
    const unsigned unknown =
        unknown_of(session, wanted) & ~knowledge_axes_on(&session->knowledge, GROUND_NO_ZERO);
    return unknown != 0 ? origin_have_placed(session, unknown, WAIT_HAND, diagnostics)
                        : origin_restore(session, diagnostics);
}

bool origin_prefer(struct session *session, unsigned axes, struct diagnostics *diagnostics)
{
    axes &= axes_in_use(&session->machine);
    if (!prepare(session, axes, diagnostics)) {
        return false;
    }
    const unsigned blind =
        unknown_of(session, axes) & ~knowledge_axes_on(&session->knowledge, GROUND_NO_ZERO);
    char question[MESSAGE_CAPACITY];
    (void)snprintf(
        question, sizeof question, "The %s is unknown: %s. Check that the way is clear%s.",
        axes_name(blind), meaning_of(session, blind)->reason,
        (blind & AXES_Z) == 0                  ? ""
        : machine_is_router(&session->machine) ? ", since the tool will not be raised"
                                               : ", since the pen or tool will not be raised");
    return (blind == 0 || session_ask(session, WAIT_QUESTION, question, diagnostics)) &&
           origin_restore(session, diagnostics);
}

/* The bed ends one travel away from a switch, once the user has moved the origin into it. On a
 * router another program may have done that. */
struct reach origin_room(const struct session *session)
{
    const struct knowledge *knowledge = &session->knowledge;
    const struct bearing *bearing = &knowledge->bearings[BEARING_XY];
    const struct machine *machine = &session->machine;
    const bool is_anywhere = bearing->is_chosen || machine_is_router(machine) ||
                             point_length(machine->below_zero_mm) > 0;
    const double clear_mm = is_anywhere ? SWITCH_CLEARANCE_MM : HUGE_VAL;
    struct position spans_mm = {
        point_add(machine->travel_mm, (struct point){clear_mm, clear_mm}),
        machine->travel_z_mm > 0 ? machine->travel_z_mm + Z_SWITCH_CLEARANCE_MM : HUGE_VAL};
    struct reach switches_mm = knowledge->switches_mm;
    struct reach room_mm = session->driver->facts.limits_mm;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double low = *position_axis(&switches_mm.least, axis);
        const double high = *position_axis(&switches_mm.most, axis);
        const double span = *position_axis(&spans_mm, axis);
        double *least = position_axis(&room_mm.least, axis);
        double *most = position_axis(&room_mm.most, axis);
        if (axes_have(knowledge_homed_axes(knowledge), axis)) {
            *least = greater(*least, isfinite(low) || !isfinite(high) ? low : high - span);
            *most = lesser(*most, isfinite(high) || !isfinite(low) ? high : low + span);
        }
    }
    return reach_shift(room_mm, position_scale(session->driver->offset_mm, -1));
}

bool origin_check_reach(const struct session *session, unsigned axes, struct reach moves_mm,
                        struct diagnostics *diagnostics)
{
    struct reach room_mm = origin_room(session);
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double least = *position_axis(&room_mm.least, axis);
        const double most = *position_axis(&room_mm.most, axis);
        const bool is_below = *position_axis(&moves_mm.least, axis) < least - SAME_POSITION_MM;
        const double wanted = *position_axis(is_below ? &moves_mm.least : &moves_mm.most, axis);
        if (axes_have(axes, axis) && (is_below || wanted > most + SAME_POSITION_MM)) {
            return FAIL(
                diagnostics,
                "%c %.3f is out of reach: with its present zero, the machine's switches and "
                "limits end at %c %.3f",
                "XYZ"[axis], wanted, "XYZ"[axis], (is_below ? least : most) + 0.0);
        }
    }
    return true;
}
