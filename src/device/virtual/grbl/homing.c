/* The homing cycle: Z and then X with Y seek their switches, back off, find them again slowly, and
 * back off once more. */
#include "device/virtual/grbl/replies.h"

/* How far it looks for a switch: in travels when it seeks, and in pull-offs the second time. */
#define SEEK_TRAVELS 1.5
#define FLUIDNC_SEEK_TRAVELS 1.1
#define LOCATE_PULL_OFFS 5.0

enum {
    LEG_SEEK = 0,
    LEG_LOCATE = 2,
    LEG_COUNT = 4
};

static bool is_approaching(const struct grbl_homing *homing)
{
    return homing->leg == LEG_SEEK || homing->leg == LEG_LOCATE;
}

static double longest_approach_mm(const struct grbl_model *model)
{
    const struct grbl_homing *homing = &model->run.homing;
    double travel_mm = 0;
    if (homing->leg == LEG_LOCATE) {
        return LOCATE_PULL_OFFS * model->settings[SETTING_PULL_OFF_MM];
    }
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (axes_have(homing->axes, axis)) {
            travel_mm = greater(travel_mm, model->settings[SETTING_TRAVEL_MM + axis]);
        }
    }
    return travel_mm * (model_is(model, FAMILY_FLUIDNC) ? FLUIDNC_SEEK_TRAVELS : SEEK_TRAVELS);
}

/* Both switches of an axis are on one pin, so either ends the approach. */
static double leg_of_axis_mm(struct grbl_model *model, int axis)
{
    struct reach switches_mm = grbl_model_switches_mm(model);
    const double direction = model_homes_downward(model, axis) ? -1 : 1;
    if (!is_approaching(&model->run.homing)) {
        return -direction * model->settings[SETTING_PULL_OFF_MM];
    }
    if (axes_have(grbl_model_closed_switches(model), axis)) {
        return 0;
    }
    struct position *ahead_mm = direction < 0 ? &switches_mm.least : &switches_mm.most;
    const double way_mm =
        fabs(*position_axis(ahead_mm, axis) - *position_axis(&model->carriage.position_mm, axis));
    return direction * lesser(way_mm, longest_approach_mm(model));
}

/* Each leg counts from zero, so a cycle that is cut short leaves no position worth having. */
static void start_leg(struct grbl_model *model)
{
    struct carriage *carriage = &model->carriage;
    const struct grbl_homing *homing = &model->run.homing;
    struct position way_mm = {{0, 0}, 0};
    double longest_mm = 0;
    carriage_rename(carriage, position_merge(carriage->position_mm, homing->axes, way_mm));
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (axes_have(homing->axes, axis)) {
            *position_axis(&way_mm, axis) = leg_of_axis_mm(model, axis);
            longest_mm = greater(longest_mm, fabs(*position_axis(&way_mm, axis)));
        }
    }
    const double rate_mm_min =
        model->settings[homing->leg == LEG_LOCATE ? SETTING_LOCATE_MM_MIN : SETTING_SEEK_MM_MIN];
    if (longest_mm > 0) {
        carriage_add(carriage, position_add(carriage->position_mm, way_mm),
                     rate_mm_min / 60 * position_length(way_mm) / longest_mm, false);
    }
    grbl_model_power_motors(model, true);
}

static void start_cycle(struct grbl_model *model, unsigned axes)
{
    const unsigned first_axes = (axes & AXES_Z) != 0 ? AXES_Z : axes;
    model->run.homing =
        (struct grbl_homing){.waiting_axes = axes & ~first_axes, .axes = first_axes};
    start_leg(model);
}

int grbl_model_start_homing(struct grbl_model *model, unsigned axes)
{
    if (!model_is_on(model, SETTING_HOMING)) {
        return REFUSAL_DISABLED;
    }
    model->mode = MODE_HOMING;
    if (model_is(model, FAMILY_HAL)) {
        grbl_model_report(model);
        grbl_model_cut_spindle(model);
        model->state.spindle_on = false;
    }
    model->homed_axes &= ~axes;
    start_cycle(model, axes);
    return 0;
}

static void finish(struct grbl_model *model)
{
    model->state.position_mm = model->carriage.position_mm;
    model->closed_switches = grbl_model_closed_switches(model);
    if (model->run.owes_report) {
        model->run.owes_report = false;
        grbl_model_report(model);
    }
    if (model_is(model, FAMILY_HAL)) {
        grbl_model_tell(model, "");
    }
    model->mode = !model_is_avr(model) && grbl_model_must_home(model) ? MODE_ALARM : MODE_READY;
    model->news |= NEWS_HOMED;
    model->run.startup_lines_left = model->mode == MODE_READY ? STARTUP_LINE_COUNT : 0;
    grbl_model_rest_motors(model);
}

static void end_cycle(struct grbl_model *model)
{
    struct carriage *carriage = &model->carriage;
    const struct grbl_homing *homing = &model->run.homing;
    carriage_rename(carriage,
                    position_merge(carriage->position_mm, homing->axes, grbl_model_home_mm(model)));
    model->homed_axes |= homing->axes;
    if (model_is(model, FAMILY_FLUIDNC)) {
        struct grbl_model_reply reply;
        model_reply_start(&reply, model, "[MSG:");
        model_reply_axes(&reply, "Homed:", homing->axes);
        model_reply_send(&reply, "]");
    }
    if (homing->waiting_axes != 0) {
        start_cycle(model, homing->waiting_axes);
    } else {
        finish(model);
    }
}

void grbl_model_go_on_homing(struct grbl_model *model)
{
    struct grbl_run *run = &model->run;
    struct grbl_homing *homing = &run->homing;
    const unsigned closed_axes = grbl_model_closed_switches(model) & homing->axes;
    if (homing->is_settling) {
        homing->is_settling = false;
        (++homing->leg < LEG_COUNT ? start_leg : end_cycle)(model);
    } else if (closed_axes != (is_approaching(homing) ? homing->axes : 0)) {
        grbl_model_raise(model,
                         is_approaching(homing) ? ALARM_NO_SWITCH : ALARM_SWITCH_STAYS_CLOSED);
    } else {
        homing->is_settling = true;
        run->wait_left_s = model->settings[SETTING_DEBOUNCE_MS] / 1000;
        run->is_waiting = run->wait_left_s > 0;
    }
}
