#include "program/gcode/interpreter.h"

#include <string.h>

#include "program/gcode/cycles.h"
#include "program/gcode/moves.h"
#include "program/gcode/polar.h"

static const struct position origin = {{0, 0}, 0};

static void set_flag(bool *flag, int code, int code_for_true)
{
    if (code != NO_CODE) {
        *flag = code == code_for_true;
    }
}

static void set_modes(struct gcode_state *state, const struct block *block,
                      struct gcode_outcome *outcome)
{
    const int *codes = block->codes;
    const bool was_inverse_time = state->inverse_time;
    set_flag(&state->inches, codes[GROUP_UNITS], G20);
    set_flag(&state->relative, codes[GROUP_DISTANCE], G91);
    set_flag(&state->absolute_centers, codes[GROUP_CENTERS], G90_1);
    set_flag(&state->inverse_time, codes[GROUP_FEED_MODE], G93);
    set_flag(&state->retracts_fully, codes[GROUP_RETRACT], G98);
    if (codes[GROUP_PLANE] != NO_CODE) {
        state->plane = (enum gcode_plane)((codes[GROUP_PLANE] - G17) / 10);
    }
    if (codes[GROUP_MOTION] != NO_CODE) {
        state->motion = codes[GROUP_MOTION];
        state->cycle.motion = is_cycle(state->motion) ? state->cycle.motion : G0;
    }
    if (codes[GROUP_WORK_SYSTEM] != NO_CODE) {
        const int code = codes[GROUP_WORK_SYSTEM];
        state->work_system = (uint32_t)((code - G54) / 10 + (code > G59 ? code - G59 : 0));
        outcome_add(outcome, GCODE_OFFSETS);
    }
    if (state->inverse_time != was_inverse_time) {
        state->feed_mm_s = 0;
    }
    /* Marlin keeps its feed rate when it is given none that it can use. */
    if (block_has(block, WORD('F')) && !state->inverse_time &&
        (block_value(block, 'F') > 0 || state->dialect->syntax == SYNTAX_WORDS)) {
        state->feed_mm_s = word_mm(state, block, 'F') / 60;
    }
}

static void set_spindle(struct gcode_state *state, bool is_on, double level,
                        struct gcode_outcome *outcome)
{
    if (is_on != state->spindle_on || (is_on && level != state->spindle_level)) {
        struct gcode_effect *effect = outcome_add(outcome, GCODE_SPINDLE);
        effect->is_on = is_on;
        effect->value = level;
    }
    state->spindle_on = is_on;
    state->spindle_level = level;
}

static bool run_accessories(struct gcode_state *state, struct block *block,
                            struct gcode_outcome *outcome)
{
    const int spindle = block->codes[GROUP_SPINDLE];
    const int other = block->codes[GROUP_OTHER];
    if (block_has(block, WORD('T'))) {
        const int highest = state->dialect->highest_tool;
        if (highest > 0 && block_value(block, 'T') > highest) {
            return REJECT(outcome, GCODE_ERROR_TOO_LARGE, "T may be at most %d", highest);
        }
        state->tool = (uint32_t)fabs(block_value(block, 'T'));
    }
    if (block->codes[GROUP_TOOL] == M6) {
        outcome_add(outcome, GCODE_TOOL)->index = state->tool;
    }
    if (other == M280) {
        block->used |= WORD('P');
        if (block_has(block, WORD('S'))) {
            struct gcode_effect *servo = outcome_add(outcome, GCODE_SERVO);
            servo->index = (uint32_t)fabs(block_value(block, 'P'));
            servo->value = block_value(block, 'S');
        }
    } else if (other == M400) {
        outcome_add(outcome, GCODE_DWELL);
    } else if (spindle != NO_CODE || state->dialect->syntax == SYNTAX_WORDS) {
        state->has_seen_m4 |= spindle == M4;
        set_spindle(state, spindle == NO_CODE ? state->spindle_on : spindle != M5,
                    block_has(block, WORD('S')) ? block_value(block, 'S') : state->spindle_level,
                    outcome);
    }
    return true;
}

