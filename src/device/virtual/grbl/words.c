/* Hands a line of G-code to the interpreter, and sees to the words that it leaves out: the
 * spindle's direction, the coolant, the tool and its length. */
#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/units.h"
#include "device/virtual/grbl/model.h"

#define LARGEST_TOOL 99999999.0

/* NAN stands for a word that is not there. */
struct extras {
    double spindle_code;
    double coolant_code;
    double tool_length_code;
    double tool;
    double z;
    bool loads_tool;
    bool sets_g92;
    bool clears_g92;
    int probe_code;
};

struct position grbl_model_g92_mm(const struct grbl_model *model)
{
    return position_subtract(model->state.shift_mm,
                             (struct position){{0, 0}, model->tool_offset_mm});
}

void grbl_model_save_offsets(struct grbl_model *model)
{
    struct grbl_memory *memory = &model->memory;
    memcpy(memory->work_offsets_mm, model->state.work_offsets_mm, sizeof memory->work_offsets_mm);
    memcpy(memory->stored_mm, model->state.stored_mm, sizeof memory->stored_mm);
    if (model_is(model, FAMILY_HAL) && !model_is_on(model, SETTING_FORGETS_G92)) {
        memory->shift_mm = grbl_model_g92_mm(model);
    }
}

void grbl_model_load_offsets(struct grbl_model *model)
{
    const struct grbl_memory *memory = &model->memory;
    memcpy(model->state.work_offsets_mm, memory->work_offsets_mm, sizeof memory->work_offsets_mm);
    memcpy(model->state.stored_mm, memory->stored_mm, sizeof memory->stored_mm);
    if (model_is(model, FAMILY_HAL) && !model_is_on(model, SETTING_FORGETS_G92)) {
        model->state.shift_mm = memory->shift_mm;
        model->state.shift_mm.z += model->tool_offset_mm;
    }
}

void grbl_model_clear_offsets(struct grbl_model *model)
{
    struct grbl_memory *memory = &model->memory;
    memset(memory->work_offsets_mm, 0, sizeof memory->work_offsets_mm);
    memset(memory->stored_mm, 0, sizeof memory->stored_mm);
    memory->shift_mm = (struct position){{0, 0}, 0};
    grbl_model_load_offsets(model);
}

/* True for a word that GRBL's own dialect would refuse, but this firmware takes. */
static bool note_word(const struct grbl_model *model, char letter, double value,
                      struct extras *extras)
{
    if (letter == 'M' && (value == 3 || value == 4)) {
        extras->spindle_code = value;
    } else if (letter == 'M' && (value == 8 || value == 9) && !model_is(model, FAMILY_FLUIDNC)) {
        extras->coolant_code = value;
    } else if (letter == 'G' && (value == 43.1 || value == 49)) {
        extras->tool_length_code = value;
    } else if (letter == 'G' && (value == 92 || value == 92.1)) {
        extras->sets_g92 = true;
        extras->clears_g92 = value == 92.1;
    } else if (letter == 'G' && value >= 38.2 && value <= 38.5) {
        extras->probe_code = (int)lround(10 * value);
    } else if (letter == 'T' && model_is(model, FAMILY_0_9)) {
        return value >= 0;
    } else if (letter == 'Z') {
        extras->z = value;
    } else if (!model_is_avr(model) && letter == 'M' && value == 61) {
        extras->loads_tool = true;
        return true;
    } else if (!model_is_avr(model) && (letter == 'T' || (letter == 'Q' && extras->loads_tool)) &&
               value >= 0 && value <= LARGEST_TOOL) {
        extras->tool = value;
        return true;
    }
    return false;
}

/* Copies the line without the words that the interpreter must not see. */
static void sift(const struct grbl_model *model, const char *words, char *kept,
                 struct extras *extras)
{
    while (*words != '\0') {
        const size_t length = 1 + strspn(words + 1, "+-.0123456789");
        double value = 0;
        memcpy(kept, words, length);
        kept[length] = '\0';
        const int probe_code = extras->probe_code;
        const bool is_taken = is_one_of(*words, "GMQTZ") &&
                              number_parse(kept + 1, &value) != NULL &&
                              note_word(model, *words, value, extras);
        if (extras->probe_code != probe_code) {
            /* The interpreter takes it for a G1, in as many digits. */
            memset(kept + 1, '0', length - 2);
            kept[length - 1] = '1';
        }
        kept += is_taken ? 0 : length;
        words += length;
    }
    *kept = '\0';
}

static void add_first_effect(struct gcode_outcome *outcome, enum gcode_effect_kind kind)
{
    if (outcome->effect_count < GCODE_MOST_EFFECTS) {
        memmove(outcome->effects + 1, outcome->effects,
                outcome->effect_count++ * sizeof outcome->effects[0]);
        outcome->effects[0] = (struct gcode_effect){.kind = kind};
    }
}

