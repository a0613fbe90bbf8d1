#include "program/gcode/cycles.h"

#include "program/gcode/moves.h"
#include "program/gcode/polar.h"

/* How far above the last peck's bottom the next one starts. */
#define PECK_GAP_MM 0.254
#define MOST_HOLES 1000000

static bool pecks(int motion)
{
    return motion == G73 || motion == G83;
}

static bool taps(int motion)
{
    return motion == G74 || motion == G84;
}

static bool dwells(int motion)
{
    return motion == G82 || motion == G86 || motion == G89;
}

/* A word holds for the following lines, until the motion code changes. */
static bool take_word(const struct gcode_state *state, struct block *block, char letter,
                      double scale, double *kept, struct gcode_outcome *outcome)
{
    block->used |= WORD(letter);
    if (block_has(block, WORD(letter))) {
        *kept = block_value(block, letter) * scale;
        return true;
    }
    return state->cycle.motion == state->motion ||
           REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "G%d needs %c", state->motion / 10, letter);
}

static bool take_words(struct gcode_state *state, struct block *block,
                       struct gcode_outcome *outcome)
{
    struct gcode_cycle *cycle = &state->cycle;
    const int motion = state->motion;
    const double unit = unit_mm(state);
    const bool has_dwell = dwells(motion) || (taps(motion) && block_has(block, WORD('P')));
    cycle->dwell_s = has_dwell ? cycle->dwell_s : 0;
    if (!take_word(state, block, 'R', unit, &cycle->r_word_mm, outcome) ||
        !take_word(state, block, 'Z', unit, &cycle->z_word_mm, outcome) ||
        (pecks(motion) && !take_word(state, block, 'Q', unit, &cycle->peck_mm, outcome)) ||
        (has_dwell && !take_word(state, block, 'P', 1, &cycle->dwell_s, outcome))) {
        return false;
    }
    if (pecks(motion) && cycle->peck_mm <= 0) {
        return REJECT(outcome, GCODE_ERROR_NEGATIVE, "Q must be more than 0");
    }
    return cycle->dwell_s >= 0 || REJECT(outcome, GCODE_ERROR_NEGATIVE, "P must not be negative");
}

static bool check_line(const struct gcode_state *state, const struct block *block, double holes,
                       struct gcode_outcome *outcome)
{
    if (!block_has(block, AXIS_WORDS)) {
        return REJECT(outcome, GCODE_ERROR_NO_AXIS_WORDS, "a drilling cycle needs an axis word");
    }
    if (state->inverse_time || state->feed_mm_s <= 0) {
        return REJECT(outcome, GCODE_ERROR_NO_FEED, "a drilling cycle needs F, and not under G93");
    }
    if ((taps(state->motion) || state->motion == G86) && !state->spindle_on &&
        state->dialect->is_fussy) {
        return REJECT(outcome, GCODE_ERROR_UNSUPPORTED, "G%d needs a turning spindle",
                      state->motion / 10);
    }
    if (block_has(block, WORD('K'))) {
        outcome_remark(outcome, GCODE_OMITTED, "K as a cycle's count is not modelled; L is");
    }
    return (holes >= 1 && holes <= MOST_HOLES && holes == floor(holes)) ||
           REJECT(outcome, GCODE_ERROR_NOT_INTEGER, "L must be a whole number from 1 to %d",
                  MOST_HOLES);
}

bool cycle_start(struct gcode_state *state, struct block *block, struct gcode_outcome *outcome)
{
    struct gcode_cycle *cycle = &state->cycle;
    const double holes = block_has(block, WORD('L')) ? block_value(block, 'L') : 1;
    if (state->plane != GCODE_PLANE_XY) {
        outcome_remark(outcome, GCODE_OMITTED, "drilling along X or Y is not modelled");
        block->used = UINT32_MAX;
        return true;
    }
    if (!check_line(state, block, holes, outcome) || !take_words(state, block, outcome)) {
        return false;
    }
    block->used |= AXIS_WORDS | WORD('L');
    const double zero_mm = gcode_work_offset(state).z;
    if (cycle->motion == G0) {
        cycle->first_height_mm = state->position_mm.z - zero_mm;
    }
    const double r_mm = cycle->r_word_mm + (state->relative ? cycle->first_height_mm : 0);
    const double bottom_mm = cycle->z_word_mm + (state->relative ? r_mm : 0);
    cycle->motion = state->motion;
    cycle->retract_mm = zero_mm + r_mm;
    cycle->bottom_mm = zero_mm + bottom_mm;
    cycle->clear_mm =
        zero_mm + (state->retracts_fully ? greater(cycle->first_height_mm, r_mm) : r_mm);
    cycle->rises_first = cycle->first_height_mm < r_mm;
    cycle->hole_mm = moves_target(state, block).xy;
    cycle->stride_mm = point_subtract(cycle->hole_mm, state->position_mm.xy);
    cycle->polar = block->polar;
    cycle->holes_left = (uint32_t)holes;
    cycle->stage = CYCLE_FIRST_HOLE;
    return r_mm >= bottom_mm ||
           REJECT(outcome, GCODE_ERROR_BAD_TARGET, "a cycle's R must not be below its Z");
}

