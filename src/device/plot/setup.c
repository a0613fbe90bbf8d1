#include "device/plot/setup.h"

#include "device/plot/source.h"

/* How long a stop ignores further requests to abort. */
#define STOP_GRACE_S 5.0

static struct position here(const struct session *session)
{
    return session->driver->ledger.position_mm;
}

static bool read_at_rest(struct driver *driver, struct diagnostics *diagnostics)
{
    if (!driver->type->read_position(driver, diagnostics)) {
        return false;
    }
    driver->ledger.position_mm = driver->position_mm;
    return !driver->is_locked ||
           FAIL_DEVICE(diagnostics, "the controller has locked itself with an alarm");
}

bool setup_begin(struct session *session, struct diagnostics *diagnostics)
{
    return read_at_rest(session->driver, diagnostics) &&
           session_act(session, (struct action){.kind = ACTION_START}, diagnostics);
}

static bool move_pen(struct session *session, bool is_down, double level, double z_mm,
                     struct diagnostics *diagnostics)
{
    const struct tool_state *tool = &session->tool;
    const struct move move = {
        .kind = is_down ? MOVE_LINE : MOVE_RAPID,
        .start_mm = here(session),
        .end_mm = {here(session).xy, z_mm},
        .feed_mm_s = is_down ? tool->plunge_mm_s : session->machine.pen.z.speed_mm_s,
    };
    const struct action action = {.kind = is_down ? ACTION_PEN_DOWN : ACTION_PEN_UP,
                                  .moves = &move,
                                  .move_count = session->machine.pen.lift == LIFT_Z ? 1 : 0,
                                  .level = level,
                                  .wait_s = is_down ? tool->down_wait_s : tool->up_wait_s};
    return session_act(session, action, diagnostics);
}

bool setup_set_pen(struct session *session, bool is_down, struct diagnostics *diagnostics)
{
    const double level = is_down ? session->tool.down : session->tool.up;
    return move_pen(session, is_down, level, level, diagnostics);
}

bool setup_can_raise(const struct session *session)
{
    return (axes_in_use(&session->machine) & knowledge_axes(&session->knowledge, TRUST_UNKNOWN) &
            AXES_Z) == 0;
}

bool setup_raise(struct session *session, struct diagnostics *diagnostics)
{
    const double up = session->tool.up;
    return !setup_can_raise(session) ||
           move_pen(session, false, up, higher_z_mm(&session->machine.pen, up, here(session).z),
                    diagnostics);
}

bool setup_descend(struct session *session, double z_mm, struct diagnostics *diagnostics)
{
    const struct tool_state *tool = &session->tool;
    if (!tool->is_down && (session->machine.pen.lift != LIFT_Z || z_mm == here(session).z)) {
        return true;
    }
    return move_pen(session, tool->is_down, tool->is_down ? tool->down : tool->up, z_mm,
                    diagnostics);
}

bool setup_move_z(struct session *session, double z_mm, struct diagnostics *diagnostics)
{
    return move_pen(session, false, session->tool.up, z_mm, diagnostics);
}

bool setup_travel(struct session *session, struct point to_mm, struct diagnostics *diagnostics)
{
    const struct move move = {.kind = MOVE_RAPID,
                              .start_mm = here(session),
                              .end_mm = {to_mm, here(session).z},
                              .feed_mm_s = session->machine.move.speed_mm_s};
    return session_act(session,
                       (struct action){.kind = ACTION_TRAVEL, .moves = &move, .move_count = 1},
                       diagnostics);
}

bool setup_set_spindle(struct session *session, double level, struct diagnostics *diagnostics)
{
    return session_act(session,
                       (struct action){.kind = ACTION_SPINDLE,
                                       .level = level,
                                       .wait_s = level > 0 ? session->tool.spindle_wait_s : 0},
                       diagnostics);
}

bool setup_settle(struct session *session, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    if (!session_finish(session, diagnostics) || !read_at_rest(driver, diagnostics)) {
        return false;
    }
    knowledge_follow(&session->knowledge, driver);
    session_remember(session, diagnostics);
    return driver->type->leave_mark == NULL || driver->type->leave_mark(driver, diagnostics);
}

bool setup_retract(struct session *session, struct diagnostics *diagnostics)
{
    const bool is_still = session->spindle == SPINDLE_STILL && session->tool.spindle_level == 0;
    return setup_raise(session, diagnostics) &&
           (is_still || setup_set_spindle(session, 0, diagnostics)) &&
           session_finish(session, diagnostics);
}

bool setup_brake(struct session *session, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    session->status.activity = "stopping";
    session->pause_style = PAUSE_STYLE_NONE;
    session->deaf_until_s = link_now_s(driver->link) + STOP_GRACE_S;
    session->heeds_holds = false;
    const bool has_braked = driver->type->brake(driver, diagnostics);
    session->heeds_holds = true;
    ledger_clear(&driver->ledger);
    return has_braked;
}

bool setup_stop(struct session *session, struct diagnostics *diagnostics)
{
    const bool is_safe = setup_brake(session, diagnostics) && setup_begin(session, diagnostics) &&
                         setup_retract(session, diagnostics) && setup_settle(session, diagnostics);
    session->deaf_until_s = 0;
    return is_safe;
}

/* Until something has moved, the position may not be established, so not even the pen may move. */
bool setup_give_up(struct session *session, const struct diagnostics *cause)
{
    struct diagnostics consequences = {.on_warning = cause->on_warning, .user = cause->user};
    const struct driver *driver = session->driver;
    const bool is_at_rest = ledger_is_empty(&driver->ledger);
    session->may_defer_abort = false;
    if (!session->knowledge.is_under_way || session->is_homing) {
        return !(session->is_homing || (!is_at_rest && cause->failure == FAILURE_DEVICE)) ||
               setup_brake(session, &consequences);
    }
    if (is_at_rest && cause->failure == FAILURE_INTERRUPTED && driver->brake_drops_pen) {
        return setup_begin(session, &consequences) && setup_retract(session, &consequences) &&
               setup_settle(session, &consequences);
    }
    return setup_stop(session, &consequences) && setup_can_raise(session);
}
