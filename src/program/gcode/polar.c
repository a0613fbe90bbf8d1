#include "program/gcode/polar.h"

#include "program/gcode/moves.h"

/* Between the file's directions and the machine's, either way. */
static struct point mirrored(const struct gcode_state *state, struct point point)
{
    return (struct point){word_is_reversed(state, 'X') ? 0 - point.x : point.x,
                          word_is_reversed(state, 'Y') ? 0 - point.y : point.y};
}

static struct point spoke_mm(const struct gcode_state *state)
{
    return mirrored(state, point_subtract(state->position_mm.xy, gcode_work_offset(state).xy));
}

struct point polar_target(const struct gcode_state *state, const struct gcode_polar *polar)
{
    const struct point spoke = spoke_mm(state);
    const double radius_mm = polar->radius * unit_mm(state) +
                             (state->relative || !polar->has_radius ? point_length(spoke) : 0);
    const double angle = polar->angle_degrees * M_PI / 180 +
                         (state->relative || !polar->has_angle ? atan2(spoke.y, spoke.x) : 0);
    return point_add(
        gcode_work_offset(state).xy,
        mirrored(state, (struct point){radius_mm * cos(angle), radius_mm * sin(angle)}));
}

bool polar_resolve(const struct gcode_state *state, struct block *block,
                   struct gcode_outcome *outcome)
{
    if (!polar_is_given(&block->polar)) {
        return true;
    }
    if (block_has(block, WORD('X') | WORD('Y')) || block->axes_taken ||
        block->codes[GROUP_ACTION] == G53 || state->plane != GCODE_PLANE_XY) {
        return REJECT(outcome, GCODE_ERROR_AXIS_CLASH,
                      "polar words are for moves under G17, without X, Y or G53");
    }
    if ((state->relative || !block->polar.has_angle) && !(point_length(spoke_mm(state)) > 0)) {
        return REJECT(outcome, GCODE_ERROR_BAD_TARGET,
                      "at the work zero, a polar move has no angle to start from");
    }
    const struct point base = state->relative ? state->position_mm.xy : gcode_work_offset(state).xy;
    const struct point words_mm =
        mirrored(state, point_subtract(polar_target(state, &block->polar), base));
    block->given |= WORD('X') | WORD('Y');
    block->values['X' - 'A'] = words_mm.x / unit_mm(state);
    block->values['Y' - 'A'] = words_mm.y / unit_mm(state);
    return true;
}