static bool dwell(const struct gcode_state *state, struct block *block,
                  struct gcode_outcome *outcome)
{
    double wait_s = block_value(block, 'P') * state->dialect->dwell_unit_s;
    if (state->dialect->syntax == SYNTAX_COMMAND) {
        wait_s = greater(block_has(block, WORD('S')) ? block_value(block, 'S') : wait_s, 0);
    } else if (!block_has(block, WORD('P'))) {
        return REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "G4 needs P, in seconds");
    } else if (wait_s < 0) {
        return REJECT(outcome, GCODE_ERROR_NEGATIVE, "P must not be negative");
    }
    block->used |= WORD('P');
    outcome_add(outcome, GCODE_DWELL)->value = wait_s;
    return true;
}

/* Sets `offset`, on each axis that the line gives, so that the machine's position reads as given
 * when `other_offset` applies too. */
static void rename_position(struct gcode_state *state, struct block *block, struct position *offset,
                            struct position other_offset)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (block_has(block, WORD('X' + axis))) {
            *position_axis(offset, axis) = *position_axis(&state->position_mm, axis) -
                                           *position_axis(&other_offset, axis) -
                                           word_mm(state, block, 'X' + axis);
        }
    }
    block->used |= AXIS_WORDS;
}

static void set_offset(const struct gcode_state *state, struct block *block,
                       struct position *offset)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (block_has(block, WORD('X' + axis))) {
            *position_axis(offset, axis) = word_mm(state, block, 'X' + axis);
        }
    }
    block->used |= AXIS_WORDS;
}

static bool set_work_system(struct gcode_state *state, struct block *block,
                            struct gcode_outcome *outcome)
{
    const bool has_tools = state->dialect->has_tool_table;
    const double form = block_value(block, 'L');
    const double number = block_value(block, 'P');
    if (!has_tools && !block_has(block, AXIS_WORDS)) {
        return REJECT(outcome, GCODE_ERROR_NO_AXIS_WORDS, "G10 needs an axis word");
    }
    if (!block_has(block, WORD('L') | WORD('P'))) {
        return REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "G10 needs L and P");
    }
    if ((form != 2 && form != 20) || (block_has(block, WORD('R')) && !has_tools)) {
        block->used = UINT32_MAX;
        outcome_remark(outcome, GCODE_NOT_MODELLED, "G10 for tools is not modelled");
        return has_tools ||
               REJECT(outcome, GCODE_ERROR_UNSUPPORTED, "G10 needs L2 or L20, and no R");
    }
    if (number < 0 || number > state->dialect->work_systems) {
        return REJECT(outcome, GCODE_ERROR_BAD_WORK_SYSTEM, "P names no coordinate system");
    }
    if (block_value(block, 'R') != 0) {
        outcome_remark(outcome, GCODE_OMITTED, "G10 with R (rotation) is not modelled");
    }
    struct position *offset =
        &state->work_offsets_mm[number < 1 ? state->work_system : (uint32_t)number - 1];
    if (form == 20) {
        rename_position(state, block, offset, state->shift_mm);
    }
    if (form == 2) {
        set_offset(state, block, offset);
    }
    block->used |= WORD('L') | WORD('P') | WORD('R');
    outcome_add(outcome, GCODE_STORE);
    outcome_add(outcome, GCODE_OFFSETS);
    return true;
}

/* Copies the axes that `words` names, or all if it names none. */
static void copy_axes(struct position *to, struct position from, uint32_t words)
{
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if ((words & AXIS_WORDS) == 0 || (words & WORD('X' + axis)) != 0) {
            *position_axis(to, axis) = *position_axis(&from, axis);
        }
    }
}

static void go_to_stored(struct gcode_state *state, struct block *block, struct position stored_mm,
                         struct gcode_outcome *outcome)
{
    const bool is_homing = state->dialect->syntax == SYNTAX_COMMAND;
    if (is_homing) {
        copy_axes(&state->shift_mm, origin, block->given | block->named);
    } else if (block_has(block, AXIS_WORDS)) {
        moves_add_rapid(state, moves_target(state, block), outcome);
    }
    struct position target = state->position_mm;
    copy_axes(&target, stored_mm, block->given | block->named);
    moves_add_rapid(state, target, outcome)->kind = is_homing ? GCODE_HOME : GCODE_MOVE;
    block->used |= AXIS_WORDS;
}

