#include "device/plot/session.h"

#include <stdarg.h>
#include <stdio.h>

#include "device/plot/source.h"

/* The ledger lags where a path doubles back, and may need more moves to catch up. */
#define LONGEST_HOLDING_BACK_S 1.0
/* More than a step of Z, and the rounding of a report. */
#define RETRACTED_SLACK_MM 0.05

bool session_record(struct session *session, bool always, struct diagnostics *diagnostics)
{
    struct journal *journal = session->journal;
    const struct ledger *ledger = &session->driver->ledger;
    if (journal == NULL || (!always && journal->record.place.item == ledger->place.item &&
                            journal->record.place.fraction == ledger->place.fraction)) {
        return true;
    }
    /* A file may set its own origin as it runs, but a stop may have lost it. */
    if (!always) {
        journal->record.offset_mm = session->driver->offset_mm;
    }
    journal->record.place = ledger->place;
    journal->record.done_s = ledger->done_s;
    return journal_save(journal, diagnostics);
}

/* A full disk is no reason to ruin the plot. */
static void record_or_warn(struct session *session, struct diagnostics *diagnostics)
{
    struct diagnostics trouble = {0};
    if (!session_record(session, false, &trouble)) {
        warn_at(diagnostics, NO_PLACE, "%s; resuming would start from before here",
                trouble.message);
        session->journal = NULL;
    }
}

void session_remember(struct session *session, struct diagnostics *diagnostics)
{
    position_memory_save(&session->memory, &session->knowledge, diagnostics);
}

void session_set_under_way(struct session *session, struct diagnostics *diagnostics)
{
    if (!session->knowledge.is_under_way) {
        session->knowledge.is_under_way = true;
        session_remember(session, diagnostics);
    }
}

bool session_is_sound(const struct session *session, const struct diagnostics *cause)
{
    const struct driver *driver = session->driver;
    return cause->failure != FAILURE_INTERRUPTED && !session->knowledge.is_under_way &&
           !driver->has_lost_position && !driver->is_locked && !driver->link->is_lost;
}

static void note_loss(struct session *session, struct diagnostics *diagnostics)
{
    if (session->heeds_loss && session->driver->has_lost_position) {
        session->heeds_loss = false;
        knowledge_set(&session->knowledge, AXES_ALL, GROUND_LOST);
        session_remember(session, diagnostics);
    }
}

void session_tell(const struct session *session, const char *format, ...)
{
    char text[MESSAGE_CAPACITY];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (session->user.tell != NULL) {
        session->user.tell(text, session->user.user);
    }
}

/* Braking switches a spindle off, so it is put off while the tool may be in the stock. */
static bool must_brake(struct session *session, bool is_asked, bool is_waiting,
                       struct diagnostics *diagnostics)
{
    const double z_mm = session->driver->position_mm.z;
    const bool is_retracted = fabs(higher_z_mm(&session->machine.pen, session->tool.up, z_mm) -
                                   z_mm) < RETRACTED_SLACK_MM;
    if (!is_asked) {
        return session->may_defer_abort && session->wants_to_stop && is_retracted;
    }
    if (!session->may_defer_abort || session->spindle == SPINDLE_STILL || session->wants_to_stop ||
        is_retracted || is_waiting) {
        return true;
    }
    session->wants_to_stop = session->wants_pause = true;
    warn_at(diagnostics, NO_PLACE,
            "finishing the queued moves, to retract while the spindle turns; Ctrl-C again brakes");
    return false;
}

static bool watch(void *user, struct diagnostics *diagnostics)
{
    struct session *session = user;
    struct driver *driver = session->driver;
    record_or_warn(session, diagnostics);
    note_loss(session, diagnostics);
    session->status.done_s = driver->ledger.done_s;
    struct session_status status = session->status;
    /* A driver may wait again before it returns to the question that has been answered. */
    status.wait = session->wants_to_continue ? WAIT_NONE : status.wait;
    const bool is_held = driver->is_held && session->heeds_holds;
    if (is_held && status.wait == WAIT_NONE) {
        status.wait = WAIT_HOLD;
        status.question = "The machine is holding.";
    }
    if (session->wants_to_stop) {
        status.activity = "stopping";
    }
    enum user_request request = session->user.attend(&status, session->user.user);
    if (driver->wants_pause && request == REQUEST_NOTHING) {
        driver->wants_pause = false;
        request = status.wait == WAIT_NONE ? REQUEST_PAUSE : REQUEST_CONTINUE;
    }
    session->wants_pause |= request == REQUEST_PAUSE && status.wait == WAIT_NONE;
    session->wants_to_continue |= request == REQUEST_CONTINUE || request == REQUEST_DENY;
    session->has_denied |= request == REQUEST_DENY;
    if (request == REQUEST_CONTINUE && status.wait == WAIT_HOLD && driver->type->hold != NULL) {
        return driver->type->hold(driver, false, diagnostics);
    }
    return link_now_s(driver->link) < session->deaf_until_s ||
           !must_brake(session, request == REQUEST_ABORT, status.wait != WAIT_NONE, diagnostics) ||
           FAIL_AS(diagnostics, FAILURE_INTERRUPTED, "interrupted");
}

static void judge_position(struct session *session, struct session_access access,
                           struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    struct knowledge remembered;
    position_memory_open(&session->memory, access.port, session->machine.controller, diagnostics);
    const bool remembers = position_memory_load(&session->memory, &remembered);
    session->knowledge = knowledge_judge(remembers ? &remembered : NULL, driver);
    driver->has_lost_position = false;
    if (!access.only_looks) {
        session->heeds_loss = true;
        session_remember(session, diagnostics);
    }
}

