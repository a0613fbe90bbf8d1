#include "device/plot/tool_change.h"

#include <stdio.h>
#include <string.h>

#include "device/plot/origin.h"
#include "device/plot/setup.h"
#include "program/gcode/words.h"

bool tool_change_sets_height(const struct machine *machine, const struct layer *layer)
{
    return machine_is_router(machine) || (machine->pen.lift == LIFT_Z && layer != NULL &&
                                          layer->settings.cut.operation != CUT_NONE);
}

static uint64_t z_origin(const struct session *session)
{
    return session->knowledge.bearings[BEARING_Z].origin_id;
}

/* A later homing must find the new tool's zero in the journal, and not the old one's. */
static void record_zero(struct session *session, struct diagnostics *diagnostics)
{
    struct diagnostics trouble = {0};
    if (session->journal == NULL) {
        return;
    }
    struct journal_record *record = &session->journal->record;
    record->origin_ids[BEARING_Z] = z_origin(session);
    record->offset_mm = session->driver->offset_mm;
    record->homed_axes = knowledge_homed_axes(&session->knowledge);
    if (!session_record(session, true, &trouble)) {
        warn_at(diagnostics, NO_PLACE, "%s", trouble.message);
    }
}

/* While the safe height may be out of reach, nothing must raise the tool to it. */
static bool is_in_reach(struct session *session, const struct plot_source *source,
                        struct diagnostics *diagnostics)
{
    struct diagnostics trouble = {0};
    const bool reaches = origin_check_reach(session, AXES_Z, source->reach_mm, &trouble);
    session->tool.up = reaches ? source->safe_z_mm : session->machine.pen.down;
    if (!reaches) {
        warn_at(diagnostics, NO_PLACE, "%s; clamp the tool at another length", trouble.message);
    }
    return reaches;
}

static bool let_user_work(struct session *session, const struct plot_source *source,
                          const char *request, struct diagnostics *diagnostics)
{
    const uint64_t old_origin = z_origin(session);
    do {
        session->has_denied = false;
        if (!session->user.set_tool(session, request, session->user.user, diagnostics) ||
            (z_origin(session) == old_origin &&
             !session_ask(session, WAIT_CHECK,
                          "Z has not been zeroed here. Is its zero right for this tool?",
                          diagnostics))) {
            return false;
        }
    } while (session->has_denied || !is_in_reach(session, source, diagnostics));
    if (z_origin(session) != old_origin) {
        record_zero(session, diagnostics);
    }
    return true;
}

bool tool_change_attend(struct session *session, const struct plot_source *source,
                        const char *request, struct diagnostics *diagnostics)
{
    if (session->user.set_tool == NULL || session->wants_to_stop) {
        return session_ask(session, WAIT_QUESTION, request, diagnostics);
    }
    const enum pause_style pause_style = session->pause_style;
    const bool may_defer_abort = session->may_defer_abort;
    session->pause_style = PAUSE_STYLE_NONE;
    session->may_defer_abort = false;
    const bool is_set = setup_settle(session, diagnostics) &&
                        let_user_work(session, source, request, diagnostics) &&
                        setup_begin(session, diagnostics);
    session->pause_style = pause_style;
    session->may_defer_abort = may_defer_abort;
    session->wants_pause = false;
    session->status.activity = "plotting";
    return is_set;
}

/* Up, across, and down to the same height by the new zero. Where a file has not said what height
 * that is, it may be the top of the travel, which a longer tool cannot have. */
static bool come_back(struct session *session, const struct plot_item *item,
                      struct position place_mm, struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &session->machine.pen;
    const bool descends =
        !item->is_uncharted && higher_z_mm(pen, place_mm.z, pen->down) == place_mm.z;
    return setup_raise(session, diagnostics) && setup_travel(session, place_mm.xy, diagnostics) &&
           (!descends || setup_move_z(session, place_mm.z, diagnostics));
}

static bool send_lines(struct session *session, const char *lines, struct diagnostics *diagnostics)
{
    bool is_well = true;
    while (is_well && lines != NULL && *lines != '\0') {
        char text[GCODE_LINE_CAPACITY];
        const size_t length = strcspn(lines, "\n");
        (void)snprintf(text, sizeof text, "%.*s", (int)length, lines);
        is_well = session_send_text(session, text, diagnostics);
        lines += length + (lines[length] == '\n');
    }
    return is_well;
}

bool tool_change_run(struct session *session, const struct plot_source *source,
                     const struct plot_item *item, const char *request,
                     struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    const bool was_turning = session->spindle != SPINDLE_STILL;
    const bool may_move = session->user.set_tool != NULL;
    if ((was_turning &&
         !(setup_set_spindle(session, 0, diagnostics) && session_finish(session, diagnostics))) ||
        (may_move && !driver->type->read_position(driver, diagnostics))) {
        return false;
    }
    const struct position place_mm = driver->position_mm;
    if (!tool_change_attend(session, source, request, diagnostics) ||
        (may_move && !come_back(session, item, place_mm, diagnostics))) {
        return false;
    }
    session->spindle = was_turning ? SPINDLE_TURNING : SPINDLE_STILL;
    return !(may_move || was_turning) || (send_lines(session, item->restoring_lines, diagnostics) &&
                                          session_finish(session, diagnostics));
}
