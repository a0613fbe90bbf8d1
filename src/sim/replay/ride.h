/* The carriage's acceleration and jerk, from the times of its steps, against their limits. */
#ifndef SIM_REPLAY_RIDE_H
#define SIM_REPLAY_RIDE_H

#include "motion/step_stream.h"
#include "program/findings.h"

enum ride_measure {
    RIDE_ACCELERATION,
    RIDE_JERK,
    RIDE_MEASURES
};

enum {
    RIDE_WINDOWS = 4 /* that a third difference spans */
};

struct ride {
    double window_s;             /* 0 if nothing is measured */
    double peaks[RIDE_MEASURES]; /* in mm/s^2 and mm/s^3 */

    /* The rest is private. */
    const struct machine *machine;
    struct transform to_machine;
    struct findings *findings;
    uint64_t window_us;
    double rounding_mm;
    uint64_t window_end_us;
    struct point steps;       /* now */
    struct point lead_us;     /* the sum of the window's steps' signed times until its end */
    struct point start_steps; /* of the window */
    struct point means_mm[RIDE_WINDOWS];
    double allowed[RIDE_WINDOWS]
                  [RIDE_MEASURES]; /* by the motion in each window; the latest first */
    bool was_reported[RIDE_MEASURES];
};

/* Measures nothing unless the host plans the motion, and blends it or limits its jerk. */
struct ride ride_start(const struct machine *machine, bool is_blended, struct findings *findings);

void ride_add(struct ride *ride, const struct step_event *event);

#endif