bool session_open(struct session *session, struct link *link, const struct machine *machine,
                  struct session_user user, struct session_access access,
                  struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &machine->pen;
    *session = (struct session){
        .machine = *machine,
        .user = user,

        .status = {.activity = "connecting"},
        .tool = {.up = pen->up,
                 .down = pen->down,
                 .up_wait_s = pen->up_delay_s,
                 .down_wait_s = pen->down_delay_s,
                 .plunge_mm_s = pen->z.speed_mm_s},
    };
    struct driver *driver = session->driver = driver_create(
        link, &session->machine, (struct driver_watcher){watch, session}, diagnostics);
    if (driver == NULL) {
        return false;
    }
    /* Start code may home, or set an origin, so it must not run again after a pause. */
    if (!driver->type->repeats_start_code) {
        session->start_code = machine->start_gcode;
        session->machine.start_gcode = NULL;
    }
    driver->only_looks = access.only_looks;
    if (!driver->type->connect(driver, diagnostics)) {
        return false;
    }
    driver->ledger.position_mm = driver->position_mm;
    session->heeds_holds = true;
    judge_position(session, access, diagnostics);
    /* Only now, or a host that was killed in between would leave an old memory looking valid. */
    return access.only_looks || driver->type->leave_mark == NULL ||
           driver->type->leave_mark(driver, diagnostics);
}

void session_close(struct session *session)
{
    struct diagnostics unheard = {0};
    note_loss(session, &unheard);
    driver_free(session->driver);
    session->driver = NULL;
}

bool session_ask(struct session *session, enum user_wait wait, const char *question,
                 struct diagnostics *diagnostics)
{
    session->status.wait = wait;
    session->status.question = question;
    session->wants_to_continue = session->has_denied = false;
    bool is_well =
        !session->wants_to_stop || FAIL_AS(diagnostics, FAILURE_INTERRUPTED, "interrupted");
    while (is_well && !session->wants_to_continue) {
        is_well = session->driver->type->service(session->driver, diagnostics);
    }
    session->status.wait = WAIT_NONE;
    session->status.question = NULL;
    session->wants_pause = false;
    return is_well;
}

static bool serve(struct session *session, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    if (session->wants_pause && session->pause_style == PAUSE_STYLE_BRAKE) {
        session->is_pausing = true;
        return FAIL_AS(diagnostics, FAILURE_INTERRUPTED, "paused");
    }
    if (session->wants_pause && session->pause_style == PAUSE_STYLE_HOLD) {
        return driver->type->hold(driver, true, diagnostics) &&
               session_ask(session, WAIT_PAUSE, "Paused.", diagnostics) &&
               driver->type->hold(driver, false, diagnostics);
    }
    return driver->type->service(driver, diagnostics);
}

static bool enter(struct session *session, const struct plot_item *item,
                  struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    while (!driver->type->has_room(driver)) {
        if (!serve(session, diagnostics)) {
            return false;
        }
    }
    return ledger_add(&driver->ledger, item) || FAIL_MEMORY(diagnostics);
}

bool session_send(struct session *session, const struct plot_item *item,
                  struct diagnostics *diagnostics)
{
    if (!enter(session, item, diagnostics)) {
        return false;
    }
    const bool may_move = item->action.move_count > 0 || item->steps != NULL ||
                          item->text != NULL || item->action.kind == ACTION_PEN_DOWN;
    if (may_move) {
        session_set_under_way(session, diagnostics);
    }
    if (item->action.kind == ACTION_SPINDLE) {
        session->spindle = item->action.level > 0 ? SPINDLE_TURNING : SPINDLE_STOPPING;
    }
    if (!session->driver->type->send(session->driver, item, diagnostics)) {
        ledger_cancel_from(&session->driver->ledger, ledger_last_ticket(&session->driver->ledger));
        return false;
    }
    return true;
}

bool session_limit_queue(struct session *session, double most_s, struct diagnostics *diagnostics)
{
    const struct driver *driver = session->driver;
    const double deadline_s = link_now_s(driver->link) + LONGEST_HOLDING_BACK_S;
    bool is_well = true;
    while (is_well && ledger_open_s(&driver->ledger) > most_s &&
           link_now_s(driver->link) < deadline_s) {
        is_well = serve(session, diagnostics);
    }
    return is_well;
}

static struct plot_item set_up_item(const struct session *session)
{
    const struct ledger *ledger = &session->driver->ledger;
    return (struct plot_item){.action = {.kind = ACTION_DWELL, .position_mm = ledger->position_mm},
                              .from = ledger->last_place,
                              .to = ledger->last_place};
}

bool session_act(struct session *session, struct action action, struct diagnostics *diagnostics)
{
    struct plot_item item = set_up_item(session);
    action.position_mm = item.action.position_mm;
    item.action = action;
    return session_send(session, &item, diagnostics);
}

bool session_send_text(struct session *session, const char *text, struct diagnostics *diagnostics)
{
    struct plot_item item = set_up_item(session);
    item.text = text;
    item.is_uncharted = true;
    return session_send(session, &item, diagnostics);
}

bool session_finish(struct session *session, struct diagnostics *diagnostics)
{
    struct driver *driver = session->driver;
    const struct plot_item item = set_up_item(session);
    bool is_well = enter(session, &item, diagnostics) && driver->type->sync(driver, diagnostics);
    while (is_well && !ledger_is_empty(&driver->ledger)) {
        is_well = serve(session, diagnostics);
    }
    if (is_well && session->spindle == SPINDLE_STOPPING) {
        session->spindle = SPINDLE_STILL;
    }
    return is_well;
}
