/* How far a pen is raised, and how long a servo takes to get there. */
#ifndef MODEL_PEN_LIFT_H
#define MODEL_PEN_LIFT_H

#include "base/diagnostics.h"
#include "model/machine.h"

/* 0 at the profile's `down` and 1 at its `up`, whichever is the higher number. */
static inline double pen_height(const struct pen_lift *pen, double level)
{
    return (level - pen->down) / (pen->up - pen->down);
}

/* Whether the pen can be held part of the way up. */
bool pen_can_hop(const struct machine *machine);

/* Whether `level` can serve as the value of `key`. The error has no place. */
bool pen_check_clear(const struct machine *machine, const char *key, double level,
                     struct diagnostics *diagnostics);

double pen_lag_s(const struct pen_lift *pen);

/* After this long, a servo that was sent from one level to another is there. It is the lag, and the
 * rest of the profile's delay in proportion to the distance. */
double pen_servo_time_s(const struct pen_lift *pen, double from, double to);

#endif
