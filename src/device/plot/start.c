#include "device/plot/start.h"

#include "device/plot/origin.h"
#include "device/plot/setup.h"
#include "device/plot/start_code.h"
#include "device/plot/stop_place.h"

/* From here on a stop has a place to return to, whatever was only assumed. */
static void rely_on_position(struct session *session, unsigned defined_axes,
                             struct diagnostics *diagnostics)
{
    struct knowledge *knowledge = &session->knowledge;
    const unsigned axes = knowledge_axes(knowledge, TRUST_ASSUMED) |
                          (defined_axes & knowledge_axes(knowledge, TRUST_UNKNOWN));
    knowledge_set(knowledge, axes, GROUND_KEPT);
    session_remember(session, diagnostics);
}

/* Slack motors may have been pushed aside to change the paper, and homing costs only seconds. A
 * zero that has been set since the last homing is not put at risk for that. Start code that shifts
 * the origin must start from the same one each time. */
static bool homes_to_be_sure(const struct session *session, unsigned defined_axes)
{
    const unsigned zeroed =
        knowledge_axes_on(&session->knowledge, GROUND_ZEROED) & axes_in_use(&session->machine);
    return session->machine.homing &&
           (defined_axes != 0 || (!session->driver->facts.holds_motors && zeroed == 0));
}

bool start_afresh(struct session *session, bool runs_start_code, struct diagnostics *diagnostics)
{
    const unsigned defined = runs_start_code ? start_code_axes(session) : 0;
    const unsigned needed =
        session->machine.homing ? AXES_ALL & ~(defined & AXES_Z) : AXES_ALL & ~defined;
    const bool is_started =
        (!homes_to_be_sure(session, defined) || origin_home(session, diagnostics)) &&
        origin_require(session, needed, diagnostics) &&
        (!runs_start_code || start_code_run(session, false, diagnostics));
    if (is_started) {
        rely_on_position(session, defined, diagnostics);
    }
    return is_started;
}

static void take_origin(struct knowledge *knowledge, unsigned axes,
                        const struct journal_record *record, struct position offset_mm)
{
    knowledge->offset_mm = position_merge(knowledge->offset_mm, axes, offset_mm);
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        struct bearing *bearing = &knowledge->bearings[index];
        if ((axes & bearing_axes(index)) != 0 && record->origin_ids[index] != 0) {
            bearing->origin_id = record->origin_ids[index];
            bearing->is_homed = (record->homed_axes & bearing_axes(index)) != 0;
            bearing->is_chosen = false;
        }
    }
}

/* With no memory of this plot, as under a port's new name, the controller itself may show that it
 * has kept the position. One that counts no steps at all may just as well have restarted. */
static void recognise_place(struct session *session, const struct plot_source *source,
                            const struct journal_record *record)
{
    struct knowledge *knowledge = &session->knowledge;
    const struct bearing *bearing = &knowledge->bearings[BEARING_XY];
    const bool is_stale = bearing->origin_id < record->origin_ids[BEARING_XY] &&
                          session->driver->facts.past == PAST_IN_USE &&
                          !session->driver->is_locked &&
                          !session->driver->facts.has_released_motors;
    if ((bearing->ground != GROUND_LEFT_BY_OTHER && !is_stale) || record->is_position_lost ||
        point_length(knowledge->own_mm.xy) < SAME_POSITION_MM) {
        return;
    }
    const struct position offsets_mm[] = {record->offset_mm, session->driver->offset_mm};
    for (size_t index = 0; index < COUNT_OF(offsets_mm); index++) {
        if (is_where_it_stopped(source, record,
                                position_subtract(knowledge->own_mm, offsets_mm[index]).xy)) {
            take_origin(knowledge, AXES_ALL, record, offsets_mm[index]);
            knowledge_set(knowledge, AXES_ALL, GROUND_KEPT);
            return;
        }
    }
}

/* The axes whose origin is still the plot's, or has been set by the user since. A journal of
 * version 1 names no origin. */
static unsigned axes_with_origin(const struct knowledge *knowledge,
                                 const struct journal_record *record)
{
    unsigned axes = 0;
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        const struct bearing *bearing = &knowledge->bearings[index];
        const uint64_t id = record->origin_ids[index];
        if (bearing->ground == GROUND_ABSOLUTE || bearing->origin_id == id ||
            (bearing->is_chosen && bearing->origin_id > id) ||
            (id == 0 && bearing->ground == GROUND_KEPT)) {
            axes |= bearing_axes(index);
        }
    }
    return axes;
}

