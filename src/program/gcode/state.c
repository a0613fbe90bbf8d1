/* What interpreter.h offers for a state, apart from running lines on it. */
#include <string.h>

#include "motion/position.h"
#include "program/gcode/dialect.h"

struct gcode_state gcode_state_start(const struct gcode_dialect *dialect)
{
    return (struct gcode_state){
        .dialect = dialect, .motion = dialect->first_motion, .feed_mm_s = dialect->first_feed_mm_s};
}

struct gcode_state gcode_state_for(const struct machine *machine)
{
    struct gcode_state state = gcode_state_start(gcode_dialect_of(machine->controller));
    state.reverse = machine->reverse;
    return state;
}

void gcode_state_reset(struct gcode_state *state)
{
    struct gcode_state fresh = gcode_state_start(state->dialect);
    fresh.reverse = state->reverse;
    fresh.position_mm = state->position_mm;
    memcpy(fresh.work_offsets_mm, state->work_offsets_mm, sizeof fresh.work_offsets_mm);
    memcpy(fresh.stored_mm, state->stored_mm, sizeof fresh.stored_mm);
    *state = fresh;
}

struct position gcode_work_offset(const struct gcode_state *state)
{
    return position_add(state->work_offsets_mm[state->work_system], state->shift_mm);
}
