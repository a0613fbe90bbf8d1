/* The firmware's main loop: it carries out the lines from the buffer. */
#include <string.h>

#include "base/text.h"
#include "device/virtual/grbl/replies.h"

enum {
    AVR_LONGEST_LINE = 79
};

static bool is_locked(const struct grbl_model *model)
{
    return model->mode == MODE_ALARM || model->mode == MODE_JOG || model->mode == MODE_SLEEP ||
           (model->mode == MODE_CRITICAL && !model_is(model, FAMILY_FLUIDNC));
}

static int start_gcode_line(struct grbl_model *model, const struct grbl_line *line)
{
    if (is_locked(model) || model->run.sticky_error != 0) {
        return is_locked(model) ? REFUSAL_LOCKED : model->run.sticky_error;
    }
    const int error = model->device.rejects_next_command ? GCODE_ERROR_UNSUPPORTED
                      : line->has_stray_byte             ? GCODE_ERROR_NO_LETTER
                                             : grbl_model_start_gcode(model, line->words);
    model->device.rejects_next_command = false;
    if (error != 0 && model_is(model, FAMILY_FLUIDNC)) {
        virtual_device_say(&model->device, "[MSG:ERR: Bad GCode: %.200s]\r\n", line->text);
    }
    return error;
}

static int start_line(struct grbl_model *model, const struct grbl_line *line)
{
    if (model_is_avr(model) && line->words_length > AVR_LONGEST_LINE) {
        return GCODE_ERROR_LINE_TOO_LONG;
    }
    if (line->words_length == 0 && (model_is_avr(model) || strpbrk(line->text, "(;") == NULL)) {
        return 0;
    }
    if (line->words[0] != '$') {
        return start_gcode_line(model, line);
    }
    return model_is(model, FAMILY_FLUIDNC) ? grbl_model_fluidnc_command(model, line->words)
                                           : grbl_model_command(model, line->words);
}

/* FluidNC's commands wait for motion to end, where the others' are refused. */
static void take_line(struct grbl_model *model)
{
    struct grbl_run *run = &model->run;
    struct grbl_line *line = &run->line;
    run->is_deferred = model_is(model, FAMILY_FLUIDNC) && model->carriage.count > 0 &&
                       line->words[0] == '$' && strcmp(line->words, "$G") != 0 &&
                       !text_starts_with(line->words, "$J=");
    if (run->is_deferred) {
        return;
    }
    model->device.command_count++;
    const int error = start_line(model, line);
    line->text_length = line->words_length = 0;
    line->words[0] = line->comment = '\0';
    line->has_stray_byte = false;
    run->owes_ok = error == 0;
    if (error != 0) {
        grbl_model_answer(model, error);
    }
}

static void run_startup_line(struct grbl_model *model)
{
    const char *words =
        model->memory.startup_lines[STARTUP_LINE_COUNT - model->run.startup_lines_left--];
    if (words[0] != '\0') {
        const int error = grbl_model_start_gcode(model, words);
        virtual_device_say(&model->device, model_is(model, FAMILY_0_9) ? "%s" : ">%s:", words);
        grbl_model_answer(model, error);
    }
}

static void conclude_line(struct grbl_model *model)
{
    struct grbl_run *run = &model->run;
    const enum grbl_afterthought afterthought = run->afterthought;
    run->owes_ok = false;
    run->afterthought = THEN_NOTHING;
    if (afterthought != THEN_RESET || !model_is(model, FAMILY_FLUIDNC)) {
        grbl_model_answer(model, 0);
    }
    if (run->is_beyond_limits) {
        run->is_beyond_limits = false;
        grbl_model_raise(model, ALARM_SOFT_LIMIT);
    } else if (afterthought == THEN_RESET) {
        grbl_model_reset(model);
    } else if (afterthought == THEN_SLEEP) {
        model->mode = MODE_SLEEP;
        grbl_model_tell(model, "Sleeping");
        grbl_model_set_spindle(model, false, 0);
        grbl_model_power_motors(model, false);
    }
}

bool grbl_model_is_suspended(const struct grbl_model *model)
{
    switch (model->mode) {
    case MODE_HOLD:
    case MODE_DOOR:
    case MODE_OVERRUN:
        return true;
    case MODE_JOG:
        return model->carriage.is_holding;
    case MODE_SLEEP:
        return !model_is(model, FAMILY_HAL);
    default:
        return model->sequel != SEQUEL_NONE ||
               (model->mode == MODE_CRITICAL && model_is_avr(model));
    }
}

/* False if it has to wait. */
static bool take_step(struct grbl_model *model)
{
    struct grbl_run *run = &model->run;
    const bool is_at_rest = model->carriage.count == 0;
    const bool awaits_rest = !is_at_rest && (run->is_beyond_limits || run->is_deferred);
    if (model->mode == MODE_HOMING) {
        run->is_waiting &= run->wait_left_s > 0;
        if (!is_at_rest || run->is_waiting) {
            return false;
        }
        grbl_model_go_on_homing(model);
    } else if (run->is_executing) {
        if (run->effect_index == model->outcome.effect_count) {
            run->is_executing = false;
        } else if (grbl_model_perform(model, &model->outcome.effects[run->effect_index])) {
            run->effect_index++;
        } else {
            return false;
        }
    } else if (run->startup_lines_left > 0) {
        run_startup_line(model);
    } else if (!awaits_rest && run->owes_ok) {
        conclude_line(model);
    } else if (!awaits_rest && (run->is_deferred || grbl_model_gather_line(model))) {
        take_line(model);
    } else {
        return false;
    }
    return true;
}

void grbl_model_work(struct grbl_model *model)
{
    while (!grbl_model_is_suspended(model) && take_step(model)) {
    }
}
