/* The moves that a line of G-code makes. Private to the interpreter. */
#ifndef PROGRAM_GCODE_MOVES_H
#define PROGRAM_GCODE_MOVES_H

#include "base/units.h"
#include "motion/axes.h"
#include "motion/position.h"
#include "program/gcode/block.h"

/* P and Q are lengths only in a spline. */
static inline bool word_is_reversed(const struct gcode_state *state, int letter)
{
    const bool is_along_x = letter == 'X' || letter == 'I' || letter == 'P';
    const bool is_along_y = letter == 'Y' || letter == 'J' || letter == 'Q';
    return (is_along_x && (state->reverse & REVERSE_X) != 0) ||
           (is_along_y && (state->reverse & REVERSE_Y) != 0);
}

static inline double unit_mm(const struct gcode_state *state)
{
    return state->inches ? MM_PER_INCH : 1;
}

/* Axes 0, 1 and 2 are X, Y and Z. */
static inline double word_mm(const struct gcode_state *state, const struct block *block, int letter)
{
    const double value_mm = block_value(block, (char)letter) * unit_mm(state);
    return word_is_reversed(state, letter) ? 0 - value_mm : value_mm;
}

/* Where the axis words lead, in machine coordinates. */
struct position moves_target(const struct gcode_state *state, const struct block *block);

/* Adds a rapid and moves the state's position. */
struct gcode_effect *moves_add_rapid(struct gcode_state *state, struct position target_mm,
                                     struct gcode_outcome *outcome);

/* Makes the move, if any, that the line asks for in the state's motion mode. */
bool moves_run(struct gcode_state *state, struct block *block, struct gcode_outcome *outcome);

#endif
