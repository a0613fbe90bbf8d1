/* Drilling cycles. One line may make any number of moves, so they are made a few at a time. */
#ifndef PROGRAM_GCODE_CYCLES_H
#define PROGRAM_GCODE_CYCLES_H

#include "program/gcode/block.h"

static inline bool is_cycle(int motion)
{
    return motion == G73 || motion == G74 || (motion >= G81 && motion <= G89);
}

/* Checks a line in a cycle's mode, and sets its holes up. False if it is rejected. */
bool cycle_start(struct gcode_state *state, struct block *block, struct gcode_outcome *outcome);

/* Adds the next moves, while there are holes left. */
void cycle_continue(struct gcode_state *state, struct gcode_outcome *outcome);

#endif
