/* Arcs as HP-GL plotters take them: a centre on the grid, and whole degrees. */
#ifndef MOTION_DEGREE_ARC_H
#define MOTION_DEGREE_ARC_H

#include "motion/action.h"

/* The plotter draws equal chords over the sweep, which stops short of the move's end. A line from
 * there to the end completes the move. */
struct degree_arc {
    int32_t center_x; /* in plotter units */
    int32_t center_y;
    int32_t sweep_degrees; /* positive anticlockwise */
    int32_t chord_degrees;
    double deviation_mm; /* of all that from the move, at most; infinite if there is no such arc */
};

/* The move's ends must be on the grid. */
struct degree_arc degree_arc_of(const struct move *move, double unit_mm);

#endif
