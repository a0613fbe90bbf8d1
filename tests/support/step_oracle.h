/* Judges ticks against a true curve by the contract in inkstep.h. It shares no code with the core:
 * the curve is only a function to sample. */
#ifndef SUPPORT_STEP_ORACLE_H
#define SUPPORT_STEP_ORACLE_H

#include <stdbool.h>

#include "base/array.h"
#include "inkstep.h"

struct recording {
    ARRAY_OF(inkstep_tick);
};

/* A sink whose `user` is a struct recording. */
int record_ticks(const inkstep_tick *ticks, size_t count, void *user);

/* How far one tick moves a motor, from 0 to 2. */
static inline int tick_move(inkstep_tick tick, int motor)
{
    return (tick >> motor & 1) * (tick >> (motor + 4) & 1 ? -1 : 1);
}

struct true_curve {
    inkstep_point (*at)(const void *shape, double t); /* for t from 0 to 1 */
    const void *shape;
    int pieces;   /* how many polynomial pieces it has, roughly */
    double slack; /* in steps: how far the core may stray by design, for a stand-in curve */
};

/* The worst so far. The distances are measured to 0.001 step with the order kept, so each is at
 * least the plain distance. All zero is a valid start. */
struct worst_errors {
    double position;                   /* from a position to the curve */
    double gap;                        /* from a point of the curve to a position */
    size_t curves_with_spare_position; /* one that could be left out, away from any tip */
};

/* NULL, or the rule that the ticks break. */
const char *judge_ticks(const struct true_curve *curve, const struct recording *ticks,
                        struct worst_errors *worst);

/* The position error alone, of ticks that need not keep the contract; at least `so_far`. */
double worst_position_error(const struct true_curve *curve, const struct recording *ticks,
                            double so_far);

#endif