static void apply_tool(struct grbl_model *model, const struct extras *extras)
{
    struct gcode_state *state = &model->state;
    state->shift_mm.z += extras->clears_g92 ? model->tool_offset_mm : 0;
    if (!isnan(extras->tool_length_code)) {
        model->run.has_tool_offset = extras->tool_length_code != 49 && !isnan(extras->z);
        const double offset_mm =
            model->run.has_tool_offset ? extras->z * (state->inches ? MM_PER_INCH : 1) : 0;
        model->listed_tool_offset_mm = offset_mm;
        if (offset_mm != model->tool_offset_mm) {
            state->shift_mm.z += offset_mm - model->tool_offset_mm;
            model->tool_offset_mm = offset_mm;
            model->run.changes_offset = true;
            add_first_effect(&model->outcome, GCODE_OFFSETS);
        }
    }
    if (!isnan(extras->tool)) {
        state->tool = (uint32_t)extras->tool;
        model->loaded_tool = extras->loads_tool ? state->tool : model->loaded_tool;
        model->news |= NEWS_TOOL;
    }
}

static void apply_accessories(struct grbl_model *model, const struct gcode_state *before,
                              const struct extras *extras)
{
    struct grbl_run *run = &model->run;
    const struct gcode_outcome *outcome = &model->outcome;
    const bool was_reversed = run->is_reversed;
    const bool had_coolant = run->has_coolant;
    run->is_reversed = isnan(extras->spindle_code) ? was_reversed : extras->spindle_code == 4;
    run->has_coolant = isnan(extras->coolant_code) ? had_coolant : extras->coolant_code == 8;
    const bool is_switched = run->is_reversed != was_reversed || run->has_coolant != had_coolant;
    const bool is_lit = model_is_on(model, SETTING_LASER) && before->spindle_on;
    const bool moves =
        outcome->effect_count > 0 && outcome->effects[outcome->effect_count - 1].kind == GCODE_MOVE;
    run->only_changes_power = is_lit && model->state.spindle_on && moves && !is_switched;
    if (is_switched || (is_lit && !moves && !was_reversed &&
                        (before->motion == 0) != (model->state.motion == 0))) {
        add_first_effect(&model->outcome, GCODE_SPINDLE);
    }
}

static void begin(struct grbl_model *model)
{
    model->run.is_executing = true;
    model->run.effect_index = model->run.chord_index = 0;
    model->run.probing = (struct grbl_probing){0};
}

int grbl_model_start_gcode(struct grbl_model *model, const char *words)
{
    const struct gcode_state before = model->state;
    const double unset = (double)NAN;
    struct extras extras = {unset, unset, unset, unset, unset, false, false, false, 0};
    char kept[GRBL_MODEL_LINE_CAPACITY];
    sift(model, words, kept, &extras);
    if (extras.loads_tool && isnan(extras.tool)) {
        return GCODE_ERROR_VALUE_MISSING;
    }
    /* Unless it drives a laser, FluidNC's spindle needs a pin for its direction. */
    if (extras.spindle_code == 4 && model_is(model, FAMILY_FLUIDNC) &&
        !model_is_on(model, SETTING_LASER)) {
        return GCODE_ERROR_UNSUPPORTED;
    }
    /* GRBL takes a line without T for one with T0. */
    model->state.tool = model_is_avr(model) ? 0 : before.tool;
    gcode_interpret(&model->state, kept, strlen(kept), &model->outcome);
    if (model->outcome.error != GCODE_OK) {
        model->state = before;
        return (int)model->outcome.error;
    }
    const bool changes_system = model->state.work_system != before.work_system;
    model->run.changes_offset =
        extras.sets_g92 || changes_system ||
        axes_apart(gcode_work_offset(&model->state), gcode_work_offset(&before), 0) != 0;
    model->news |= changes_system ? NEWS_SYSTEM : 0;
    apply_accessories(model, &before, &extras);
    apply_tool(model, &extras);
    begin(model);
    model->run.probing.code = extras.probe_code;
    model->state.motion = extras.probe_code != 0 ? extras.probe_code : model->state.motion;
    return 0;
}

/* FluidNC shortens a jog that would pass its soft limits, and the others refuse it. */
int grbl_model_start_jog(struct grbl_model *model, const char *words)
{
    struct gcode_state after = model->state;
    struct gcode_outcome *outcome = &model->outcome;
    if (!model_is_idle(model) && model->mode != MODE_JOG) {
        return REFUSAL_NOT_IDLE;
    }
    gcode_interpret(&after, words, strlen(words), outcome);
    if (outcome->error != GCODE_OK || outcome->effect_count == 0) {
        return (int)outcome->error;
    }
    const struct position end_mm = grbl_model_confine(model, after.position_mm);
    if (!model_is(model, FAMILY_FLUIDNC) &&
        axes_apart(end_mm, after.position_mm, GRBL_MODEL_LIMIT_SLACK_MM) != 0) {
        return REFUSAL_JOG_TOO_FAR;
    }
    model->state.position_mm = outcome->effects[outcome->effect_count - 1].move.end_mm = end_mm;
    begin(model);
    return 0;
}
