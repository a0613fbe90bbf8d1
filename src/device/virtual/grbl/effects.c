/* Carries out what a line of G-code asks for: moves, waits, offsets and the spindle. */
#include "device/virtual/grbl/replies.h"

#define DWELL_STEP_S 0.05
#define STORE_S 0.04

enum {
    HAL_WAITS_FOR_OFFSETS = 256 /* a bit of $10 */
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

bool grbl_model_perform(struct grbl_model *model, const struct gcode_effect *effect)
{
    if (effect->kind == GCODE_MOVE) {
        return model->run.probing.code != 0 && model->mode != MODE_CHECK
                   ? grbl_model_probe(model, effect)
                   : queue_move(model, effect);
    }
    if (model->mode == MODE_CHECK ||
        (effect->kind == GCODE_OFFSETS && !model->run.changes_offset) ||
        (effect->kind == GCODE_SPINDLE && model->run.only_changes_power)) {
        return true;
    }
    return (model->carriage.count == 0 || is_prompt(model, effect->kind)) &&
           perform_in_turn(model, effect);
}
