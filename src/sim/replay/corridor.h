/* Holds blended steps to their bound, both ways and in order: each position is near the true curve,
 * and each point of the curve is near a position. It shares no code with the blending. */
#ifndef SIM_REPLAY_CORRIDOR_H
#define SIM_REPLAY_CORRIDOR_H

#include "geom/paths.h"
#include "program/findings.h"

/* Start with all zero but the first two members. */
struct corridor {
    struct transform to_machine;
    struct findings *findings;
    bool failed; /* for lack of memory */

    /* The rest is private. */
    bool is_open;
    double width_mm;
    double radius_squared;
    ARRAY(struct point) polyline;
    size_t earliest;         /* the first segment at which the pen can be */
    size_t covered;          /* the segment that holds `covered_mm` */
    struct point covered_mm; /* the curve is drawn as far as this */
};

/* Closes any open corridor, and opens one along `path`. */
void corridor_open(struct corridor *corridor, struct path path, double width_mm);

/* These two do nothing unless it is open. A fault is reported, and closes it. */
void corridor_add(struct corridor *corridor, const struct point *positions_steps, size_t count);
void corridor_close(struct corridor *corridor);

void corridor_free(struct corridor *corridor);

#endif
