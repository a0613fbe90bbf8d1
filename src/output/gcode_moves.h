/* Moves as G-code, with numbers that a controller accepts as printed. */
#ifndef OUTPUT_GCODE_MOVES_H
#define OUTPUT_GCODE_MOVES_H

#include "output/line.h"

struct gcode_mover {
    const struct machine *machine;
    bool rapids_take_feed;
    int decimals;
    /* As last printed, but in machine coordinates; NaN where the controller's value is unknown. */
    struct position position_mm;
    double feed_mm_min;
};

struct gcode_mover gcode_mover_for(const struct machine *machine, bool rapids_take_feed);

/* For when something else may have moved the machine or changed its feed. */
void gcode_mover_forget(struct gcode_mover *mover);

/* Writes a move of output->action. Axes that it does not concern are left out, so a lift never
 * moves sideways and a travel never changes height. An arc that a controller would refuse or
 * misread becomes lines. */
void gcode_mover_write(struct gcode_mover *mover, const struct move *move,
                       struct line_output *output);

#endif
