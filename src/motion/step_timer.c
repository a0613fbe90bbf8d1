#include "motion/step_timer.h"

#include <string.h>

#include "motion/blend/course_steps.h"
#include "motion/move_clock.h"
#include "motion/move_steps.h"
#include "motion/program.h"
#include "motion/ticks.h"
#include "step/path.h"

/* About 30 years, which microseconds in a double still hold exactly. */
#define LONGEST_PLOT_S 1e9

enum {
    BATCH_TICKS = 2048
};

struct step_timer {
    struct dynamics dynamics;
    struct step_sink next;
    struct step_event event; /* its motors, pen and layer are those before the waiting ticks */
    struct diagnostics *diagnostics;
    uint64_t last_us;    /* of the last tick or event */
    uint64_t descent_us; /* when the raised pen is next sent to the action's level; or 0 */

    struct move_clock clock;
    size_t next_move; /* of the action */
    double next_move_start_s;
    double next_move_start_mm; /* along its S-curve */

    /* The first `timed` of the waiting ticks have their times, and end at `motors`. */
    struct motor_position motors;
    size_t timed;
    size_t waiting;
    inkstep_tick ticks[BATCH_TICKS + MOVE_CLOCK_LONGEST_SPAN];
    uint64_t times_us[BATCH_TICKS + MOVE_CLOCK_LONGEST_SPAN];
};

struct step_timer *step_timer_create(const struct machine *machine, struct step_sink next,
                                     struct diagnostics *diagnostics)
{
    struct step_timer *timer = calloc(1, sizeof *timer);
    if (timer == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    timer->dynamics = dynamics_of(machine);
    timer->next = next;
    return timer;
}

static bool send_event(struct step_timer *timer, enum step_event_kind kind, double time_s)
{
    const uint64_t time_us = (uint64_t)(time_s * 1e6 + 0.5);
    timer->last_us = time_us > timer->last_us ? time_us : timer->last_us;
    struct step_event event = timer->event;
    event.kind = kind;
    event.time_us = timer->last_us;
    return timer->next.accept(&event, timer->next.user, timer->diagnostics);
}

/* If the descent starts among the ticks, sends those before it and the descent, and leaves the
 * others in `ticks`. */
static bool send_descent(struct step_timer *timer, struct step_event *ticks)
{
    struct step_event before = *ticks;
    if (timer->descent_us == 0 || ticks->tick_count == 0 ||
        ticks->tick_times_us[ticks->tick_count - 1] <= timer->descent_us) {
        return true;
    }
    for (before.tick_count = 0; ticks->tick_times_us[before.tick_count] <= timer->descent_us;) {
        before.tick_count++;
    }
    motors_advance(&ticks->motors, ticks->ticks, before.tick_count);
    ticks->ticks += before.tick_count;
    ticks->tick_times_us += before.tick_count;
    ticks->tick_count -= before.tick_count;
    struct step_event descent = timer->event;
    descent.kind = STEP_PEN;
    descent.time_us = timer->descent_us;
    descent.motors = ticks->motors;
    timer->descent_us = 0;
    return (before.tick_count == 0 ||
            timer->next.accept(&before, timer->next.user, timer->diagnostics)) &&
           timer->next.accept(&descent, timer->next.user, timer->diagnostics);
}

/* All waiting ticks must have their times. */
static bool send_ticks(struct step_timer *timer)
{
    struct step_event event = timer->event;
    event.kind = STEP_TICKS;
    event.ticks = timer->ticks;
    event.tick_times_us = timer->times_us;
    event.tick_count = timer->waiting;
    timer->event.motors = timer->motors;
    timer->timed = timer->waiting = 0;
    return event.tick_count == 0 ||
           (send_descent(timer, &event) &&
            timer->next.accept(&event, timer->next.user, timer->diagnostics));
}

static void time_waiting_ticks(struct step_timer *timer)
{
    const size_t count = timer->waiting - timer->timed;
    if (count > 0) {
        motors_advance(&timer->motors, timer->ticks + timer->timed, count);
        move_clock_time_span(&timer->clock, timer->motors, count, timer->times_us + timer->timed,
                             &timer->last_us);
        timer->timed = timer->waiting;
    }
}

static void start_next_move(struct step_timer *timer, uint64_t tick_count)
{
    const struct move *move = &timer->event.action->moves[timer->next_move++];
    const size_t phase = timer->next_move_start_mm > 0 ? timer->clock.s_curve_phase : 0;
    move_clock_start(&timer->clock, &timer->dynamics, move, tick_count, timer->next_move_start_s);
    timer->clock.s_curve = timer->event.action->s_curve;
    timer->clock.s_curve_start_mm = timer->next_move_start_mm;
    timer->clock.s_curve_phase = phase;
    timer->next_move_start_mm += move->length_mm;
    timer->next_move_start_s += move->profile.duration_s;
}

static bool steps_its_path(const struct action *action)
{
    return action->path.count > 0 && action->blend_mm == 0;
}

/* The ticks of a path run on from one move into the next. */
static size_t next_span(struct step_timer *timer)
{
    const struct action *action = timer->event.action;
    while (timer->clock.ticks_left == 0 && steps_its_path(action) &&
           timer->next_move < action->move_count) {
        start_next_move(timer, action->moves[timer->next_move].tick_count);
    }
    const size_t span = move_clock_next_span(&timer->clock);
    return span > 0 ? span : 1;
}

static int take_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    struct step_timer *timer = user;
    while (count > 0) {
        const size_t wanted = next_span(timer) - (timer->waiting - timer->timed);
        const size_t taken = wanted < count ? wanted : count;
        memcpy(timer->ticks + timer->waiting, ticks, taken);
        timer->waiting += taken;
        ticks += taken;
        count -= taken;
        if (taken == wanted) {
            time_waiting_ticks(timer);
            if (timer->waiting >= BATCH_TICKS && !send_ticks(timer)) {
                return 1;
            }
        }
    }
    return 0;
}