static bool set_shift(struct gcode_state *state, struct block *block, int code,
                      struct gcode_outcome *outcome)
{
    if (code == G92) {
        rename_position(state, block, &state->shift_mm, state->work_offsets_mm[state->work_system]);
    } else if (code == G52) {
        set_offset(state, block, &state->shift_mm);
    } else {
        state->shift_mm = code == G92_3 ? state->kept_shift_mm : origin;
    }
    if (code != G92_2) {
        state->kept_shift_mm = state->shift_mm;
    }
    outcome_add(outcome, GCODE_OFFSETS);
    return code != G92 || block_has(block, AXIS_WORDS) || !state->dialect->checks_words ||
           (state->dialect->has_tool_table && block_has(block, OTHER_AXIS_WORDS)) ||
           REJECT(outcome, GCODE_ERROR_NO_AXIS_WORDS, "G92 needs an axis word");
}

static bool run_action(struct gcode_state *state, struct block *block,
                       struct gcode_outcome *outcome)
{
    const int code = block->codes[GROUP_ACTION];
    switch (code) {
    case G4:
        return dwell(state, block, outcome);
    case G10:
        return set_work_system(state, block, outcome);
    case G28:
    case G30:
        go_to_stored(state, block, state->stored_mm[code == G30], outcome);
        return true;
    case G28_1:
    case G30_1:
        state->stored_mm[code == G30_1] = state->position_mm;
        outcome_add(outcome, GCODE_STORE);
        return true;
    case G53:
        if (state->relative && state->dialect->is_fussy) {
            return REJECT(outcome, GCODE_ERROR_G53_MOTION, "G53 cannot be used under G91");
        }
        return state->motion == G0 || state->motion == G1 ||
               REJECT(outcome, GCODE_ERROR_G53_MOTION, "G53 needs G0 or G1");
    case G52:
    case G92:
    case G92_1:
    case G92_2:
    case G92_3:
        return set_shift(state, block, code, outcome);
    default:
        return true;
    }
}

static void run_stop(struct gcode_state *state, int code, struct gcode_outcome *outcome)
{
    /* Elsewhere M1 waits only if a switch on the machine says so. */
    if (code == M0 || (code == M1 && state->dialect->syntax == SYNTAX_COMMAND)) {
        outcome_add(outcome, GCODE_PAUSE);
    } else if (code == M2 || code == M30) {
        set_spindle(state, false, state->spindle_level, outcome);
        state->motion = G1;
        state->cycle.motion = G0;
        state->plane = GCODE_PLANE_XY;
        state->relative = false;
        state->inverse_time = false;
        state->work_system = 0;
        outcome_add(outcome, GCODE_END);
    }
}

/* Another axis that stays at zero, as many programs ask of it, changes nothing. */
static void note_other_axes(const struct block *block, struct gcode_outcome *outcome)
{
    const bool are_settings = block->axes_taken && block->used == UINT32_MAX;
    for (char letter = 'A'; block_has(block, OTHER_AXIS_WORDS) && letter <= 'Z'; letter++) {
        if ((WORD(letter) & OTHER_AXIS_WORDS) != 0 && block_value(block, letter) != 0 &&
            !are_settings) {
            outcome_remark(outcome, GCODE_OMITTED, "the %c axis is not modelled", letter);
        }
    }
}

static bool check_leftovers(const struct gcode_state *state, const struct block *block,
                            struct gcode_outcome *outcome)
{
    const uint32_t always_used = WORD('F') | WORD('N') | WORD('S') | WORD('T');
    const uint32_t left = block->given & ~block->used & ~always_used;
    const int highest = state->dialect->highest_line_number;
    if (highest > 0 && block_value(block, 'N') > highest) {
        return REJECT(outcome, GCODE_ERROR_BAD_LINE_NUMBER, "N may be at most %d", highest);
    }
    for (char letter = 'A'; left != 0 && letter <= 'Z'; letter++) {
        if ((left & WORD(letter)) == 0) {
            continue;
        }
        if (state->dialect->checks_words && (WORD(letter) & OTHER_AXIS_WORDS) == 0) {
            return REJECT(outcome, GCODE_ERROR_UNUSED_WORD, "no code on the line uses %c", letter);
        }
        outcome_remark(outcome, GCODE_NOT_MODELLED, "the %c word is not modelled", letter);
    }
    return true;
}

