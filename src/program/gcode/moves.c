#include "program/gcode/moves.h"

/* GRBL turns a sweep this close to nothing into a full circle. */
#define FULL_TURN_EPSILON_RADIANS 5e-7
#define RADIUS_ALLOWANCE_FRACTION 0.001
#define MOST_TURNS 10000
#define LENGTH_SAMPLES 64

/* The two axes of each plane, in the order that makes G3 positive. */
static const int plane_axes[][2] = {
    [GCODE_PLANE_XY] = {0, 1}, [GCODE_PLANE_ZX] = {2, 0}, [GCODE_PLANE_YZ] = {1, 2}};

static struct point in_plane(struct position position, enum gcode_plane plane)
{
    return (struct point){*position_axis(&position, plane_axes[plane][0]),
                          *position_axis(&position, plane_axes[plane][1])};
}

static void set_in_plane(struct position *position, enum gcode_plane plane, struct point point)
{
    *position_axis(position, plane_axes[plane][0]) = point.x;
    *position_axis(position, plane_axes[plane][1]) = point.y;
}

/* The plane's two words among the three from `first_letter` on. */
static uint32_t plane_words(enum gcode_plane plane, int first_letter)
{
    return WORD(first_letter + plane_axes[plane][0]) | WORD(first_letter + plane_axes[plane][1]);
}

/* G3 does, unless one axis of its plane is reversed. */
static bool turns_anticlockwise(const struct gcode_state *state)
{
    const int *axes = plane_axes[state->plane];
    const bool is_mirrored =
        word_is_reversed(state, 'X' + axes[0]) != word_is_reversed(state, 'X' + axes[1]);
    return (state->motion == G3) != is_mirrored;
}

struct position gcode_effect_point(const struct gcode_effect *effect, double fraction)
{
    const struct position start = effect->move.start_mm;
    const struct position end = effect->move.end_mm;
    if (fraction <= 0 || fraction >= 1) {
        return fraction <= 0 ? start : end;
    }
    struct position position = position_between(start, end, fraction);
    if (effect->kind == GCODE_CURVE) {
        position.xy = curve_point(&effect->curve, fraction);
    } else if (effect->sweep_radians != 0) {
        /* Ends at unequal radii are joined by a spiral. */
        const struct point center = in_plane(effect->center_mm, effect->plane);
        const struct point spoke = point_subtract(in_plane(start, effect->plane), center);
        const double end_radius = point_distance(in_plane(end, effect->plane), center);
        const double radius = point_length(spoke) * (1 - fraction) + end_radius * fraction;
        const double angle = atan2(spoke.y, spoke.x) + effect->sweep_radians * fraction;
        set_in_plane(&position, effect->plane,
                     point_add(center, (struct point){radius * cos(angle), radius * sin(angle)}));
    }
    return position;
}

struct position moves_target(const struct gcode_state *state, const struct block *block)
{
    struct position target = state->position_mm;
    struct position base = state->relative ? target : gcode_work_offset(state);
    if (block->codes[GROUP_ACTION] == G53) {
        base = (struct position){{0, 0}, 0};
    }
    for (int axis = 0; axis < AXIS_COUNT; axis++) {
        if (block_has(block, WORD('X' + axis))) {
            *position_axis(&target, axis) =
                *position_axis(&base, axis) + word_mm(state, block, 'X' + axis);
        }
    }
    return target;
}

struct gcode_effect *moves_add_rapid(struct gcode_state *state, struct position target_mm,
                                     struct gcode_outcome *outcome)
{
    struct gcode_effect *effect = outcome_add(outcome, GCODE_MOVE);
    effect->move = (struct move){.start_mm = state->position_mm, .end_mm = target_mm};
    state->position_mm = target_mm;
    return effect;
}

static bool radius_reaches(const struct gcode_dialect *dialect, struct point start,
                           struct point end, double radius_mm)
{
    if (!dialect->single_precision) {
        return point_distance(start, end) / 2 <= fabs(radius_mm) + dialect->radius_slack_mm;
    }
    const float across = (float)end.x - (float)start.x;
    const float along = (float)end.y - (float)start.y;
    const float radius = (float)radius_mm;
    return 4 * radius * radius - across * across - along * along >= 0;
}

static bool center_from_radius(const struct gcode_state *state, const struct block *block,
                               const struct gcode_effect *arc, struct point *center,
                               struct gcode_outcome *outcome)
{
    const struct point start = in_plane(arc->move.start_mm, arc->plane);
    const struct point end = in_plane(arc->move.end_mm, arc->plane);
    const double radius = word_mm(state, block, 'R');
    const struct point chord = point_subtract(end, start);
    if (!(point_length(chord) > 0)) {
        return REJECT(outcome, GCODE_ERROR_BAD_TARGET, "an arc with R cannot end where it starts");
    }
    if (!radius_reaches(state->dialect, start, end, radius)) {
        return REJECT(outcome, GCODE_ERROR_RADIUS_TOO_SMALL,
                      "R is less than half the distance between the arc's ends");
    }
    /* The centre of a short G3 is on the left of its chord; a negative R asks for the long way. */
    const double height = sqrt(greater(radius * radius - point_dot(chord, chord) / 4, 0));
    const bool is_left = turns_anticlockwise(state) == (radius > 0);
    *center = point_add(
        point_between(start, end, 0.5),
        point_scale(point_perpendicular(point_normalize(chord)), is_left ? height : -height));
    return true;
}

