/* Whether it must home, and where that leaves it. */
#include "device/virtual/grbl/model.h"

unsigned grbl_model_homing_axes(const struct grbl_model *model)
{
    return model->variant->is_servo_fork ? AXES_XY : AXES_ALL;
}

bool grbl_model_must_home(const struct grbl_model *model)
{
    const bool is_required = model_is(model, FAMILY_HAL)
                                 ? model_has(model, SETTING_HOMING, HOMING_IS_REQUIRED)
                                 : model_is_avr(model) || model_is_on(model, SETTING_MUST_HOME);
    return model_is_on(model, SETTING_HOMING) && is_required &&
           model->homed_axes != grbl_model_homing_axes(model);
}

static double home_of_axis_mm(const struct grbl_model *model, int axis)
{
    const double pull_off_mm = model->settings[SETTING_PULL_OFF_MM];
    const double travel_mm = model->settings[SETTING_TRAVEL_MM + axis];
    if (model_is(model, FAMILY_FLUIDNC)) {
        return model->settings[SETTING_HOME_MM + axis];
    }
    if (model->variant->is_servo_fork) {
        return model_homes_downward(model, axis) ? 0 : travel_mm - pull_off_mm;
    }
    if (model_has(model, SETTING_HOMING, HOMING_SETS_ORIGIN)) {
        return 0;
    }
    return model_homes_downward(model, axis) ? pull_off_mm - travel_mm : -pull_off_mm;
}

struct position grbl_model_home_mm(const struct grbl_model *model)
{
    return (struct position){{home_of_axis_mm(model, 0), home_of_axis_mm(model, 1)},
                             home_of_axis_mm(model, 2)};
}
