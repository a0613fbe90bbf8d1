/* Executes one command: first what the interpreter makes of it, then what only Marlin does. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "device/virtual/marlin/model.h"

#define HOMING_S 12.0
#define QUICK_STOP_S 1.0

void marlin_model_set_spindle(struct marlin_model *model, double level)
{
    model->device.spindle_level = level;
    if (model->device.machine->pen.lift == LIFT_LASER) {
        carriage_set_servo(&model->carriage, level);
    }
}

void marlin_model_halt(struct virtual_device *device)
{
    struct marlin_model *model = (struct marlin_model *)device;
    carriage_halt(&model->carriage);
    marlin_model_set_spindle(model, 0);
    model->is_halted = true;
    device->holds_motors = false;
    virtual_device_say(device, "Error:Printer halted. kill() called!\n");
}

static bool is_built_without(const struct marlin_model *model, const char *command)
{
    const bool lacks_inches = !model->settings.has_inches;
    return marlin_command_is(command, "G17") ||
           (lacks_inches && marlin_command_is(command, "G20")) ||
           (lacks_inches && model->version->is_first_series && marlin_command_is(command, "G21")) ||
           (model->settings.has_no_offsets && marlin_command_is(command, "M206"));
}

/* Marlin 2 minds only the axes that a straight move names. */
static bool refuses_before_homing(struct marlin_model *model, const char *command)
{
    const struct gcode_effect *effect = model->outcome.effects;
    if (!model->settings.needs_homing || model->outcome.effect_count == 0 ||
        effect->kind != GCODE_MOVE) {
        return false;
    }
    const bool is_old = model->version->is_first_series;
    const unsigned needed =
        is_old || effect->sweep_radians != 0 ? AXES_ALL : marlin_command_axes(command);
    const unsigned axes = needed & ~model->homed_axes;
    if (axes != 0) {
        virtual_device_say(&model->device, "echo:Home %s%s%s %s\n", (axes & AXES_X) != 0 ? "X" : "",
                           (axes & AXES_Y) != 0 ? "Y" : "", (axes & AXES_Z) != 0 ? "Z" : "",
                           is_old ? "first" : "First\r");
    }
    return axes != 0;
}

void marlin_model_begin(struct marlin_model *model, const char *command)
{
    struct virtual_device *device = &model->device;
    const struct gcode_state before = model->state;
    const bool is_missing = device->rejects_next_command || is_built_without(model, command);
    const bool is_setting = !is_missing && marlin_settings_run(&model->settings, command);
    device->rejects_next_command = false;
    model->effect_index = 0;
    model->outcome.effect_count = 0;
    model->outcome.error = GCODE_OK;
    /* It is a build with G38 if it has a plate. */
    model->is_probing = device->plate.is_there && text_starts_with(command, "G38.3 ");
    if (!is_missing && model->is_probing) {
        char line[MARLIN_COMMAND_BYTES];
        (void)snprintf(line, sizeof line, "G1%s", strchr(command, ' '));
        gcode_interpret(&model->state, line, strlen(line), &model->outcome);
    } else if (!is_missing && !is_setting) {
        gcode_interpret(&model->state, command, strlen(command), &model->outcome);
    }
    model->is_refused = is_missing || model->outcome.error != GCODE_OK;
    if (model->is_refused) {
        device->rejected_count++;
        virtual_device_say(device, "echo:Unknown command: \"%s\"\n", command);
    } else if (refuses_before_homing(model, command)) {
        device->rejected_count++;
        model->is_refused = true;
        model->state = before;
    } else if (marlin_command_is(command, "M410")) {
        marlin_model_stop(model);
    }
    model->state.work_offsets_mm[0] = position_scale(model->settings.home_offset_mm, -1);
}

static bool wait_at_rest(struct marlin_model *model, double duration_s)
{
    if (model->carriage.count > 0) {
        return false;
    }
    if (model->wait_end_s == 0) {
        model->wait_end_s = model->device.now_s + duration_s;
    }
    const bool is_over = model->device.now_s >= model->wait_end_s;
    model->wait_end_s = is_over ? 0 : model->wait_end_s;
    return is_over;
}