static inkstep_status step_next_move(struct step_timer *timer)
{
    const struct move_shape shape = move_shape_of(&timer->event.action->moves[timer->next_move]);
    uint64_t count = 0;
    const inkstep_status status = move_count_ticks(&shape, &timer->dynamics.frame, &count);
    start_next_move(timer, count);
    return status == INKSTEP_OK && count > 0
               ? move_step(&shape, &timer->dynamics.frame, take_ticks, timer)
               : status;
}

static bool take_timed_ticks(const inkstep_tick *ticks, const double *times_s, size_t count,
                             void *user)
{
    struct step_timer *timer = user;
    for (size_t index = 0; index < count; index++) {
        timer->ticks[timer->waiting] = ticks[index];
        timer->times_us[timer->waiting++] = move_clock_tick_us(
            &timer->dynamics, timer->event.action->start_s + times_s[index], &timer->last_us);
        if (timer->waiting == BATCH_TICKS) {
            motors_advance(&timer->motors, timer->ticks, timer->waiting);
            if (!send_ticks(timer)) {
                return false;
            }
        }
    }
    return true;
}

static bool step_course(struct step_timer *timer, const struct course *course)
{
    const inkstep_status status = course_step(course, &timer->dynamics.frame.to_motors,
                                              (struct timed_tick_sink){take_timed_ticks, timer});
    motors_advance(&timer->motors, timer->ticks, timer->waiting);
    return step_status_check(status, timer->diagnostics) && send_ticks(timer);
}

static bool step_moves(struct step_timer *timer, const struct action *action)
{
    if (action->course != NULL) {
        return step_course(timer, action->course);
    }
    timer->next_move = 0;
    timer->next_move_start_mm = action->s_curve_start_mm;
    timer->next_move_start_s = action->start_s;
    timer->clock.ticks_left = 0;
    inkstep_status status = INKSTEP_OK;
    if (steps_its_path(action) && action->move_count > 0) {
        status = step_path(action->path, &timer->dynamics.frame.to_motors, action->implicit,
                           take_ticks, timer);
    } else {
        while (status == INKSTEP_OK && timer->next_move < action->move_count) {
            status = step_next_move(timer);
        }
    }
    time_waiting_ticks(timer);
    return step_status_check(status, timer->diagnostics) && send_ticks(timer);
}

static bool set_pen(struct step_timer *timer, bool down, double time_s)
{
    timer->event.pen_down = down;
    return send_event(timer, STEP_PEN, time_s);
}

/* A laser that scans goes on and off with its moves. */
static bool follow_beam(struct step_timer *timer, const struct action *action)
{
    const bool is_on = action->kind == ACTION_DRAW;
    return action->layer == NULL || !action->layer->settings.scan.is_only_runs ||
           is_on == timer->event.pen_down || set_pen(timer, is_on, action->start_s);
}

static bool accept_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct step_timer *timer = user;
    if (!(action->start_s + action->duration_s < LONGEST_PLOT_S)) {
        return FAIL(diagnostics, "the plot would take years; check its speeds and waits");
    }
    timer->diagnostics = diagnostics;
    timer->event.action = action;
    timer->event.layer = action->layer;
    timer->event.level = action->level;
    timer->event.pause = action->pause;
    timer->descent_us =
        action->descent_s > 0
            ? (uint64_t)((action->start_s + action->duration_s - action->descent_s) * 1e6)
            : 0;
    switch (action->kind) {
    case ACTION_START:
        timer->motors = motor_frame_round(&timer->dynamics.frame, action->position_mm);
        timer->event.motors = timer->motors;
        timer->event.pen_down = false;
        return send_event(timer, STEP_START, action->start_s);
    case ACTION_LAYER:
        return send_event(timer, STEP_LAYER, action->start_s);
    case ACTION_PEN_UP:
        return set_pen(timer, false, action->start_s) && step_moves(timer, action);
    case ACTION_PEN_DOWN:
        return step_moves(timer, action) && set_pen(timer, true, timer->next_move_start_s);
    case ACTION_TRAVEL:
    case ACTION_DRAW:
        return follow_beam(timer, action) && step_moves(timer, action);
    case ACTION_DWELL:
        return step_moves(timer, action);
    case ACTION_PAUSE:
        return send_event(timer, STEP_PAUSE, action->start_s);
    case ACTION_SPINDLE:
        return send_event(timer, STEP_SPINDLE, action->start_s);
    case ACTION_END:
        return send_event(timer, STEP_END, action->start_s + action->duration_s);
    }
    return true;
}

struct action_sink step_timer_input(struct step_timer *timer)
{
    return (struct action_sink){accept_action, timer};
}

void step_timer_free(struct step_timer *timer)
{
    free(timer);
}

bool step_timer_run_plan(const struct plan *plan, struct step_sink sink,
                         struct diagnostics *diagnostics)
{
    struct step_timer *timer = step_timer_create(&plan->machine, sink, diagnostics);
    const bool succeeded = timer != NULL && program_run(plan, step_timer_input(timer), diagnostics);
    step_timer_free(timer);
    return succeeded;
}