static bool run_motion(struct gcode_state *state, struct block *block,
                       struct gcode_outcome *outcome)
{
    const bool asks = block->codes[GROUP_MOTION] != NO_CODE ||
                      (block_has(block, AXIS_WORDS) && !block->axes_taken);
    const bool drills = asks && is_cycle(state->motion) &&
                        dialect_find_code(state->dialect, 'G', state->motion)->not_modelled == NULL;
    return drills ? cycle_start(state, block, outcome) : moves_run(state, block, outcome);
}

/* The stages run in the order that the G-code standard gives. */
static bool run_block(struct gcode_state *state, struct block *block, struct gcode_outcome *outcome)
{
    if (block->is_homing) {
        moves_add_rapid(state, origin, outcome)->kind = GCODE_HOME;
    }
    set_modes(state, block, outcome);
    if (!polar_resolve(state, block, outcome) || !run_accessories(state, block, outcome) ||
        !run_action(state, block, outcome) || !run_motion(state, block, outcome)) {
        return false;
    }
    state->cycle.stop = block->codes[GROUP_STOP];
    if (state->cycle.holes_left == 0) {
        run_stop(state, block->codes[GROUP_STOP], outcome);
    }
    note_other_axes(block, outcome);
    return check_leftovers(state, block, outcome);
}

static bool assign(struct parameters *parameters, const struct gcode_state *state,
                   const struct block *block, struct gcode_outcome *outcome)
{
    bool is_well = true;
    for (size_t index = 0; is_well && index < block->assignment_count; index++) {
        const struct assignment *assignment = &block->assignments[index];
        is_well =
            parameter_set(parameters, state, assignment->parameter, assignment->value, outcome);
    }
    return is_well;
}

static bool prepare_jog(struct block *block, struct gcode_outcome *outcome)
{
    bool is_valid = !block_has(block, ~(AXIS_WORDS | WORD('F') | WORD('N')));
    for (int group = 0; group < GROUP_COUNT; group++) {
        is_valid &= block->codes[group] == NO_CODE || group == GROUP_UNITS ||
                    group == GROUP_DISTANCE ||
                    (group == GROUP_ACTION && block->codes[group] == G53);
    }
    if (!is_valid) {
        return REJECT(outcome, GCODE_ERROR_BAD_JOG,
                      "a jog takes only G20, G21, G53, G90, G91, axis words and F");
    }
    block->codes[GROUP_MOTION] = G1;
    return block_has(block, WORD('F')) || REJECT(outcome, GCODE_ERROR_NO_FEED, "a jog needs F");
}

void gcode_interpret_with(struct gcode_state *state, struct parameters *parameters,
                          const char *text, size_t length, struct gcode_outcome *outcome)
{
    struct block block;
    struct gcode_state next = *state;
    outcome_clear(outcome);
    if (!block_read(state, parameters, text, length, &block, outcome) ||
        (outcome->is_jog && !prepare_jog(&block, outcome)) || !run_block(&next, &block, outcome) ||
        !assign(parameters, state, &block, outcome)) {
        return;
    }
    if (outcome->is_jog) {
        state->position_mm = next.position_mm;
    } else {
        *state = next;
    }
}

void gcode_interpret(struct gcode_state *state, const char *text, size_t length,
                     struct gcode_outcome *outcome)
{
    gcode_interpret_with(state, NULL, text, length, outcome);
}

bool gcode_continue(struct gcode_state *state, struct gcode_outcome *outcome)
{
    if (state->cycle.holes_left == 0) {
        return false;
    }
    outcome_clear(outcome);
    cycle_continue(state, outcome);
    if (state->cycle.holes_left == 0) {
        run_stop(state, state->cycle.stop, outcome);
    }
    return true;
}
