/* The firmware's main loop: it gathers lines from the buffer, and carries them out. */
#include <string.h>

#include "base/ascii.h"
#include "base/text.h"
#include "device/virtual/grbl/replies.h"

#define DWELL_STEP_S 0.05
#define STORE_S 0.04

enum {
    AVR_LONGEST_LINE = 79,
    HAL_WAITS_FOR_OFFSETS = 256, /* a bit of $10 */
    FIRST_BYTE_BEYOND_ASCII = 0x80
};

static size_t chord_count(const struct grbl_model *model, const struct gcode_effect *effect)
{
    const double tolerance_mm = model->settings[SETTING_ARC_TOLERANCE_MM];
    if (effect->sweep_radians == 0) {
        return 1;
    }
    const double radius_mm = position_distance(effect->move.start_mm, effect->center_mm);
    if (radius_mm <= tolerance_mm) {
        return 1;
    }
    return (size_t)clamp(0.5 * fabs(effect->sweep_radians) * radius_mm /
                             sqrt(tolerance_mm * (2 * radius_mm - tolerance_mm)),
                         1, UINT16_MAX);
}

static struct position chord_end(const struct gcode_effect *effect, size_t index, size_t chords)
{
    return gcode_effect_point(effect, (double)(index + 1) / (double)chords);
}

/* False if it is beyond them, in which case the alarm is on its way. */
static bool check_soft_limits(struct grbl_model *model, struct position end_mm)
{
    const unsigned axes =
        axes_apart(end_mm, grbl_model_confine(model, end_mm), GRBL_MODEL_LIMIT_SLACK_MM);
    if (axes != 0 && model_is(model, FAMILY_FLUIDNC)) {
        const int axis = axes_have(axes, 0) ? 0 : axes_have(axes, 1) ? 1 : 2;
        struct grbl_model_reply reply;
        model_reply_start(&reply, model, "[MSG:INFO: ");
        model_reply_axes(&reply, "Soft limit on ", 1U << axis);
        model_reply_number(&reply, " target:", *position_axis(&end_mm, axis), 3);
        model_reply_send(&reply, "]");
        model->run.is_beyond_limits = true;
    } else if (axes != 0) {
        grbl_model_hold(model, MODE_OVERRUN);
    }
    return axes == 0;
}

static void queue_block(struct grbl_model *model, const struct gcode_effect *effect,
                        struct position end_mm)
{
    struct carriage *carriage = &model->carriage;
    const size_t count = carriage->count;
    const bool is_rapid = effect->move.kind == MOVE_RAPID;
    const bool is_jog = model->outcome.is_jog;
    const double share =
        1 + (is_jog ? 0 : model->run.feed_change_percent) / (double)GRBL_MODEL_FULL_PERCENT;
    carriage_add(carriage, end_mm, effect->move.feed_mm_s * share, is_rapid);
    if (carriage->count == count) {
        return;
    }
    model->block_powers[(carriage->first + count) % CARRIAGE_MOST_BLOCKS] =
        model->state.spindle_on && !is_rapid ? model->state.spindle_level : 0;
    model->mode = is_jog ? MODE_JOG : model->mode;
    if (count == 0 && !carriage->is_holding) {
        grbl_model_power_motors(model, true);
        grbl_model_follow_blocks(model);
    }
}

/* GRBL meets a soft limit only at the chord that passes it; the others check a whole arc first. */
static bool queue_move(struct grbl_model *model, const struct gcode_effect *effect)
{
    const size_t chords = chord_count(model, effect);
    const bool has_limits = model_is_on(model, SETTING_SOFT_LIMITS);
    size_t *next = &model->run.chord_index;
    for (size_t index = 0; has_limits && !model_is_avr(model) && *next == 0 && index < chords;
         index++) {
        if (!check_soft_limits(model, chord_end(effect, index, chords))) {
            return model->run.is_beyond_limits;
        }
    }
    for (; *next < chords; (*next)++) {
        const bool is_full = model->carriage.count >= model->variant->planner_blocks;
        if (is_full && !has_limits) {
            return false;
        }
        const struct position end_mm = chord_end(effect, *next, chords);
        if ((has_limits && !check_soft_limits(model, end_mm)) || is_full) {
            return false;
        }
        if (model->mode != MODE_CHECK) {
            queue_block(model, effect, end_mm);
        }
    }
    *next = 0;
    return true;
}

/* True once the time has passed. */
static bool wait_for(struct grbl_run *run, double duration_s)
{
    if (!run->is_waiting) {
        run->wait_left_s = duration_s;
    }
    run->is_waiting = run->wait_left_s > 0;
    return !run->is_waiting;
}

/* FluidNC leaves the new offset out of its reports until the old one would have been due. */
static void announce_offset(struct grbl_model *model)
{
    grbl_model_save_offsets(model);
    model->news |= NEWS_OFFSET;
    if (model_is_avr(model)) {
        model->run.reports_until_offset = 0;
    }
}

