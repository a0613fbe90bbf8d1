/* Samples of a stroke's true curves, each paired with its position on the step path. */
#ifndef MOTION_KNOTS_H
#define MOTION_KNOTS_H

#include "motion/action.h"

struct knot {
    struct point true_mm;
    struct point step_mm; /* where a move may end */
    uint64_t tick;        /* the number of ticks from the stroke's start to step_mm */
    bool is_join;         /* a curve starts or ends here */
};

struct knot_sink {
    bool (*accept)(const struct knot *knot, void *user);
    void *user;
};

struct knot_source {
    struct path path;
    const struct implicit_curve *implicit; /* or NULL */
    const struct motor_frame *frame;
    double deviation_mm; /* of the curves from the chords between their samples */
    double tolerance_mm; /* of the moves */
};

/* Passes the knots in order, from the stroke's start to its end. A straight line has knots at its
 * ends only, and is not stepped. The sink returns false for lack of memory. */
bool knots_trace(const struct knot_source *source, struct knot_sink sink,
                 struct diagnostics *diagnostics);

#endif
