#include "sim/replay/stopwatch.h"

#include "motion/ticks.h"

static bool is_lift(const struct action *action)
{
    return action->kind == ACTION_PEN_UP || action->kind == ACTION_PEN_DOWN;
}

static void stand_until(struct stopwatch *watch, double time_s)
{
    const double still_s = greater(time_s - watch->now_s, 0);
    const double lifting_s = clamp(watch->lift_end_s - watch->now_s, 0, still_s);
    watch->use.lifts_s += lifting_s;
    watch->use.waiting_s += still_s - lifting_s;
    watch->now_s += still_s;
}

static double unhindered_s(const struct stopwatch *watch, const struct action *action)
{
    const double layer_mm_s = action->layer != NULL ? action->layer->settings.speed_mm_s : 0;
    const double usual_mm_s = layer_mm_s > 0 ? layer_mm_s : watch->machine->draw.speed_mm_s;
    double time_s = action->move_count == 0 ? path_length(action->path) / usual_mm_s : 0;
    for (size_t index = 0; index < action->move_count; index++) {
        const struct move *move = &action->moves[index];
        time_s += move->length_mm / (move->feed_mm_s > 0 ? move->feed_mm_s : usual_mm_s);
    }
    return lesser(time_s, action->duration_s);
}

static void count_ticks(struct stopwatch *watch, const struct step_event *event)
{
    const struct action *action = event->action;
    const double first_s = (double)event->tick_times_us[0] * 1e-6;
    const bool lifts = action != NULL ? is_lift(action)
                                      : tick_motor_step(event->ticks[0], 0) == 0 &&
                                            tick_motor_step(event->ticks[0], 1) == 0;
    if (action != NULL || watch->lift_end_s > watch->now_s) {
        stand_until(watch, action != NULL ? action->start_s : first_s);
    }
    /* A move may still be slowing down after its last tick. */
    const double last_s = (double)event->tick_times_us[event->tick_count - 1] * 1e-6;
    const double end_s =
        action != NULL && !lifts ? action->start_s + action->duration_s - action->wait_s : last_s;
    const double moving_s = greater(end_s - watch->now_s, 0);
    *(lifts             ? &watch->use.lifts_s
      : event->pen_down ? &watch->use.corners_s
                        : &watch->use.travel_s) += moving_s;
    watch->now_s += moving_s;
    watch->lift_end_s = lifts && action != NULL ? action->start_s + action->duration_s : 0;
}

void stopwatch_event(struct stopwatch *watch, const struct step_event *event, bool starts_action)
{
    const struct action *action = event->action;
    if (starts_action && action->kind == ACTION_DRAW) {
        watch->use.drawing_s += unhindered_s(watch, action);
        watch->knows_feeds = true;
    }
    if (event->kind == STEP_TICKS) {
        if (event->tick_count > 0) {
            count_ticks(watch, event);
        }
        return;
    }
    stand_until(watch, (double)event->time_us * 1e-6);
    /* In a file, the wait for a servo is a dwell of its own, and the first lift is no event. */
    if (event->kind == STEP_START ||
        (event->kind == STEP_PEN && (action == NULL || is_lift(action)))) {
        watch->lift_end_s =
            action != NULL && action->wait_s > 0 ? action->start_s + action->duration_s : HUGE_VAL;
    }
}

struct time_use stopwatch_finish(const struct stopwatch *watch, double draw_mm)
{
    struct time_use use = watch->use;
    use.drawing_s =
        lesser(watch->knows_feeds ? use.drawing_s : draw_mm / watch->machine->draw.speed_mm_s,
               use.corners_s);
    use.corners_s -= use.drawing_s;
    return use;
}
