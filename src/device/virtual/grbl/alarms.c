/* Alarms, and the pause that follows each. */
#include "device/virtual/grbl/replies.h"

/* Each firmware stands still for this long, to let the news of an alarm out. */
#define ALARM_PAUSE_S 0.5
#define HAL_ALARM_PAUSE_S 0.1

void grbl_model_pause(struct grbl_model *model, double duration_s, enum grbl_sequel sequel)
{
    model->sequel = sequel;
    model->sequel_s = model->device.now_s + duration_s;
}

static void stop_dead(struct grbl_model *model, enum grbl_alarm alarm)
{
    const bool is_abrupt = carriage_is_moving(&model->carriage) || model->mode == MODE_HOMING;
    carriage_freeze(&model->carriage);
    model->has_lost_steps |= is_abrupt;
    model->run.is_waiting = model->run.is_storing = false;
    if (model_is(model, FAMILY_FLUIDNC)) {
        /* Its spindle turns on until the reset. */
        grbl_model_follow_blocks(model);
        grbl_model_rest_motors(model);
        model->homed_axes = alarm == ALARM_HARD_LIMIT ? 0 : model->homed_axes;
        return;
    }
    grbl_model_cut_spindle(model);
    model->news |= NEWS_SPINDLE;
    if (is_abrupt || (model_is(model, FAMILY_1_1) && model->carriage.count > 0)) {
        grbl_model_power_motors(model, false);
    }
}

void grbl_model_raise(struct grbl_model *model, enum grbl_alarm alarm)
{
    const bool is_critical = alarm == ALARM_HARD_LIMIT || alarm == ALARM_SOFT_LIMIT;
    const bool is_survived = model_is(model, FAMILY_FLUIDNC) &&
                             (alarm == ALARM_NO_SWITCH || alarm == ALARM_SWITCH_STAYS_CLOSED);
    stop_dead(model, alarm);
    if (is_survived) {
        carriage_halt(&model->carriage);
        model->state.position_mm = model->carriage.position_mm;
        grbl_model_report(model);
    }
    model->mode = is_critical ? MODE_CRITICAL : MODE_ALARM;
    grbl_model_tell_alarm(model, alarm);
    grbl_model_pause(model, model_is(model, FAMILY_HAL) ? HAL_ALARM_PAUSE_S : ALARM_PAUSE_S,
                     is_critical   ? SEQUEL_ASK_FOR_RESET
                     : is_survived ? SEQUEL_CARRY_ON
                                   : SEQUEL_RESTART);
}

/* An ATmega's interrupt cannot tell a switch that opens from one that closes. */
bool grbl_model_watch_switches(struct grbl_model *model)
{
    const unsigned closed = grbl_model_closed_switches(model);
    const unsigned tripped =
        (closed ^ model->closed_switches) & (model_is_avr(model) ? AXES_ALL : closed);
    model->closed_switches = closed;
    if (tripped == 0 || model->mode == MODE_HOMING || model->mode == MODE_ALARM ||
        model->mode == MODE_CRITICAL) {
        return false;
    }
    grbl_model_raise(model, ALARM_HARD_LIMIT);
    return true;
}
