/* LinuxCNC's polar words: @ is a distance from the work zero, and ^ an angle about it. */
#ifndef PROGRAM_GCODE_POLAR_H
#define PROGRAM_GCODE_POLAR_H

#include "program/gcode/block.h"

static inline bool polar_is_given(const struct gcode_polar *polar)
{
    return polar->has_radius || polar->has_angle;
}

/* Where the words lead, in machine coordinates. */
struct point polar_target(const struct gcode_state *state, const struct gcode_polar *polar);

/* Gives the block the X and Y that its polar words stand for. False if it is rejected. */
bool polar_resolve(const struct gcode_state *state, struct block *block,
                   struct gcode_outcome *outcome);

#endif
