/* The moves that a line of G-code makes. Private to the interpreter. */
#ifndef SIM_GCODE_MOVES_H
#define SIM_GCODE_MOVES_H

#include "base/units.h"
#include "motion/axes.h"
#include "motion/position.h"
#include "sim/gcode/block.h"

/* Axes 0, 1 and 2 are X, Y and Z. */
static inline double word_mm(const struct gcode_state *state, const struct block *block, int letter)
{
    return block_value(block, (char)letter) * (state->inches ? MM_PER_INCH : 1);
}

/* Where the axis words lead, in machine coordinates. */
struct position moves_target(const struct gcode_state *state, const struct block *block);

/* Adds a rapid and moves the state's position. */
struct gcode_effect *moves_add_rapid(struct gcode_state *state, struct position target_mm,
                                     struct gcode_outcome *outcome);

/* Makes the move, if any, that the line asks for in the state's motion mode. */
bool moves_run(struct gcode_state *state, struct block *block, struct gcode_outcome *outcome);

#endif
