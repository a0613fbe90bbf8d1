/* Starting, continuing after a pause and resuming are one procedure: run the source from its
 * beginning, only take note of what is done already, and rejoin the plot with the pen up. */
#include "device/plot/plot.h"

#include <stdio.h>

#include "device/plot/origin.h"
#include "device/plot/setup.h"
#include "device/plot/start.h"
#include "device/plot/tool_change.h"
#include "motion/program.h"
#include "motion/sweeps.h"
#include "program/gcode/messages.h"

/* An arc whose ends meet is a whole circle, so what is left of one must not be tiny. */
#define SHORTEST_ARC_MM 0.01
/* Where a pause has to wait for the queue to run out, these keep it to a few seconds. */
#define LONGEST_DRAINED_MOVE_S 0.2
#define LONGEST_DRAINED_QUEUE_S 2.5

enum {
    QUESTION_CAPACITY = 256
};

struct pass {
    struct session *session;
    const struct plot_source *source;
    struct plot_place start;
    bool has_rejoined;
    bool has_tool; /* the change that the plot rejoins at has been made */
    bool *asks_for_tool;
    struct diagnostics *diagnostics; /* the source gets others, or it would repeat its warnings */
    const char *messages_left;
    char message[PAUSE_MESSAGE_CAPACITY]; /* of the latest pause that the file asks for */
};

bool plot_check_resumable(const struct plot_source *source, const struct journal *journal,
                          struct diagnostics *diagnostics)
{
    if (journal->damage.failure != FAILURE_NONE) {
        return FAIL_AT(diagnostics, ((struct place){journal->path, 0, 0}), "%s",
                       journal->damage.message);
    }
    if (!journal->has_record) {
        return FAIL(diagnostics, "there is no unfinished plot of this job to resume");
    }
    if (journal->record.machine_checksum != source->machine_checksum) {
        return FAIL(diagnostics, "the machine or its profile has changed since the plot stopped; "
                                 "restore it, or start again without --resume");
    }
    if (journal->record.job_checksum != source->job_checksum) {
        return FAIL(diagnostics, "the job or its options have changed since the plot stopped, "
                                 "or another release gave it other moves; restore them, or start "
                                 "again without --resume");
    }
    return source->cannot_resume == NULL ||
           FAIL(diagnostics, "this file cannot be resumed: %s", source->cannot_resume);
}

/* A Z lift keeps its safe height, since a drill comes up less far between pecks. Likewise a servo
 * that hops keeps the full lift and its waits, for pausing and rejoining. */
static void note_tool(struct session *session, const struct action *action)
{
    struct tool_state *tool = &session->tool;
    const struct pen_lift *pen = &session->machine.pen;
    if (pen->has_clear && pen->lift == LIFT_SERVO &&
        (action->kind == ACTION_PEN_UP || action->kind == ACTION_PEN_DOWN)) {
        tool->is_down = action->kind == ACTION_PEN_DOWN;
        tool->down = tool->is_down ? action->level : tool->down;
    } else if (action->kind == ACTION_PEN_UP) {
        tool->is_down = false;
        tool->up = session->machine.pen.lift == LIFT_Z ? tool->up : action->level;
        tool->up_wait_s = action->wait_s;
    } else if (action->kind == ACTION_PEN_DOWN) {
        tool->is_down = true;
        tool->down = action->level;
        tool->down_wait_s = action->wait_s;
        tool->plunge_mm_s = action->move_count > 0 ? action->moves->feed_mm_s : tool->plunge_mm_s;
    } else if (action->kind == ACTION_SPINDLE) {
        tool->spindle_level = action->level;
        tool->spindle_wait_s = action->wait_s;
    }
}

/* Whether rejoining the plot further on does all that the item would. */
static bool is_only_a_way_there(const struct plot_item *item)
{
    const enum action_kind kind = item->action.kind;
    return item->text == NULL && !action_is_sweep(&item->action) &&
           (kind == ACTION_START || kind == ACTION_LAYER || kind == ACTION_PEN_UP ||
            kind == ACTION_TRAVEL);
}

