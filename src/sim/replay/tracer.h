/* Recovers the path that a staircase of motor positions stands for: few vertices, and lengths
 * without the staircase's excess. */
#ifndef SIM_REPLAY_TRACER_H
#define SIM_REPLAY_TRACER_H

#include <stddef.h>
#include <stdint.h>

#include "geom/transform.h"

enum {
    TRACER_WINDOW = 2048
};

/* Gets each vertex after the first, with the length of the path since the one before. */
typedef void (*tracer_sink)(struct point at_mm, uint64_t time_us, double length_mm, void *user);

/* The caller appends to `positions` and `times_us`, and calls tracer_drain when they are full. */
struct tracer {
    struct transform to_machine;
    bool follows_speed; /* whether changes of speed get vertices too */
    tracer_sink sink;
    void *user;
    struct point last_chord_mm; /* of the same path; zero at its start */
    double last_end_slope;
    size_t count; /* at least 1: the last vertex stays as the start of what follows */
    struct point positions[TRACER_WINDOW]; /* of motors 1 and 2, in steps */
    uint64_t times_us[TRACER_WINDOW];
};

/* Makes room for more of the same path. */
void tracer_drain(struct tracer *tracer);

/* Ends the path at the last position. */
void tracer_finish(struct tracer *tracer);

#endif
