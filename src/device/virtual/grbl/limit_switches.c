/* Limit switches, and the soft limits that should keep the carriage off them. */
#include "device/virtual/grbl/model.h"
#include "motion/controller_axes.h"

/* Near a switch, the carriage goes this share of a step between two looks. */
#define CREEP_STEPS 0.25

static double step_mm(const struct grbl_model *model, int axis)
{
    return 1 / model->device.machine->steps_per_mm[axis];
}

struct reach grbl_model_switches_mm(const struct grbl_model *model)
{
    const struct machine *machine = model->device.machine;
    const struct reach switches_mm =
        reach_shift(model->device.switches_mm, position_scale(model->carriage.drift_mm, -1));
    return reach_add(reach_add(EMPTY_REACH, position_to_controller(machine, switches_mm.least)),
                     position_to_controller(machine, switches_mm.most));
}

/* How far a position is from closing a switch of that axis. Motors make whole steps. */
static double clearance_mm(const struct grbl_model *model, struct position position_mm, int axis)
{
    struct reach switches_mm = grbl_model_switches_mm(model);
    const double at_mm = *position_axis(&position_mm, axis);
    return lesser(at_mm - *position_axis(&switches_mm.least, axis),
                  *position_axis(&switches_mm.most, axis) - at_mm) -
           step_mm(model, axis) / 2;
}

unsigned grbl_model_closed_switches(const struct grbl_model *model)
{
    unsigned axes = 0;
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        axes |= (unsigned)(clearance_mm(model, model->carriage.position_mm, axis) <= 0) << axis;
    }
    return axes;
}

double grbl_model_time_to_switch_s(const struct grbl_model *model)
{
    const struct carriage *carriage = &model->carriage;
    const struct block *block = &carriage->blocks[carriage->first];
    double way_mm = HUGE_VAL;
    if (!carriage_is_moving(carriage) || model->mode == MODE_HOMING) {
        return HUGE_VAL;
    }
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        const double now_mm = clearance_mm(model, model->carriage.position_mm, axis);
        if ((now_mm <= 0) != (clearance_mm(model, block->end_mm, axis) <= 0)) {
            way_mm = lesser(way_mm, greater(fabs(now_mm), CREEP_STEPS * step_mm(model, axis)));
        }
    }
    return way_mm / block->speed_mm_s;
}

static double confine_axis(const struct grbl_model *model, int axis, double at_mm)
{
    const double travel_mm = model->settings[SETTING_TRAVEL_MM + axis];
    const bool is_downward = model_has(model, SETTING_HOMES_DOWNWARD, 1U << axis);
    if (model_is(model, FAMILY_FLUIDNC)) {
        const bool homes = model_is_on(model, SETTING_HOMING);
        const double least_mm = (homes ? model->settings[SETTING_HOME_MM + axis] : 0) -
                                (homes && is_downward ? 0 : travel_mm);
        return clamp(at_mm, least_mm - step_mm(model, axis),
                     least_mm + travel_mm + step_mm(model, axis));
    }
    if (model_is_avr(model)) {
        return model->variant->is_servo_fork ? clamp(at_mm, 0, travel_mm)
                                             : clamp(at_mm, -travel_mm, 0);
    }
    if (!axes_have(model->homed_axes, axis)) {
        return at_mm;
    }
    const double margin_mm =
        model_is_on(model, SETTING_HARD_LIMITS) ? model->settings[SETTING_PULL_OFF_MM] : 0;
    if (!model_has(model, SETTING_HOMING, HOMING_SETS_ORIGIN)) {
        return clamp(at_mm, margin_mm - travel_mm, -margin_mm);
    }
    return is_downward ? clamp(at_mm, 0, travel_mm - margin_mm)
                       : clamp(at_mm, margin_mm - travel_mm, 0);
}

struct position grbl_model_confine(const struct grbl_model *model, struct position position_mm)
{
    for (int axis = 0; axis < MOTOR_COUNT && model_is_on(model, SETTING_SOFT_LIMITS); axis++) {
        double *at_mm = position_axis(&position_mm, axis);
        *at_mm = confine_axis(model, axis, *at_mm);
    }
    return position_mm;
}
