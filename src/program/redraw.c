#include "program/redraw.h"

#include "motion/planner.h"
#include "program/gcode/actions.h"

struct redrawing {
    const struct machine *machine;
    struct action_sink next;
    struct position position_mm;
    bool is_down;
};

static bool emit(struct redrawing *redrawing, struct action action, struct diagnostics *diagnostics)
{
    action.position_mm = redrawing->position_mm;
    if (action.move_count > 0) {
        redrawing->position_mm = action.moves->end_mm;
    }
    return redrawing->next.accept(&action, redrawing->next.user, diagnostics);
}

static bool set_pen(struct redrawing *redrawing, bool is_down, const struct layer *layer,
                    struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &redrawing->machine->pen;
    const double level = is_down ? pen->down : pen->up;
    const struct move move = {.kind = is_down ? MOVE_LINE : MOVE_RAPID,
                              .start_mm = redrawing->position_mm,
                              .end_mm = {redrawing->position_mm.xy, level},
                              .feed_mm_s = pen->z.speed_mm_s};
    redrawing->is_down = is_down;
    return emit(redrawing,
                (struct action){.kind = is_down ? ACTION_PEN_DOWN : ACTION_PEN_UP,
                                .moves = &move,
                                .move_count = pen->lift == LIFT_Z ? 1 : 0,
                                .level = level,
                                .wait_s = is_down ? pen->down_delay_s : pen->up_delay_s,
                                .layer = layer},
                diagnostics);
}

static bool flatten(struct redrawing *redrawing, struct move move, const struct layer *layer,
                    struct diagnostics *diagnostics)
{
    const struct machine *machine = redrawing->machine;
    move.start_mm = redrawing->position_mm;
    move.end_mm.z = move.start_mm.z;
    if (point_equal(move.start_mm.xy, move.end_mm.xy)) {
        return true;
    }
    if (redrawing->is_down) {
        move.kind = move.kind == MOVE_RAPID ? MOVE_LINE : move.kind;
        /* G0 has no feed at all. */
        move.feed_mm_s = move.feed_mm_s < SLOWEST_REDRAWN_FEED_MM_S
                             ? machine->draw.speed_mm_s
                             : lesser(move.feed_mm_s, machine->draw.speed_mm_s);
    } else {
        move.kind = MOVE_RAPID;
        move.feed_mm_s = machine->move.speed_mm_s;
    }
    return emit(redrawing,
                (struct action){.kind = redrawing->is_down ? ACTION_DRAW : ACTION_TRAVEL,
                                .moves = &move,
                                .move_count = 1,
                                .layer = layer},
                diagnostics);
}

static bool park(struct redrawing *redrawing, const struct layer *layer,
                 struct diagnostics *diagnostics)
{
    const struct move move = {.end_mm = {redrawing->machine->park_mm, 0}};
    return (!redrawing->is_down || set_pen(redrawing, false, layer, diagnostics)) &&
           flatten(redrawing, move, layer, diagnostics);
}

static bool redraw(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct redrawing *redrawing = user;
    const struct layer *layer = action->layer;
    const struct action bare = {.kind = action->kind, .pause = action->pause, .layer = layer};
    const bool was_down = redrawing->is_down;
    const struct move back = {.end_mm = redrawing->position_mm};
    bool is_well = true;
    switch (action->kind) {
    case ACTION_START:
        return emit(redrawing, bare, diagnostics) && set_pen(redrawing, false, layer, diagnostics);
    case ACTION_LAYER:
        return emit(redrawing, bare, diagnostics);
    case ACTION_PEN_UP:
    case ACTION_PEN_DOWN:
        return (action->kind == ACTION_PEN_DOWN) == was_down ||
               set_pen(redrawing, !was_down, layer, diagnostics);
    case ACTION_PAUSE:
        return park(redrawing, layer, diagnostics) && emit(redrawing, bare, diagnostics) &&
               flatten(redrawing, back, layer, diagnostics) &&
               (!was_down || set_pen(redrawing, true, layer, diagnostics));
    case ACTION_END:
        return park(redrawing, layer, diagnostics) && emit(redrawing, bare, diagnostics);
    default:
        for (size_t index = 0; is_well && index < action->move_count; index++) {
            is_well = flatten(redrawing, action->moves[index], layer, diagnostics);
        }
        return is_well;
    }
}

bool program_file_redraw(const struct program_file *file, struct action_sink sink,
                         struct diagnostics *diagnostics)
{
    struct planner *planner = planner_create(file->machine, sink, diagnostics);
    if (planner == NULL) {
        return false;
    }
    struct redrawing redrawing = {.machine = file->machine, .next = planner_input(planner)};
    struct findings known = {0};
    struct file_plot plot = {
        .findings = &known, .sink = {redraw, &redrawing}, .diagnostics = diagnostics};
    const bool is_done = program_file_run(file, &plot);
    findings_free(&known);
    planner_free(planner);
    return is_done;
}