static bool center_from_offsets(const struct gcode_state *state, const struct block *block,
                                const struct gcode_effect *arc, struct point *center,
                                struct gcode_outcome *outcome)
{
    if (!block_has(block, plane_words(arc->plane, 'I'))) {
        return REJECT(outcome, GCODE_ERROR_NO_OFFSET_IN_PLANE,
                      "the arc has neither R nor a centre in its plane");
    }
    const struct position offset = {{word_mm(state, block, 'I'), word_mm(state, block, 'J')},
                                    word_mm(state, block, 'K')};
    const struct position base =
        state->absolute_centers ? gcode_work_offset(state) : arc->move.start_mm;
    *center = point_add(in_plane(base, arc->plane), in_plane(offset, arc->plane));

    const double radius = point_distance(in_plane(arc->move.start_mm, arc->plane), *center);
    const double mismatch =
        fabs(point_distance(in_plane(arc->move.end_mm, arc->plane), *center) - radius);
    const double allowance = state->dialect->radius_allowance_mm;
    if (mismatch > allowance &&
        (mismatch > 100 * allowance || mismatch > RADIUS_ALLOWANCE_FRACTION * radius)) {
        return REJECT(outcome, GCODE_ERROR_BAD_TARGET,
                      "the arc's ends are not equally far from its centre");
    }
    return radius > 0 || state->dialect->arcs_need_axes ||
           REJECT(outcome, GCODE_ERROR_BAD_TARGET, "the arc has no radius");
}

static bool add_turns(const struct gcode_state *state, struct block *block,
                      struct gcode_effect *arc, struct gcode_outcome *outcome)
{
    if (!state->dialect->arcs_have_turns || !block_has(block, WORD('P'))) {
        return true;
    }
    /* LinuxCNC counts the arc itself as the first turn; Marlin counts only the added ones. */
    const double added = block_value(block, 'P') - (state->dialect->syntax == SYNTAX_WORDS);
    if (added < 0 || added > MOST_TURNS || added != floor(added)) {
        return REJECT(outcome, GCODE_ERROR_NOT_INTEGER, "P is not a usable number of turns");
    }
    block->used |= WORD('P');
    arc->sweep_radians += copysign(2 * M_PI * added, arc->sweep_radians);
    return true;
}

static bool shape_arc(const struct gcode_state *state, struct block *block,
                      struct gcode_effect *arc, struct gcode_outcome *outcome)
{
    const bool has_radius = block_has(block, WORD('R'));
    struct point center;
    arc->plane = state->plane;
    if (state->dialect->arcs_need_axes && !block_has(block, plane_words(arc->plane, 'X'))) {
        return REJECT(outcome,
                      block_has(block, AXIS_WORDS) ? GCODE_ERROR_NO_AXIS_IN_PLANE
                                                   : GCODE_ERROR_NO_AXIS_WORDS,
                      "the arc needs an axis word of its plane, even for a full circle");
    }
    if (!(has_radius ? center_from_radius : center_from_offsets)(state, block, arc, &center,
                                                                 outcome)) {
        return false;
    }
    const uint32_t offsets = state->dialect->is_fussy ? plane_words(arc->plane, 'I') : OFFSET_WORDS;
    block->used |= has_radius ? WORD('R') : offsets;

    const struct point from = point_subtract(in_plane(arc->move.start_mm, arc->plane), center);
    const struct point to = point_subtract(in_plane(arc->move.end_mm, arc->plane), center);
    const double turn = turns_anticlockwise(state) ? 1 : -1;
    const double sweep = turn * atan2(point_cross(from, to), point_dot(from, to));
    arc->sweep_radians = turn * (sweep <= FULL_TURN_EPSILON_RADIANS ? sweep + 2 * M_PI : sweep);
    arc->center_mm = arc->move.start_mm;
    set_in_plane(&arc->center_mm, arc->plane, center);
    arc->move.center_mm = arc->center_mm.xy;
    arc->move.kind = turn > 0 ? MOVE_ARC_ANTICLOCKWISE : MOVE_ARC_CLOCKWISE;
    return add_turns(state, block, arc, outcome);
}

static bool check_spline_words(const struct gcode_state *state, const struct block *block,
                               struct gcode_outcome *outcome)
{
    const bool has_i = block_has(block, WORD('I'));
    if (state->plane != GCODE_PLANE_XY || block_has(block, WORD('Z'))) {
        return REJECT(outcome, GCODE_ERROR_UNWANTED_AXIS_WORDS, "a spline moves only X and Y");
    }
    if (state->motion == G5_1) {
        return block_value(block, 'I') != 0 || block_value(block, 'J') != 0 ||
               REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "G5.1 needs I or J");
    }
    if (state->dialect->is_fussy && block->codes[GROUP_MOTION] != G5) {
        return REJECT(outcome, GCODE_ERROR_UNUSED_WORD, "each line of a cubic spline needs its G5");
    }
    if (!block_has(block, WORD('P')) || !block_has(block, WORD('Q'))) {
        return REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "G5 needs P and Q");
    }
    if (!has_i && !state->follows_spline) {
        outcome_remark(outcome, GCODE_MISREAD, "G5 may leave out I and J only after another G5");
    }
    return has_i == block_has(block, WORD('J')) ||
           REJECT(outcome, GCODE_ERROR_VALUE_MISSING, "G5 needs both I and J, or neither");
}

