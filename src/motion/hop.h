/* From the end of one stroke to the start of the next, with the pen only as high as it must be. */
#ifndef MOTION_HOP_H
#define MOTION_HOP_H

#include "motion/action.h"

enum {
    HOP_MOST_TRAVELS = 3
};

/* The pen is never sent below `clear` while the carriage moves, so a late or slowed move cannot
 * leave a mark. The actions have no position or layer yet, and point into the hop. */
struct hop {
    struct action rise;
    struct action travel; /* without moves, if both strokes meet */
    struct action fall;
    struct move moves[HOP_MOST_TRAVELS + 2];
};

/* Both places are on steps, and the layer has a `pen_clear`. */
void hop_plan(struct hop *hop, const struct machine *machine, const struct layer_settings *layer,
              struct position from_mm, struct point to_mm);

#endif
