/* The spindle's output, which may drive a servo or a laser, and the motors' power. */
#include "device/virtual/grbl/model.h"

/* The servo fork's pulse has this many lengths, and its M5 is this S. */
#define SERVO_LEVELS 32.0
#define SERVO_OFF_S 7.0

/* The S that would put the servo there under the settings that its linkage was made for. */
static double servo_position(const struct grbl_model *model, double level)
{
    const double least_s = model->settings[SETTING_LEAST_S];
    const double most_s = model->settings[SETTING_MOST_S];
    const double ticks = level >= most_s
                             ? SERVO_LEVELS - 1
                             : floor(SERVO_LEVELS * (level - least_s) / (most_s - least_s));
    double made_least_s = 0;
    double made_most_s = 0;
    grbl_model_servo_range(model->device.machine, &made_least_s, &made_most_s);
    return made_least_s + (made_most_s - made_least_s) * (ticks + 0.5) / SERVO_LEVELS;
}

static double in_range(const struct grbl_model *model, double level)
{
    const bool has_least = !model_is(model, FAMILY_FLUIDNC);
    if (model_is(model, FAMILY_0_9) || (level == 0 && !model->variant->is_servo_fork)) {
        return level;
    }
    return lesser(greater(level, has_least ? model->settings[SETTING_LEAST_S] : 0),
                  model->settings[SETTING_MOST_S]);
}

void grbl_model_set_spindle(struct grbl_model *model, bool is_on, double level)
{
    const bool is_fork = model->variant->is_servo_fork;
    const double output = in_range(model, is_on ? level : is_fork ? SERVO_OFF_S : 0);
    model->has_output = model_is_avr(model) ? is_fork || output > 0 : is_on;
    model->shown_speed = model_is(model, FAMILY_FLUIDNC) && is_on ? floor(level) : output;
    model->device.spindle_level = is_on ? output : 0;
    carriage_set_servo(&model->carriage, is_fork && model->device.machine->pen.lift == LIFT_SERVO
                                             ? servo_position(model, output)
                                             : model->device.spindle_level);
}

void grbl_model_restore_spindle(struct grbl_model *model)
{
    const struct gcode_state *state = &model->state;
    const bool is_cutting = state->motion >= 10 && state->motion <= 30;
    const bool is_dark =
        model_is_on(model, SETTING_LASER) && (model->run.is_reversed || !is_cutting);
    grbl_model_set_spindle(model, state->spindle_on, is_dark ? 0 : state->spindle_level);
    model->news |= NEWS_SPINDLE;
    if (!model_is(model, FAMILY_HAL)) {
        model->run.reports_until_overrides = 0;
    }
}

/* A servo without pulses stays where it is. */
void grbl_model_cut_spindle(struct grbl_model *model)
{
    model->has_output = false;
    model->shown_speed = model->device.spindle_level = 0;
    if (!model->variant->is_servo_fork || model->device.machine->pen.lift != LIFT_SERVO) {
        carriage_set_servo(&model->carriage, 0);
    }
}

void grbl_model_follow_blocks(struct grbl_model *model)
{
    const struct carriage *carriage = &model->carriage;
    if (!model_is_on(model, SETTING_LASER) || model->mode == MODE_HOMING) {
        return;
    }
    if (carriage_is_moving(carriage)) {
        const double power = model->block_powers[carriage->first];
        grbl_model_set_spindle(model, power > 0, power);
    } else if (model->run.is_reversed || carriage->is_holding) {
        grbl_model_set_spindle(model, false, 0);
    }
}

void grbl_model_power_motors(struct grbl_model *model, bool is_on)
{
    model->device.holds_motors = is_on;
    model->release_s = HUGE_VAL;
}

void grbl_model_rest_motors(struct grbl_model *model)
{
    const double idle_ms = model->settings[SETTING_IDLE_MS];
    if (idle_ms == IDLE_NEVER) {
        grbl_model_power_motors(model, true);
    } else {
        model->release_s = model->device.now_s + idle_ms / 1000;
    }
}