static bool shape_spline(struct gcode_state *state, struct block *block,
                         struct gcode_effect *spline, struct gcode_outcome *outcome)
{
    const struct point start = spline->move.start_mm.xy;
    const struct point end = spline->move.end_mm.xy;
    struct point lead = {word_mm(state, block, 'I'), word_mm(state, block, 'J')};
    const struct point trail = {word_mm(state, block, 'P'), word_mm(state, block, 'Q')};
    if (state->dialect->syntax == SYNTAX_COMMAND) {
        outcome_remark(outcome, GCODE_MISREAD,
                       "G5 needs a Marlin built with BEZIER_CURVE_SUPPORT; others skip it");
    } else if (!check_spline_words(state, block, outcome)) {
        return false;
    } else if (state->motion == G5 && !block_has(block, WORD('I'))) {
        lead = state->spline_lead_mm;
    }
    block->used |= WORD('I') | WORD('J');
    spline->kind = GCODE_CURVE;
    spline->curve = (struct curve){2, {start, point_add(start, lead), end, end}, {1, 1, 1, 1}};
    if (state->motion == G5) {
        block->used |= WORD('P') | WORD('Q');
        spline->curve.degree = 3;
        spline->curve.points[2] = point_add(end, trail);
        state->spline_lead_mm = point_scale(trail, -1);
    }
    return true;
}

static double effect_length_mm(const struct gcode_effect *effect)
{
    struct position last = effect->move.start_mm;
    double length = 0;
    for (int sample = 1; sample <= LENGTH_SAMPLES; sample++) {
        const struct position next = gcode_effect_point(effect, (double)sample / LENGTH_SAMPLES);
        length += position_distance(last, next);
        last = next;
    }
    return length;
}

static bool add_feed_move(struct gcode_state *state, struct block *block,
                          struct gcode_outcome *outcome)
{
    const double per_minute = block_value(block, 'F');
    if (state->inverse_time ? per_minute <= 0 : state->feed_mm_s <= 0) {
        return REJECT(outcome, GCODE_ERROR_NO_FEED,
                      state->inverse_time ? "under G93 every move needs its own F"
                                          : "no feed rate has been set with F");
    }
    if (state->motion == G1 && !block_has(block, AXIS_WORDS)) {
        return true;
    }
    struct gcode_effect *effect = moves_add_rapid(state, moves_target(state, block), outcome);
    effect->move.kind = MOVE_LINE;
    if ((state->motion == G2 || state->motion == G3) && !shape_arc(state, block, effect, outcome)) {
        return false;
    }
    if (state->motion >= G5 && !shape_spline(state, block, effect, outcome)) {
        return false;
    }
    effect->move.feed_mm_s =
        state->inverse_time ? effect_length_mm(effect) * per_minute / 60 : state->feed_mm_s;
    return true;
}

bool moves_run(struct gcode_state *state, struct block *block, struct gcode_outcome *outcome)
{
    const struct gcode_dialect *dialect = state->dialect;
    const bool is_stated = block->codes[GROUP_MOTION] != NO_CODE;
    const bool has_axes = block_has(block, AXIS_WORDS) && !block->axes_taken;
    const bool is_bare_circle = (state->motion == G2 || state->motion == G3) &&
                                !dialect->arcs_need_axes && block_has(block, OFFSET_WORDS);
    if (!is_stated && (dialect->syntax == SYNTAX_COMMAND || !(has_axes || is_bare_circle))) {
        return true;
    }
    const struct code_range *range = dialect_find_code(dialect, 'G', state->motion);
    if (range != NULL && range->not_modelled != NULL) {
        outcome_remark_code(outcome, range, state->motion);
        block->used = UINT32_MAX;
        return true;
    }
    if (state->motion == G80) {
        return !has_axes || REJECT(outcome, GCODE_ERROR_UNWANTED_AXIS_WORDS,
                                   "axis words need a motion code such as G0 or G1");
    }
    block->used |= AXIS_WORDS;
    if (state->motion != G0) {
        if (!add_feed_move(state, block, outcome)) {
            return false;
        }
    } else if (has_axes) {
        moves_add_rapid(state, moves_target(state, block), outcome)->move.feed_mm_s =
            dialect->syntax == SYNTAX_COMMAND ? state->feed_mm_s : 0;
    }
    if (has_axes && block_has(block, WORD('Z'))) {
        outcome->effects[outcome->effect_count - 1].gives_z = true;
    }
    state->follows_spline = state->motion == G5;
    return true;
}