/* The plot may expect the pen to come down from its hop, and wait no longer than that takes. */
static bool hover(struct session *session, const struct action *next,
                  struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &session->machine.pen;
    const struct action descent = {
        .kind = ACTION_PEN_UP, .level = pen->clear, .wait_s = pen->down_delay_s};
    return !pen->has_clear || pen->lift != LIFT_SERVO || next->kind != ACTION_PEN_DOWN ||
           session_act(session, descent, diagnostics);
}

static bool rejoin(struct pass *pass, const struct plot_item *item, double fraction)
{
    struct session *session = pass->session;
    struct diagnostics *diagnostics = pass->diagnostics;
    const struct layer *layer = item->action.layer;
    const struct position target_mm = plot_item_position(item, &session->machine, fraction);
    const double spindle_level = session->tool.spindle_level;
    if (pass->source->is_text) {
        return pass->start.item == 0 || (setup_raise(session, diagnostics) &&
                                         setup_travel(session, target_mm.xy, diagnostics));
    }
    return setup_raise(session, diagnostics) &&
           (layer == NULL ||
            session_act(session, (struct action){.kind = ACTION_LAYER, .layer = layer},
                        diagnostics)) &&
           setup_travel(session, target_mm.xy, diagnostics) &&
           (spindle_level == 0 || setup_set_spindle(session, spindle_level, diagnostics)) &&
           setup_descend(session, target_mm.z, diagnostics) &&
           hover(session, &item->action, diagnostics);
}

/* Another program's file is left with its pen as it is, since only it knows its modes. A laser
 * would burn on, so it is switched off and the file is rejoined as when resuming. */
static bool pause_if_asked(struct pass *pass)
{
    struct session *session = pass->session;
    const bool is_laser = session->machine.pen.lift == LIFT_LASER;
    if (!session->wants_pause || session->pause_style != PAUSE_STYLE_DRAIN) {
        return true;
    }
    if (is_laser && pass->source->cannot_resume != NULL) {
        session->wants_pause = false;
        warn_at(pass->diagnostics, NO_PLACE, "this file cannot be paused with the laser off: %s",
                pass->source->cannot_resume);
        return true;
    }
    session->status.activity = "pausing";
    if (!session_finish(session, pass->diagnostics)) {
        return false;
    }
    if (pass->source->is_text && !is_laser) {
        session->status.activity = "plotting";
        return session_ask(session, WAIT_PAUSE, "Paused.", pass->diagnostics);
    }
    session->is_pausing = true;
    return FAIL_AS(pass->diagnostics, FAILURE_INTERRUPTED, "paused");
}

/* Whether a pause waits for a queue that the driver itself does nothing to keep short. */
static bool needs_short_queue(const struct session *session)
{
    return session->pause_style == PAUSE_STYLE_DRAIN && session->driver->type->longest_move_s == 0;
}

static bool send_piece(struct pass *pass, const struct plot_item *item)
{
    struct session *session = pass->session;
    const bool is_limited = needs_short_queue(session) && item->action.move_count > 0;
    return (!is_limited ||
            session_limit_queue(session, LONGEST_DRAINED_QUEUE_S, pass->diagnostics)) &&
           pause_if_asked(pass) && session_send(session, item, pass->diagnostics);
}

static bool send_part(struct pass *pass, const struct plot_item *item, double from, double to)
{
    struct plot_item part = *item;
    struct move move = item->action.moves[0];
    const struct move_shape shape = move_shape_of(&move);
    move.start_mm = part.action.position_mm = move_shape_at(&shape, from).position_mm;
    move.end_mm = move_shape_at(&shape, to).position_mm;
    if (move_is_arc(&move) && shape.length_mm * (to - from) < SHORTEST_ARC_MM) {
        move.kind = MOVE_LINE;
    }
    part.action.moves = &move;
    part.action.start_s += item->action.duration_s * from;
    part.action.duration_s *= to - from;
    part.from.fraction = from;
    if (to < 1) {
        part.action.wait_s = 0;
        part.to = (struct plot_place){item->from.item, to};
    }
    return send_piece(pass, &part);
}

