/* The furthest that replayed motor positions get from the true curves. It shares no code with the
 * integer core, whose work it judges. */
#ifndef SIM_REPLAY_DEVIATION_H
#define SIM_REPLAY_DEVIATION_H

#include "geom/paths.h"

/* Start with all zero but `to_motors`. */
struct deviation {
    struct transform to_motors;
    double worst_steps; /* to within 0.01 step, or 1% */
    struct point worst_at_steps;
    bool failed; /* for lack of memory */

    /* One curve of the path at a time is held as a polyline, in steps. */
    struct path path;
    size_t curve_start; /* its first node */
    size_t curve_end;
    ARRAY(struct point) polyline;
    size_t segment; /* the one that was last close */
};

/* The path is in machine coordinates, and must stay valid while positions are added. */
void deviation_follow(struct deviation *deviation, struct path path);

void deviation_add(struct deviation *deviation, const struct point *positions_steps, size_t count);
void deviation_free(struct deviation *deviation);

#endif
