/* The planner's part in limiting jerk, which only host-planned motion does.
 *
 * A lone straight move gets the fastest S-curve. Any other run from rest to rest is planned with a
 * lower acceleration, and its progress is then averaged over a short time. */
#ifndef MOTION_EASING_H
#define MOTION_EASING_H

#include "motion/dynamics.h"
#include "motion/s_curve.h"

struct easing {
    struct machine gentle_machine; /* to plan the trapezoids for; it borrows its strings */
    double ramp_s;                 /* 0 if jerk has no limit */

    /* The rest is private. */
    struct dynamics dynamics;
    struct s_curve curve;
    bool has_curve;
    double distance_mm; /* of the moves timed so far */
    size_t phase;
};

/* The machine must outlive it. */
struct easing easing_for(const struct machine *machine);

/* The most that a junction's squared speed may be, for a curve of many small corners. */
double easing_junction_speed_squared(const struct move_limits *before,
                                     const struct move_limits *after);

/* Takes the planned moves of a run, which starts at `start_s`. False without memory. */
bool easing_start_run(struct easing *easing, const struct move *moves, size_t count,
                      double start_s);

/* Gives the run's next action its curve, and its `moves` their durations. */
void easing_time_action(struct easing *easing, struct action *action, struct move *moves);

void easing_free(struct easing *easing);

#endif