static void go(struct gcode_state *state, enum move_kind kind, struct position target_mm,
               struct gcode_outcome *outcome)
{
    struct gcode_effect *effect = moves_add_rapid(state, target_mm, outcome);
    effect->move.kind = kind;
    effect->move.feed_mm_s = kind == MOVE_RAPID ? 0 : state->feed_mm_s;
    effect->gives_z = true;
}

static void go_to_height(struct gcode_state *state, enum move_kind kind, double z_mm,
                         struct gcode_outcome *outcome)
{
    go(state, kind, (struct position){state->position_mm.xy, z_mm}, outcome);
}

static void approach(struct gcode_state *state, struct gcode_outcome *outcome)
{
    struct gcode_cycle *cycle = &state->cycle;
    const bool is_first = cycle->stage == CYCLE_FIRST_HOLE;
    if (is_first && cycle->rises_first) {
        go_to_height(state, MOVE_RAPID, cycle->retract_mm, outcome);
    }
    if (!is_first && state->relative) {
        cycle->hole_mm = polar_is_given(&cycle->polar)
                             ? polar_target(state, &cycle->polar)
                             : point_add(cycle->hole_mm, cycle->stride_mm);
    }
    const bool stays_high = is_first && state->position_mm.z > cycle->retract_mm;
    const double height_mm = stays_high ? state->position_mm.z : cycle->clear_mm;
    go(state, MOVE_RAPID, (struct position){cycle->hole_mm, height_mm}, outcome);
    if (height_mm > cycle->retract_mm) {
        go_to_height(state, MOVE_RAPID, cycle->retract_mm, outcome);
    }
    cycle->reached_mm = cycle->retract_mm;
    cycle->stage = CYCLE_IN_HOLE;
}

static void peck(struct gcode_state *state, struct gcode_outcome *outcome)
{
    struct gcode_cycle *cycle = &state->cycle;
    cycle->reached_mm -= cycle->peck_mm;
    go_to_height(state, MOVE_LINE, cycle->reached_mm, outcome);
    if (cycle->motion == G83) {
        go_to_height(state, MOVE_RAPID, cycle->retract_mm, outcome);
    }
    go_to_height(state, MOVE_RAPID, cycle->reached_mm + PECK_GAP_MM, outcome);
}

static void finish_hole(struct gcode_state *state, struct gcode_outcome *outcome)
{
    struct gcode_cycle *cycle = &state->cycle;
    const bool feeds_out = taps(cycle->motion) || cycle->motion == G89;
    go_to_height(state, MOVE_LINE, cycle->bottom_mm, outcome);
    if (cycle->dwell_s > 0) {
        outcome_add(outcome, GCODE_DWELL)->value = cycle->dwell_s;
    }
    if (cycle->motion == G85) {
        go_to_height(state, MOVE_LINE, cycle->retract_mm, outcome);
    }
    go_to_height(state, feeds_out ? MOVE_LINE : MOVE_RAPID, cycle->clear_mm, outcome);
    cycle->holes_left--;
    cycle->stage = CYCLE_NEXT_HOLE;
}

void cycle_continue(struct gcode_state *state, struct gcode_outcome *outcome)
{
    const struct gcode_cycle *cycle = &state->cycle;
    if (cycle->stage != CYCLE_IN_HOLE) {
        approach(state, outcome);
    } else if (pecks(cycle->motion) && cycle->reached_mm - cycle->peck_mm > cycle->bottom_mm) {
        peck(state, outcome);
    } else {
        finish_hole(state, outcome);
    }
}
