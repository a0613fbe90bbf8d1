/* How fast each kind of controller takes a move, a corner and a wait. */
#ifndef MOTION_DYNAMICS_H
#define MOTION_DYNAMICS_H

#include "motion/action.h"

struct controller_model;

struct dynamics {
    const struct machine *machine;
    const struct controller_model *model;
    struct motor_frame frame;
    uint32_t look_ahead_blocks;    /* beyond the one being run; 0 for no limit */
    uint32_t shortest_interval_us; /* between ticks */
};

/* The limits of one move. */
struct move_limits {
    double length_mm;
    double top_speed_mm_s;
    double acceleration_mm_s2;
    uint32_t blocks; /* the places it takes in the controller's look-ahead */
    bool is_rapid;
    struct position entry_direction;
    struct position exit_direction;
};

/* Whether it is sent steps with their times, and plans nothing itself. */
bool controller_is_host_planned(enum controller controller);

struct dynamics dynamics_of(const struct machine *machine);

struct move_limits dynamics_move_limits(const struct dynamics *dynamics, const struct move *move);

/* The square of the highest speed from one move into the next. */
double dynamics_junction_speed_squared(const struct dynamics *dynamics,
                                       const struct move_limits *before,
                                       const struct move_limits *after);

/* How long the controller really waits when asked to. */
double dynamics_wait_s(const struct dynamics *dynamics, double wait_s);

/* The ticks for each mm in a unit direction: the steps of the busiest motor. */
double dynamics_ticks_per_mm(const struct dynamics *dynamics, struct position direction);

#endif