static unsigned axes_in_place(const struct session *session, const struct journal_record *record)
{
    return axes_with_origin(&session->knowledge, record) &
           ~knowledge_axes(&session->knowledge, TRUST_UNKNOWN);
}

/* A host that was killed may have left a spindle turning in the work, which cannot wait for an
 * answer. Going up is safe even if the answer is that it has been moved. */
static bool retract_in_place(struct session *session, const struct plot_source *source,
                             struct diagnostics *diagnostics)
{
    return origin_restore(session, diagnostics) &&
           origin_check_reach(session, axes_in_use(&session->machine) & AXES_Z, source->reach_mm,
                              diagnostics) &&
           setup_retract(session, diagnostics) && setup_settle(session, diagnostics);
}

static bool confirm_place(struct session *session, const struct plot_source *source,
                          const struct journal_record *record, struct diagnostics *diagnostics)
{
    const struct knowledge *knowledge = &session->knowledge;
    const unsigned needed = axes_in_use(&session->machine);
    const unsigned axes = axes_in_place(session, record) & needed;
    if (axes == 0 || session->driver->facts.past == PAST_ABSOLUTE) {
        return true;
    }
    if (session->spindle != SPINDLE_STILL && axes == needed &&
        !retract_in_place(session, source, diagnostics)) {
        return false;
    }
    bool is_zeroed = false;
    for (size_t index = 0; index < BEARING_COUNT; index++) {
        const struct bearing *bearing = &knowledge->bearings[index];
        is_zeroed |= bearing->is_chosen && bearing->origin_id != record->origin_ids[index];
    }
    char place[PLACE_TEXT_CAPACITY];
    session_tell(session, "Resuming from %s, %s.",
                 format_axes(place, axes, knowledge_position(knowledge)),
                 is_zeroed ? "by the zero that has been set since the plot stopped"
                           : "which the controller has kept");
    return origin_confirm(session, axes, "Is it still there, and has not been moved by hand?",
                          diagnostics);
}

/* An origin set by G92 does not outlast a restart, but its distance from the switches holds.
 * Version 1 kept that distance only for GRBL, and left the rest to the start code. */
static bool home_again(struct session *session, const struct journal_record *record,
                       bool runs_start_code, struct diagnostics *diagnostics)
{
    struct knowledge *knowledge = &session->knowledge;
    const bool is_old = record->origin_ids[BEARING_XY] == 0;
    if (!origin_home(session, diagnostics)) {
        return false;
    }
    const unsigned axes = knowledge_homed_axes(knowledge) &
                          (is_old ? AXES_ALL : record->homed_axes) &
                          ~axes_with_origin(knowledge, record);
    if (!is_old || position_length(record->offset_mm) > 0) {
        take_origin(knowledge, axes, record, record->offset_mm);
    } else if (runs_start_code && !start_code_run(session, false, diagnostics)) {
        return false;
    }
    knowledge_set(knowledge, axes, is_old ? GROUND_KEPT : GROUND_HOMED);
    return true;
}

/* Version 1 took --yes to mean that the carriage had been parked. That still holds where the
 * controller says the same. */
static enum user_wait wait_for_parking(const struct session *session,
                                       const struct journal_record *record)
{
    return record->origin_ids[BEARING_XY] == 0 &&
                   point_length(knowledge_position(&session->knowledge).xy) < SAME_POSITION_MM
               ? WAIT_QUESTION
               : WAIT_HAND;
}

bool start_again(struct session *session, const struct plot_source *source,
                 const struct journal_record *record, struct diagnostics *diagnostics)
{
    struct knowledge *knowledge = &session->knowledge;
    const unsigned needed = axes_in_use(&session->machine);
    const bool can_home = session->machine.homing && (record->origin_ids[BEARING_XY] == 0 ||
                                                      (record->homed_axes & AXES_XY) != 0);
    recognise_place(session, source, record);
    if (!confirm_place(session, source, record, diagnostics) ||
        (can_home && (needed & ~axes_in_place(session, record)) != 0 &&
         !home_again(session, record, !source->is_text, diagnostics))) {
        return false;
    }
    const unsigned missing = needed & ~axes_in_place(session, record);
    knowledge_set(knowledge, missing & ~knowledge_axes(knowledge, TRUST_UNKNOWN),
                  GROUND_NEW_ORIGIN);
    const bool is_started =
        (missing == 0 ||
         origin_have_placed(session, missing, wait_for_parking(session, record), diagnostics)) &&
        retract_in_place(session, source, diagnostics) && setup_begin(session, diagnostics) &&
        (source->is_text || start_code_run(session, true, diagnostics));
    if (is_started) {
        rely_on_position(session, 0, diagnostics);
    }
    return is_started;
}
