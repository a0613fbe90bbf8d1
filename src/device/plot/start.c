#include "device/plot/start.h"

#include <stdio.h>
#include <string.h>

#include "device/plot/origin.h"
#include "device/plot/setup.h"
#include "motion/move.h"
#include "motion/ticks.h"
#include "program/gcode/interpreter.h"

enum {
    /* More than any controller runs on for, once its host has gone. */
    MOST_ITEMS_RUN_ON = 512
};

/* Start code is read from two places at once. Where a line makes them agree without moving there,
 * it has said where the machine is. */
struct start_code_reader {
    struct gcode_state states[2];
    unsigned defined_axes;
};

static struct start_code_reader start_reading(const struct session *session)
{
    const struct gcode_state state = gcode_state_for(&session->machine);
    struct start_code_reader reader = {.states = {state, state}};
    reader.states[1].shift_mm = (struct position){{1, 1}, 1};
    return reader;
}

/* Whether the line homes, or changes the origin. */
static bool read_start_line(struct start_code_reader *reader, const char *line, size_t length)
{
    struct gcode_outcome outcome;
    struct position work_mm[2];
    bool places = false;
    for (size_t side = 0; side < 2; side++) {
        struct gcode_state *state = &reader->states[side];
        gcode_interpret(state, line, length, &outcome);
        work_mm[side] = position_subtract(state->position_mm, gcode_work_offset(state));
    }
    for (size_t index = 0; index < outcome.effect_count; index++) {
        places |= outcome.effects[index].kind == GCODE_OFFSETS ||
                  outcome.effects[index].kind == GCODE_HOME;
    }
    if (places) {
        reader->defined_axes |= AXES_ALL & ~axes_apart(work_mm[0], work_mm[1], SAME_POSITION_MM);
    }
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        /* A move takes both to one place, which is not what is being looked for. */
        if (!axes_have(reader->defined_axes, axis) &&
            *position_axis(&work_mm[0], axis) == *position_axis(&work_mm[1], axis)) {
            *position_axis(&reader->states[1].position_mm, axis) += 1;
        }
    }
    return places;
}

static unsigned axes_defined_by_start_code(const struct session *session)
{
    struct start_code_reader reader = start_reading(session);
    for (const char *line = session->start_code; line != NULL && *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        (void)read_start_line(&reader, line, length);
        line += length + (line[length] != '\0');
    }
    return ((reader.defined_axes & AXES_XY) == AXES_XY ? AXES_XY : 0U) |
           (reader.defined_axes & AXES_Z);
}

static bool run_start_code(struct session *session, bool keeps_origin,
                           struct diagnostics *diagnostics)
{
    if (session->start_code == NULL) {
        return true;
    }
    struct start_code_reader reader = start_reading(session);
    char *code = strdup(session->start_code);
    bool is_well = code != NULL || FAIL_MEMORY(diagnostics);
    char *rest = NULL;
    for (char *line = is_well ? strtok_r(code, "\n", &rest) : NULL; is_well && line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        is_well = (keeps_origin && read_start_line(&reader, line, strlen(line))) ||
                  session_send_text(session, line, diagnostics);
    }
    free(code);
    return is_well && setup_settle(session, diagnostics) && setup_begin(session, diagnostics);
}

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
 * zero that has been set since the last homing is not put at risk for that. */
static bool homes_to_be_sure(const struct session *session)
{
    const unsigned zeroed = knowledge_axes_on(&session->knowledge, GROUND_ZEROED);
    return session->machine.homing && !session->driver->facts.holds_motors &&
           (zeroed & axes_in_use(&session->machine)) == 0;
}

bool start_afresh(struct session *session, bool runs_start_code, struct diagnostics *diagnostics)
{
    const unsigned defined = runs_start_code ? axes_defined_by_start_code(session) : 0;
    const unsigned needed =
        session->machine.homing ? AXES_ALL & ~(defined & AXES_Z) : AXES_ALL & ~defined;
    const bool is_started = (!homes_to_be_sure(session) || origin_home(session, diagnostics)) &&
                            origin_require(session, needed, diagnostics) &&
                            (!runs_start_code || run_start_code(session, false, diagnostics));
    if (is_started) {
        rely_on_position(session, defined, diagnostics);
    }
    return is_started;
}

struct search {
    const struct machine *machine;
    uint64_t first_item;
    struct point at_mm;
    bool is_found;
};

static bool passes_by(const struct search *search, const struct plot_item *item)
{
    const struct machine *machine = search->machine;
    const double step_mm = 1 / lesser(machine->steps_per_mm[0], machine->steps_per_mm[1]);
    const double slack_mm = 4 * step_mm + SAME_POSITION_MM;
    if (item->steps != NULL) {
        const struct motor_frame frame = motor_frame_of(machine);
        struct motor_position motors = item->steps->motors;
        bool is_near = false;
        for (size_t index = 0; !is_near && index < item->steps->tick_count; index++) {
            motors_advance(&motors, item->steps->ticks + index, 1);
            is_near =
                point_distance(motor_frame_position(&frame, motors).xy, search->at_mm) < slack_mm;
        }
        return is_near || point_distance(item->action.position_mm.xy, search->at_mm) < slack_mm;
    }
    if (item->action.move_count == 0) {
        return point_distance(item->action.position_mm.xy, search->at_mm) < slack_mm;
    }
    const struct move_shape shape = move_shape_of(item->action.moves);
    const double fraction =
        move_shape_closest(&shape, (struct position){search->at_mm, shape.start_mm.z}, 0, slack_mm);
    return point_distance(move_shape_at(&shape, fraction).position_mm.xy, search->at_mm) < slack_mm;
}

static bool look_at_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    struct search *search = user;
    search->is_found = item->to.item >= search->first_item && passes_by(search, item);
    return (!search->is_found && item->from.item < search->first_item + MOST_ITEMS_RUN_ON) ||
           FAIL(diagnostics, "the search is over");
}

static bool is_where_it_stopped(const struct plot_source *source,
                                const struct journal_record *record, struct point at_mm)
{
    struct diagnostics unheard = {0};
    struct search search = {source->machine, record->place.item, at_mm, false};
    (void)source->run(source, 0, (struct item_sink){look_at_item, &search}, &unheard);
    return search.is_found;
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
    } else if (runs_start_code && !run_start_code(session, false, diagnostics)) {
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
        (source->is_text || run_start_code(session, true, diagnostics));
    if (is_started) {
        rely_on_position(session, 0, diagnostics);
    }
    return is_started;
}