static bool send_from(struct pass *pass, const struct plot_item *item, double fraction)
{
    const struct action *action = &item->action;
    const double longest_s = needs_short_queue(pass->session)
                                 ? LONGEST_DRAINED_MOVE_S
                                 : pass->session->driver->type->longest_move_s;
    const bool is_cut = longest_s > 0 && action->duration_s > longest_s &&
                        (action->kind == ACTION_DRAW || action->kind == ACTION_TRAVEL);
    if (action->move_count == 0 || item->text != NULL || (fraction == 0 && !is_cut)) {
        struct plot_item whole = *item;
        whole.from.fraction = fraction;
        return send_piece(pass, &whole);
    }
    const size_t count = is_cut ? (size_t)ceil(action->duration_s * (1 - fraction) / longest_s) : 1;
    double from = fraction;
    for (size_t index = 1; index < count; index++) {
        const double to = fraction + (1 - fraction) * (double)index / (double)count;
        if (!send_part(pass, item, from, to)) {
            return false;
        }
        from = to;
    }
    return send_part(pass, item, from, 1);
}

static void word_question(char question[QUESTION_CAPACITY], const struct machine *machine,
                          const struct action *action)
{
    if ((action->pause == PAUSE_SHEET || action->pause == PAUSE_LAYER) && action->layer != NULL) {
        (void)snprintf(question, QUESTION_CAPACITY, "%s layer \"%.140s\".",
                       action->pause == PAUSE_SHEET ? "Put in a new sheet for" : "Next is the",
                       action->layer->name);
        return;
    }
    if (action->pause != PAUSE_PEN_CHANGE || action->layer == NULL) {
        (void)snprintf(question, QUESTION_CAPACITY, "%s",
                       action->pause == PAUSE_REFILL      ? "Refill the pen."
                       : action->pause == PAUSE_REQUESTED ? "The file asks for a pause."
                       : machine_is_router(machine)       ? "Change the tool, and set its height."
                                                          : "Change the pen or tool.");
        return;
    }
    if (action->layer->settings.cut.operation != CUT_NONE) {
        char tool[TOOL_NAME_CAPACITY];
        (void)snprintf(question, QUESTION_CAPACITY,
                       "Fit %s for layer \"%.100s\", and set its height.",
                       cut_tool_name(tool, &action->layer->settings.cut), action->layer->name);
        return;
    }
    const unsigned pen = action->layer->settings.pen;
    if (machine_is_router(machine)) {
        (void)snprintf(question, QUESTION_CAPACITY,
                       "Fit tool %u for layer \"%.100s\", and set its height.", pen,
                       action->layer->name);
        return;
    }
    char slot[QUESTION_CAPACITY / 8] = "";
    if (machine->pen.carousel > 1) {
        (void)snprintf(slot, sizeof slot, " in stall %u", (unsigned)program_pen_slot(machine, pen));
    }
    (void)snprintf(question, QUESTION_CAPACITY, "Put pen %u%s for layer \"%.100s\".", pen,
                   slot[0] != '\0' ? slot : " in", action->layer->name);
}

static bool is_tool_change(const struct session *session, const struct action *action)
{
    return action->kind == ACTION_PAUSE && action->pause == PAUSE_PEN_CHANGE &&
           tool_change_sets_height(&session->machine, action->layer);
}

static bool ask_user(struct pass *pass, const struct plot_item *item, const char *question)
{
    struct session *session = pass->session;
    if (!is_tool_change(session, &item->action)) {
        if (machine_is_one_way(&session->machine)) {
            session_tell(session, "The cutter may still be at work; wait until it has stopped.");
        }
        return session_ask(session, WAIT_QUESTION, question, pass->diagnostics);
    }
    const bool has_tool = pass->has_tool;
    pass->has_tool = false;
    return has_tool || tool_change_run(session, pass->source, item, question, pass->diagnostics);
}

