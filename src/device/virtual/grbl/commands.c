/* The $ commands of GRBL and grblHAL, some of which FluidNC has too. */
#include <stdio.h>
#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/text.h"
#include "device/virtual/grbl/replies.h"

static int unlock(struct grbl_model *model)
{
    if (model->mode != MODE_ALARM) {
        return 0;
    }
    if (model_is(model, FAMILY_HAL) && grbl_model_must_home(model) &&
        !model_has(model, SETTING_HOMING, HOMING_MAY_BE_SKIPPED)) {
        return REFUSAL_MUST_HOME;
    }
    if (model_is(model, FAMILY_FLUIDNC)) {
        model->homed_axes = AXES_ALL;
    }
    grbl_model_tell(model, "Caution: Unlocked");
    model->mode = MODE_READY;
    return 0;
}

static int toggle_check_mode(struct grbl_model *model)
{
    if (model->mode == MODE_CHECK) {
        grbl_model_tell(model, "Disabled");
        model->run.afterthought = THEN_RESET;
    } else if (model_is_idle(model)) {
        grbl_model_tell(model, "Enabled");
        model->mode = MODE_CHECK;
    } else {
        return REFUSAL_NOT_IDLE;
    }
    return 0;
}

/* $H, or $HX and the like. */
static int home(struct grbl_model *model, const char *axis_name)
{
    const bool may_name_axis = model->variant->is_servo_fork || model_is(model, FAMILY_FLUIDNC) ||
                               model_has(model, SETTING_HOMING, HOMING_BY_AXIS);
    if (model->device.rejects_next_command) {
        model->device.rejects_next_command = false;
        return GCODE_ERROR_UNSUPPORTED;
    }
    if (axis_name[0] == '\0' || model_is(model, FAMILY_0_9) ||
        !model_is_on(model, SETTING_HOMING)) {
        return grbl_model_start_homing(model, grbl_model_homing_axes(model));
    }
    if (!is_one_of(axis_name[0], "XYZ") || axis_name[1] != '\0') {
        return REFUSAL_UNKNOWN;
    }
    if (!may_name_axis) {
        return model_is(model, FAMILY_HAL) ? REFUSAL_DISABLED : REFUSAL_UNKNOWN;
    }
    return grbl_model_start_homing(model, 1U << (axis_name[0] - 'X'));
}

static bool is_at_leisure(const struct grbl_model *model)
{
    return model_is_idle(model) || model->mode == MODE_ALARM ||
           (model->mode == MODE_CRITICAL && !model->run.is_stuck_in_hold) ||
           model->mode == MODE_SLEEP;
}

static int show_build(struct grbl_model *model)
{
    virtual_device_say(&model->device, "%s", model->variant->build);
    if (model_is(model, FAMILY_HAL)) {
        virtual_device_say(&model->device, "[NEWOPT:ENUMS,RT+,%sTC,SED]\r\n[FIRMWARE:grblHAL]\r\n",
                           model_is_on(model, SETTING_HOMING) ? "HOME," : "");
    }
    return 0;
}

int grbl_model_shared_command(struct grbl_model *model, const char *words)
{
    const bool is_running = model->mode == MODE_READY && !model_is_idle(model);
    if (strcmp(words, "$") == 0) {
        virtual_device_say(&model->device, "%s\r\n", model->variant->help);
    } else if (strcmp(words, "$G") == 0) {
        grbl_model_show_modes(model);
    } else if (strcmp(words, "$X") == 0) {
        return unlock(model);
    } else if (strcmp(words, "$C") == 0) {
        return toggle_check_mode(model);
    } else if (text_starts_with(words, "$J=") && !model_is(model, FAMILY_0_9)) {
        return grbl_model_start_jog(model, words);
    } else if (strcmp(words, "$$") == 0 && !is_running) {
        grbl_model_list_settings(model);
    } else if (strcmp(words, "$#") == 0 && (is_at_leisure(model) || model_is(model, FAMILY_HAL))) {
        grbl_model_show_offsets(model);
    } else if (!is_at_leisure(model)) {
        return REFUSAL_NOT_IDLE;
    } else if (strcmp(words, "$I") == 0) {
        return show_build(model);
    } else if (text_starts_with(words, "$H")) {
        return home(model, words + strlen("$H"));
    } else if (strcmp(words, "$SLP") == 0 && !model_is(model, FAMILY_0_9)) {
        model->run.afterthought = THEN_SLEEP;
    } else {
        return GRBL_MODEL_NOT_SHARED;
    }
    return 0;
}