static bool perform_in_turn(struct grbl_model *model, const struct gcode_effect *effect)
{
    struct grbl_run *run = &model->run;
    const bool dwells_in_steps = model_is(model, FAMILY_1_1) || model_is(model, FAMILY_HAL);
    switch (effect->kind) {
    case GCODE_DWELL:
        return wait_for(run, dwells_in_steps
                                 ? DWELL_STEP_S * ceil(effect->value / DWELL_STEP_S - 1e-6)
                                 : effect->value);
    case GCODE_STORE:
        /* An ATmega writes its memory with interrupts off. */
        run->is_storing = model_is_avr(model) && !wait_for(run, STORE_S);
        if (!run->is_storing) {
            grbl_model_save_offsets(model);
        }
        return !run->is_storing;
    case GCODE_PAUSE:
        if (model->mode == MODE_READY) {
            grbl_model_hold(model, MODE_HOLD);
        }
        return true;
    case GCODE_SPINDLE:
        grbl_model_restore_spindle(model);
        return true;
    case GCODE_END:
        run->has_coolant = false;
        grbl_model_restore_spindle(model);
        announce_offset(model);
        grbl_model_tell(model, model_is(model, FAMILY_FLUIDNC) ? "Program End" : "Pgm End");
        return true;
    default:
        announce_offset(model);
        return true;
    }
}

/* Whether it happens at once, where others wait for the planner to empty. */
static bool is_prompt(const struct grbl_model *model, enum gcode_effect_kind kind)
{
    if (model_is(model, FAMILY_HAL)) {
        return kind == GCODE_STORE ||
               (kind == GCODE_OFFSETS && !model_has(model, SETTING_REPORT, HAL_WAITS_FOR_OFFSETS));
    }
    return model_is(model, FAMILY_0_9) && (kind == GCODE_STORE || kind == GCODE_OFFSETS);
}

/* False while the effect is not over. */
static bool perform(struct grbl_model *model, const struct gcode_effect *effect)
{
    if (effect->kind == GCODE_MOVE) {
        return queue_move(model, effect);
    }
    if (model->mode == MODE_CHECK ||
        (effect->kind == GCODE_OFFSETS && !model->run.changes_offset) ||
        (effect->kind == GCODE_SPINDLE && model->run.only_changes_power)) {
        return true;
    }
    return (model->carriage.count == 0 || is_prompt(model, effect->kind)) &&
           perform_in_turn(model, effect);
}

static void take_character(const struct grbl_model *model, struct grbl_line *line, char character)
{
    const bool keeps_slashes = !model_is_avr(model) && line->words[0] == '$';
    if (line->text_length < GRBL_MODEL_LINE_CAPACITY - 1) {
        line->text[line->text_length++] = character;
    }
    if (line->comment != '\0') {
        line->comment = (char)(line->comment == '(' && character == ')' ? '\0' : line->comment);
    } else if (character == '(' || character == ';') {
        line->comment = character;
    } else if ((uint8_t)character > ' ' && (character != '/' || keeps_slashes) &&
               line->words_length < GRBL_MODEL_LINE_CAPACITY - 1) {
        line->words[line->words_length++] = to_upper(character);
        line->has_stray_byte |= (uint8_t)character >= FIRST_BYTE_BEYOND_ASCII;
    }
}

bool grbl_model_gather_line(struct grbl_model *model)
{
    struct grbl_run *run = &model->run;
    while (run->buffer_count > 0) {
        const uint8_t byte = model->buffer[model->buffer_first];
        model->buffer_first = (model->buffer_first + 1) % GRBL_MODEL_LARGEST_BUFFER;
        run->buffer_count--;
        const bool is_joined =
            model_is(model, FAMILY_HAL) && byte == '\n' && run->previous_byte == '\r';
        run->previous_byte = byte;
        if (byte != '\n' && byte != '\r') {
            take_character(model, &run->line, (char)byte);
        } else if (!is_joined) {
            run->line.text[run->line.text_length] = run->line.words[run->line.words_length] = '\0';
            return true;
        }
    }
    return false;
}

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
    if (model->mode == MODE_HOMING) {
        if (!is_at_rest || (run->is_waiting && !wait_for(run, 0))) {
            return false;
        }
        grbl_model_go_on_homing(model);
    } else if (run->is_executing) {
        if (run->effect_index == model->outcome.effect_count) {
            run->is_executing = false;
        } else if (perform(model, &model->outcome.effects[run->effect_index])) {
            run->effect_index++;
        } else {
            return false;
        }
    } else if (run->startup_lines_left > 0) {
        run_startup_line(model);
    } else if (!is_at_rest && (run->is_beyond_limits || run->is_deferred)) {
        return false;
    } else if (run->owes_ok) {
        conclude_line(model);
    } else if (run->is_deferred || grbl_model_gather_line(model)) {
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
