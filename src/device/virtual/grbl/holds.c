/* Braking to a stop, and going on. */
#include "device/virtual/grbl/replies.h"

void grbl_model_come_to_rest(struct grbl_model *model)
{
    if (model->mode == MODE_HOMING) {
        return;
    }
    grbl_model_rest_motors(model);
    if (model->mode == MODE_JOG) {
        if (model->carriage.is_holding) {
            carriage_halt(&model->carriage);
            model->state.position_mm = model->carriage.position_mm;
            model->run.effect_index = model->outcome.effect_count;
        }
        model->mode = MODE_READY;
    } else if (model->mode == MODE_DOOR) {
        grbl_model_set_spindle(model, false, 0);
    } else if (model->mode == MODE_OVERRUN) {
        grbl_model_raise(model, ALARM_SOFT_LIMIT);
    }
}

void grbl_model_hold(struct grbl_model *model, enum grbl_mode mode)
{
    model->mode = mode;
    model->carriage.is_holding = true;
    if (!carriage_is_moving(&model->carriage)) {
        grbl_model_follow_blocks(model);
        if (mode != MODE_HOLD) {
            grbl_model_come_to_rest(model);
        }
    }
}

void grbl_model_resume(struct grbl_model *model)
{
    if (model_is_on(model, SETTING_LASER) && model->state.spindle_on && model->mode == MODE_HOLD) {
        grbl_model_tell(model, "Restoring spindle");
        grbl_model_restore_spindle(model);
    }
    if (model_is(model, FAMILY_HAL) && model->mode == MODE_HOLD) {
        grbl_model_tell(model, "");
    }
    model->mode = MODE_READY;
    model->carriage.is_holding = false;
    if (model->carriage.count > 0) {
        grbl_model_power_motors(model, true);
        grbl_model_follow_blocks(model);
    }
}