static int restore(struct grbl_model *model, const char *what)
{
    if (!is_one_of(what[0], "$#*") || what[1] != '\0') {
        return REFUSAL_UNKNOWN;
    }
    if (what[0] != '#') {
        grbl_model_restore_settings(model);
    }
    if (what[0] != '$') {
        grbl_model_clear_offsets(model);
    }
    if (what[0] == '*') {
        memset(model->memory.startup_lines, 0, sizeof model->memory.startup_lines);
    }
    grbl_model_tell(model, "Restoring defaults");
    model->run.afterthought = THEN_RESET;
    return 0;
}

int grbl_model_store_startup_line(struct grbl_model *model, const char *line)
{
    const char *rest = line + strlen("$N");
    if (rest[0] < '0' || rest[0] >= '0' + STARTUP_LINE_COUNT || rest[1] != '=') {
        return REFUSAL_UNKNOWN;
    }
    struct gcode_state trial = model->state;
    gcode_interpret(&trial, rest + 2, strlen(rest + 2), &model->outcome);
    if (model->outcome.error == GCODE_OK) {
        (void)snprintf(model->memory.startup_lines[rest[0] - '0'], STARTUP_LINE_CAPACITY, "%s",
                       rest + 2);
    }
    return (int)model->outcome.error;
}

static int startup_command(struct grbl_model *model, const char *words)
{
    if (strcmp(words, "$N") != 0) {
        return model_is_idle(model) ? grbl_model_store_startup_line(model, words)
                                    : REFUSAL_NOT_IDLE;
    }
    for (int index = 0; index < STARTUP_LINE_COUNT; index++) {
        virtual_device_say(&model->device, "$N%d=%s\r\n", index,
                           model->memory.startup_lines[index]);
    }
    return 0;
}

/* After a limit's alarm, and asleep, grblHAL still answers questions. */
static int hal_refusal(const struct grbl_model *model, const char *words)
{
    const bool is_blocked = model->mode == MODE_CRITICAL || model->mode == MODE_SLEEP;
    const bool is_sleep = strcmp(words, "$SLP") == 0;
    if (is_blocked && (is_one_of(words[1], "XHCJ") || is_sleep)) {
        return REFUSAL_NEEDS_RESET;
    }
    return is_sleep && !model_is_on(model, SETTING_MAY_SLEEP) ? REFUSAL_UNKNOWN : 0;
}

int grbl_model_command(struct grbl_model *model, const char *words)
{
    const bool is_hal = model_is(model, FAMILY_HAL);
    int error = is_hal ? hal_refusal(model, words) : 0;
    error = error != 0 ? error : grbl_model_shared_command(model, words);
    if (error != GRBL_MODEL_NOT_SHARED) {
        return error;
    }
    if (text_starts_with(words, "$RST=")) {
        return restore(model, words + strlen("$RST="));
    }
    if (text_starts_with(words, "$N")) {
        return startup_command(model, words);
    }
    double number = 0;
    const char *rest = number_parse(words + 1, &number);
    if (is_hal && rest != NULL && *rest == '\0' && grbl_model_lists_setting(model, number)) {
        grbl_model_show_setting(model, (int)number);
        return 0;
    }
    return grbl_model_write_setting_line(model, words);
}
