/* Steps a run: a part of a curve whose direction stays within one octant. */
#ifndef STEP_RUN_H
#define STEP_RUN_H

#include "geom/curve.h"
#include "step/track.h"

struct followed {
    const struct polynomial *equation;
    struct transform from_motors;
};

/* Goes from the track's position, which is the run's rounded start, to its rounded end, in as many
 * ticks as the longer axis has steps. `followed` is NULL, or the equation for which the curve is a
 * guide. */
void run_step(struct track *track, const struct curve *curve, const struct followed *followed);

#endif