static bool wait_for_user(struct pass *pass, const struct plot_item *item)
{
    struct session *session = pass->session;
    struct ledger *ledger = &session->driver->ledger;
    char question[QUESTION_CAPACITY];
    word_question(question, &session->machine, &item->action);
    if (item->action.pause == PAUSE_REQUESTED && pass->message[0] != '\0') {
        (void)snprintf(question, sizeof question, "The file asks for a pause: \"%s\".",
                       pass->message);
    }
    const struct action pause = {.kind = ACTION_PAUSE, .layer = item->action.layer};
    if (!session_act(session, pause, pass->diagnostics) ||
        !session_finish(session, pass->diagnostics) || !ask_user(pass, item, question)) {
        return false;
    }
    ledger_start_at(ledger, item->to, ledger->done_s);
    return true;
}

/* A plot that starts part-way has passed the question for its pen or tool. One that has stopped in
 * a tool change may hold a longer tool by now, which must not go anywhere by the old zero. */
static bool ask_for_tool(struct pass *pass, const struct plot_item *item)
{
    struct session *session = pass->session;
    const struct action change = {
        .kind = ACTION_PAUSE, .pause = PAUSE_PEN_CHANGE, .layer = item->action.layer};
    const bool asks_anyway =
        item->action.kind == ACTION_PAUSE && item->action.pause == PAUSE_PEN_CHANGE;
    const bool is_changing = asks_anyway || item->leads_to_tool_change;
    char question[QUESTION_CAPACITY];
    word_question(question, &session->machine, &change);
    const bool sets_height = is_tool_change(session, &change);
    pass->has_tool = sets_height && is_changing;
    if ((pass->has_tool || (*pass->asks_for_tool && !asks_anyway)) &&
        !(setup_retract(session, pass->diagnostics) &&
          (sets_height ? tool_change_attend(session, pass->source, question, pass->diagnostics)
                       : session_ask(session, WAIT_QUESTION, question, pass->diagnostics)))) {
        return false;
    }
    *pass->asks_for_tool = false;
    if (session->journal != NULL) {
        session->journal->record.asks_for_tool = false;
    }
    return true;
}

/* Braking switches a spindle off where it is, so then the queue runs out instead, and the tool is
 * retracted while it still turns. */
static enum pause_style choose_pause_style(const struct pass *pass)
{
    const struct driver *driver = pass->session->driver;
    if (pass->source->is_text) {
        return driver->type->hold != NULL ? PAUSE_STYLE_HOLD : PAUSE_STYLE_DRAIN;
    }
    return driver->brake_drops_pen || pass->session->spindle != SPINDLE_STILL ? PAUSE_STYLE_DRAIN
                                                                              : PAUSE_STYLE_BRAKE;
}

static bool accept_item(const struct plot_item *item, void *user, struct diagnostics *unheard)
{
    struct pass *pass = user;
    struct session *session = pass->session;
    double fraction = 0;
    bool is_well = true;
    if (item->action.kind == ACTION_PAUSE && item->action.pause == PAUSE_REQUESTED) {
        pause_messages_next(&pass->messages_left, pass->message);
    }
    if (!pass->has_rejoined) {
        if (item->from.item < pass->start.item || is_only_a_way_there(item)) {
            note_tool(session, &item->action);
            return true;
        }
        const bool is_divisible = item->action.kind == ACTION_DRAW && item->text == NULL;
        fraction = is_divisible && item->from.item == pass->start.item ? pass->start.fraction : 0;
        pass->has_rejoined = true;
        is_well = ask_for_tool(pass, item) && rejoin(pass, item, fraction);
    }
    session->pause_style = choose_pause_style(pass);
    is_well = is_well && (item->action.kind == ACTION_PAUSE ? wait_for_user(pass, item)
                                                            : send_from(pass, item, fraction));
    if (is_well) {
        note_tool(session, &item->action);
    }
    return is_well || FAIL(unheard, "stopped");
}

