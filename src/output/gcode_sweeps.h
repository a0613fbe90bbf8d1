/* The moves of a laser that scans, in as few bytes as GRBL reads. In its laser mode, an S word on a
 * move changes the power without a stop. */
#ifndef OUTPUT_GCODE_SWEEPS_H
#define OUTPUT_GCODE_SWEEPS_H

#include "output/gcode_moves.h"

/* All zero when the beam is off. */
struct gcode_sweeper {
    bool is_armed; /* M4 is in force */
    /* As last printed; NaN or NULL where the controller's value is unknown. */
    const char *code;
    struct point position_mm;
    double level;
    double feed_mm_min;
};

/* Is shown every action, and returns whether it has written this one. */
bool gcode_sweeper_write(struct gcode_sweeper *sweeper, struct gcode_mover *mover,
                         struct line_output *output);

#endif