/* Without offsets, G92 changes the native position, and the limits move along the bed. */
static bool shift_workspace(struct marlin_model *model)
{
    if (model->settings.has_no_offsets) {
        if (!wait_at_rest(model, 0)) {
            return false;
        }
        marlin_model_place(model,
                           position_subtract(model->state.position_mm, model->state.shift_mm));
        model->state.shift_mm = (struct position){{0, 0}, 0};
    }
    marlin_model_report_position(model);
    return true;
}

static bool home(struct marlin_model *model, unsigned named_axes)
{
    if (!wait_at_rest(model, HOMING_S)) {
        return false;
    }
    marlin_model_home(model, named_axes != 0 ? named_axes : AXES_ALL);
    marlin_model_report_position(model);
    return true;
}

/* False while the effect is not over. */
static bool perform(struct marlin_model *model, const struct gcode_effect *effect,
                    const char *command)
{
    switch (effect->kind) {
    case GCODE_MOVE:
        return (model->is_probing ? marlin_model_probe : marlin_model_plan)(model, effect);
    case GCODE_DWELL:
        return wait_at_rest(model, effect->value);
    case GCODE_HOME:
        return home(model, marlin_command_axes(command));
    case GCODE_OFFSETS:
        return shift_workspace(model);
    case GCODE_SPINDLE:
        if (!wait_at_rest(model, 0)) {
            return false;
        }
        marlin_model_set_spindle(model, effect->is_on ? effect->value : 0);
        return true;
    case GCODE_SERVO:
        carriage_set_servo(&model->carriage, effect->value);
        return true;
    default:
        return true;
    }
}

/* Both versions keep the position, and go on counting it as homed. */
static bool release_motors(struct marlin_model *model, const char *command)
{
    if (strchr(command, 'S') != NULL) {
        model->moved_s = model->version->is_first_series ? model->moved_s : model->device.now_s;
        return true;
    }
    if (!wait_at_rest(model, 0)) {
        return false;
    }
    if (strpbrk(command, "XY") != NULL || strpbrk(command, "ZE") == NULL) {
        model->device.holds_motors = false;
    }
    return true;
}

static void report(struct marlin_model *model, const char *command)
{
    const bool is_old = model->version->is_first_series;
    const bool has_words = strpbrk(command, "SXYZ") != NULL;
    if (marlin_command_is(command, "M114")) {
        marlin_model_report_position(model);
    } else if (marlin_command_is(command, "M115")) {
        marlin_model_report_firmware(model);
    } else if (marlin_command_is(command, "M119")) {
        marlin_model_report_switches(model);
    } else if (marlin_command_is(command, "M503")) {
        marlin_model_report_settings(model);
    } else if (marlin_command_is(command, "M211") && (is_old || !has_words)) {
        marlin_model_report_limits(model);
    } else if (marlin_command_is(command, "M92") && !is_old && !has_words) {
        marlin_model_report_steps(model, "");
    }
}

/* False while the command is not over. */
static bool finish(struct marlin_model *model, const char *command)
{
    if (marlin_command_is(command, "M84") || marlin_command_is(command, "M18")) {
        return release_motors(model, command);
    }
    if (marlin_command_is(command, "M410")) {
        return wait_at_rest(model, QUICK_STOP_S);
    }
    if (marlin_command_is(command, "M114") && model->version->is_first_series &&
        !wait_at_rest(model, 0)) {
        return false;
    }
    if (marlin_command_is(command, "M112")) {
        marlin_model_halt(&model->device);
        return false;
    }
    if (marlin_command_is(command, "M17")) {
        model->device.holds_motors = true;
        model->moved_s = model->device.now_s;
    }
    report(model, command);
    return true;
}

bool marlin_model_continue(struct marlin_model *model, const char *command)
{
    if (model->is_refused) {
        return true;
    }
    for (; model->effect_index < model->outcome.effect_count; model->effect_index++) {
        if (!perform(model, &model->outcome.effects[model->effect_index], command)) {
            return false;
        }
    }
    return finish(model, command);
}