static bool run_pass(struct plot *plot, struct session *session, struct diagnostics *diagnostics)
{
    const struct plot_source *source = plot->source;
    struct pass pass = {session,
                        source,
                        session->driver->ledger.place,
                        false,
                        false,
                        &plot->asks_for_tool,
                        diagnostics,
                        source->pause_messages,
                        ""};
    struct diagnostics unheard = {0};
    session->status.activity = machine_is_one_way(&session->machine) ? "sending" : "plotting";
    session->may_defer_abort = !source->is_text;
    session->tool.is_down = false;
    session->tool.spindle_level = 0;
    if (!source->run(source, pass.start.item, (struct item_sink){accept_item, &pass}, &unheard)) {
        return FAIL_AS(diagnostics, unheard.failure, "%s", unheard.message);
    }
    return pass.has_rejoined ? session_finish(session, diagnostics)
                             : setup_retract(session, diagnostics);
}

static bool pause_with_pen_up(struct session *session, struct diagnostics *diagnostics)
{
    session->is_pausing = false;
    diagnostics_clear(diagnostics);
    const bool is_raised =
        session->pause_style == PAUSE_STYLE_DRAIN
            ? setup_begin(session, diagnostics) && setup_retract(session, diagnostics)
            : setup_stop(session, diagnostics);
    session->pause_style = PAUSE_STYLE_NONE;
    return is_raised && session_ask(session, WAIT_PAUSE, "Paused.", diagnostics) &&
           setup_begin(session, diagnostics);
}

static bool begin(struct plot *plot, struct session *session, struct diagnostics *diagnostics)
{
    const struct plot_source *source = plot->source;
    const struct knowledge *knowledge = &session->knowledge;
    if (session->machine.pen.lift == LIFT_Z) {
        session->tool.up = source->safe_z_mm;
    }
    /* A host that was killed or cut off has left it running. */
    if (plot->resumed != NULL && source->uses_spindle) {
        session->spindle = SPINDLE_TURNING;
    }
    ledger_start_at(&session->driver->ledger, plot->start, plot->start_s);
    if (!(plot->resumed != NULL ? start_again(session, source, plot->resumed, diagnostics)
                                : start_afresh(session, !source->is_text, diagnostics)) ||
        (!(plot->is_forced && source->is_text) &&
         !origin_check_reach(session, axes_in_use(&session->machine), source->reach_mm,
                             diagnostics))) {
        return false;
    }
    session_set_under_way(session, diagnostics);
    session->status.total_s = source->duration_s;
    session->journal = plot->journal;
    if (plot->journal != NULL) {
        struct journal_record *record = &plot->journal->record;
        record->job_checksum = source->job_checksum;
        record->machine_checksum = source->machine_checksum;
        record->offset_mm = session->driver->offset_mm;
        record->is_position_lost = false;
        record->asks_for_tool = plot->asks_for_tool;
        record->origin_ids[BEARING_XY] = knowledge->bearings[BEARING_XY].origin_id;
        record->origin_ids[BEARING_Z] = knowledge->bearings[BEARING_Z].origin_id;
        record->homed_axes = knowledge_homed_axes(knowledge);
    }
    plot->has_begun = session_record(session, true, diagnostics);
    return plot->has_begun;
}

static void stop(struct plot *plot, struct session *session, struct diagnostics *diagnostics)
{
    struct diagnostics trouble = {0};
    plot->pen_may_be_down = !setup_give_up(session, diagnostics);
    if (session->journal != NULL) {
        session->journal->record.is_position_lost = session->driver->has_lost_position;
        if (!session_record(session, true, &trouble)) {
            warn_at(diagnostics, NO_PLACE, "%s", trouble.message);
        }
    }
}

bool plot_run(struct plot *plot, struct session *session, struct diagnostics *diagnostics)
{
    bool is_done = begin(plot, session, diagnostics);
    const double start_s = link_now_s(session->driver->link);
    while (is_done && !run_pass(plot, session, diagnostics)) {
        is_done = session->is_pausing && pause_with_pen_up(session, diagnostics);
    }
    session->pause_style = PAUSE_STYLE_NONE;
    is_done = is_done && setup_settle(session, diagnostics);
    plot->elapsed_s = link_now_s(session->driver->link) - start_s;
    if (!is_done) {
        stop(plot, session, diagnostics);
    } else if (plot->journal != NULL) {
        plot->journal->has_record = false;
    }
    session->journal = NULL;
    return is_done;
}
