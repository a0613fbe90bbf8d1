/* Between machine coordinates and the numbers that a controller is sent and reports. The zero is
 * the same, so the maps serve for offsets and distances too. */
#ifndef MOTION_CONTROLLER_AXES_H
#define MOTION_CONTROLLER_AXES_H

#include "motion/kinematics.h"

/* Whether an arc turns the other way in the controller's numbers. */
static inline bool reversal_mirrors(enum reversal reverse)
{
    return reverse == REVERSE_X || reverse == REVERSE_Y;
}

/* Subtracting keeps a zero positive, so that it is never printed as -0. */
static inline struct point point_reverse(enum reversal reverse, struct point point)
{
    return (struct point){(reverse & REVERSE_X) != 0 ? 0 - point.x : point.x,
                          (reverse & REVERSE_Y) != 0 ? 0 - point.y : point.y};
}

static inline struct position position_to_controller(const struct machine *machine,
                                                     struct position position)
{
    return (struct position){point_reverse(machine->reverse, position.xy), position.z};
}

static inline struct position position_from_controller(const struct machine *machine,
                                                       struct position position)
{
    return position_to_controller(machine, position);
}

#endif
