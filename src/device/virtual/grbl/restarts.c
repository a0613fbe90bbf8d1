/* Power coming on, and soft resets. */
#include <string.h>

#include "device/virtual/grbl/replies.h"

static void reset_modes(struct grbl_model *model)
{
    const struct position shift_mm = model->state.shift_mm;
    grbl_model_save_offsets(model);
    gcode_state_reset(&model->state);
    model->state.position_mm = model->carriage.position_mm;
    if (model_is(model, FAMILY_HAL)) {
        model->state.shift_mm = shift_mm;
    } else {
        model->tool_offset_mm = 0;
    }
}

static void say_why_locked(struct grbl_model *model, bool is_cold)
{
    const bool may_skip = !is_cold && model_has(model, SETTING_HOMING, HOMING_MAY_BE_SKIPPED);
    if (model_is(model, FAMILY_HAL) && grbl_model_must_home(model) && !may_skip) {
        model->mode = MODE_ALARM;
        grbl_model_tell_alarm(model, ALARM_HAL_UNHOMED);
        grbl_model_tell(model, "Homing cycle required");
        return;
    }
    if (model_is(model, FAMILY_1_1) && model_is_on(model, SETTING_HARD_LIMITS) &&
        model->closed_switches != 0) {
        model->mode = MODE_ALARM;
        grbl_model_tell(model, "Check Limits");
    }
    if (model->mode == MODE_ALARM && !model_is(model, FAMILY_FLUIDNC)) {
        grbl_model_tell(model, "'$H'|'$X' to unlock");
    }
}

static void start_afresh(struct grbl_model *model, bool is_cold)
{
    const bool was_asleep = model->mode == MODE_SLEEP;
    const bool is_locked = was_asleep || model->mode == MODE_ALARM || model->mode == MODE_CRITICAL;
    carriage_halt(&model->carriage);
    grbl_model_cut_spindle(model);
    reset_modes(model);
    model->run = (struct grbl_run){0};
    model->mode = is_locked ? MODE_ALARM : MODE_READY;
    model->sequel = SEQUEL_NONE;
    model->news |= NEWS_START | NEWS_SPINDLE;
    model->closed_switches = grbl_model_closed_switches(model);
    if (model->has_lost_steps && model_is(model, FAMILY_HAL) &&
        !model_has(model, SETTING_HOMING, HOMING_OUTLASTS_RESET)) {
        model->homed_axes = 0;
    }
    model->has_lost_steps = false;
    if (!was_asleep) {
        grbl_model_rest_motors(model);
    }
    virtual_device_say(&model->device, "\r\n%s\r\n", model->variant->greeting);
    say_why_locked(model, is_cold);
    model->run.startup_lines_left = model->mode == MODE_READY ? STARTUP_LINE_COUNT : 0;
}

/* FluidNC reads lines in a task of its own, and a reset misses the one that it has handed over. */
static void restart_fluidnc(struct grbl_model *model)
{
    const bool was_deferred = model->run.is_deferred;
    const bool has_line = was_deferred || (model->was_suspended && !model->run.owes_ok &&
                                           grbl_model_gather_line(model));
    const struct grbl_line line = model->run.line;
    start_afresh(model, false);
    if (was_deferred) {
        (void)grbl_model_fluidnc_command(model, line.words);
    } else if (has_line) {
        model->run.line = line;
        model->buffer[model->buffer_first] = '\n';
        model->run.buffer_count = 1;
    }
}

/* GRBL itself answers the line that it was at, although that was not carried out. */
static void restart(struct grbl_model *model)
{
    if (model_is(model, FAMILY_FLUIDNC)) {
        restart_fluidnc(model);
        return;
    }
    if (model_is_avr(model) && model->run.owes_ok) {
        grbl_model_answer(model, 0);
    }
    start_afresh(model, false);
}

void grbl_model_boot(struct grbl_model *model)
{
    struct virtual_device *device = &model->device;
    memcpy(model->settings, model->memory.settings, sizeof model->settings);
    model->state = gcode_state_start(gcode_dialect_of(CONTROLLER_GRBL));
    model->tool_offset_mm = model->listed_tool_offset_mm = 0;
    model->homed_axes = model->news = model->loaded_tool = 0;
    model->owes_reset = false;
    grbl_model_load_offsets(model);
    carriage_power_on(&model->carriage, device);
    grbl_model_power_motors(model, false);
    model->mode = grbl_model_must_home(model) ? MODE_ALARM : MODE_READY;
    if (model_is(model, FAMILY_FLUIDNC)) {
        virtual_device_say(device, "[MSG:INFO: uart_channel0 created]\r\n\r\n[MSG:RST]\r\n"
                                   "[MSG:INFO: Configuration file:config.yaml]\r\n"
                                   "[MSG:INFO: Machine virtual]\r\n");
    }
    start_afresh(model, true);
    if (model_is(model, FAMILY_FLUIDNC) && model->mode == MODE_ALARM) {
        grbl_model_tell_alarm(model, ALARM_FLUIDNC_UNHOMED);
    }
}

static void reset_fluidnc_at_rest(struct grbl_model *model)
{
    const bool is_critical = model->mode == MODE_CRITICAL;
    if (model->mode == MODE_SLEEP) {
        grbl_model_raise(model, ALARM_RESET_IN_MOTION);
    } else if (is_critical && !model->run.is_stuck_in_hold && grbl_model_must_home(model)) {
        grbl_model_raise(model, ALARM_FLUIDNC_UNHOMED);
    } else {
        model->mode = is_critical ? MODE_READY : model->mode;
        restart(model);
    }
}

void grbl_model_reset(struct grbl_model *model)
{
    if (model->sequel != SEQUEL_NONE && model->sequel != SEQUEL_RESUME) {
        model->owes_reset = model_is(model, FAMILY_FLUIDNC);
        return;
    }
    model->was_suspended =
        model->mode == MODE_HOLD || model->mode == MODE_DOOR || model->mode == MODE_SLEEP;
    if (model->mode == MODE_HOMING) {
        grbl_model_raise(model, ALARM_RESET_IN_HOMING);
    } else if (carriage_is_moving(&model->carriage)) {
        grbl_model_raise(model, ALARM_RESET_IN_MOTION);
    } else if (model_is(model, FAMILY_FLUIDNC)) {
        reset_fluidnc_at_rest(model);
    } else {
        restart(model);
    }
}

static void ask_for_reset(struct grbl_model *model)
{
    if (model_is(model, FAMILY_FLUIDNC)) {
        virtual_device_say(&model->device, "[MSG:ERR: Reset to continue]\r\n");
        return;
    }
    grbl_model_tell(model, "Reset to continue");
    if (model_is(model, FAMILY_HAL)) {
        model->run.is_executing = model->run.owes_ok = false;
        model->run.buffer_count = 0;
        model->run.line = (struct grbl_line){0};
    }
}

void grbl_model_end_pause(struct grbl_model *model)
{
    const enum grbl_sequel sequel = model->sequel;
    model->sequel = SEQUEL_NONE;
    if (sequel == SEQUEL_RESTART) {
        restart(model);
    } else if (sequel == SEQUEL_ASK_FOR_RESET) {
        ask_for_reset(model);
    } else if (sequel == SEQUEL_RESUME) {
        grbl_model_resume(model);
    }
    if (model->owes_reset) {
        model->owes_reset = false;
        grbl_model_reset(model);
    }
}
