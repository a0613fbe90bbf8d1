#include "sim/replay/audit.h"

#include <inttypes.h>

#include "motion/move.h"

static void check_position(struct audit *audit, const struct action *action,
                           struct motor_position motors)
{
    const struct motor_position planned = motor_frame_round(&audit->frame, action->position_mm);
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        const int32_t drift = motors.steps[motor] - planned.steps[motor];
        const int32_t change = drift - audit->drift.steps[motor];
        if (change != 0) {
            findings_add(audit->findings, FINDING_STEP_FAULT, 0,
                         "motor %d is off by %+" PRId32
                         " step%s on arriving at (%.2f, %.2f) mm after %.2f s",
                         motor + 1, change, abs(change) == 1 ? "" : "s", action->position_mm.xy.x,
                         action->position_mm.xy.y, action->start_s);
        }
        audit->drift.steps[motor] = drift;
    }
}

static void check_pen(struct audit *audit, const struct action *action, bool pen_down)
{
    const bool is_wrong = action->kind == (pen_down ? ACTION_TRAVEL : ACTION_DRAW) ||
                          (action->kind == ACTION_END && pen_down && audit->must_end_raised);
    if (is_wrong && !audit->pen_was_reported) {
        findings_add(audit->findings, FINDING_STEP_FAULT, 0,
                     "the %s is %s at (%.2f, %.2f) mm after %.2f s", audit->tool_word,
                     pen_down ? "not lifted" : "not lowered", action->position_mm.xy.x,
                     action->position_mm.xy.y, action->start_s);
        audit->pen_was_reported = true;
    }
}

bool audit_event(struct audit *audit, const struct step_event *event, struct motor_position motors,
                 bool pen_down)
{
    const struct action *action = event->action;
    if (action == NULL) {
        return false;
    }
    /* Actions may share an address, but one that has ticks takes time. */
    const bool is_new = !audit->has_action || action->kind != audit->action_kind ||
                        action->start_s != audit->action_start_s;
    if (is_new) {
        audit->has_action = true;
        audit->action_kind = action->kind;
        audit->action_start_s = action->start_s;
        audit->pen_was_reported = false;
        check_position(audit, action, motors);
    }
    if (event->kind == STEP_TICKS || event->kind == STEP_END) {
        check_pen(audit, action, pen_down);
    }
    return is_new;
}

static void add_arc(struct paths *paths, const struct move *move)
{
    const struct point spoke = point_subtract(move->start_mm.xy, move->center_mm);
    const struct arc arc = {
        {spoke, point_perpendicular(spoke), move->center_mm}, 0, move_sweep(move) / radians(1)};
    paths_arc_to(paths, &arc);
}

struct path audit_true_path(struct audit *audit, const struct action *action)
{
    if (action->path.count > 0) {
        return action->path;
    }
    struct paths *paths = &audit->made_path;
    paths_truncate(paths, 0);
    paths_move_to(paths, action->position_mm.xy);
    for (const struct move *move = action->moves; move < action->moves + action->move_count;
         move++) {
        if (move_is_arc(move)) {
            add_arc(paths, move);
        }
        paths_line_to(paths, move->end_mm.xy);
    }
    return paths->failed ? (struct path){NULL, 0} : paths_get(paths, 0);
}

void audit_free(struct audit *audit)
{
    paths_free(&audit->made_path);
}
