/* Steps a move that stands for no path: travel, a lift, or a move of another program. */
#ifndef MOTION_MOVE_STEPS_H
#define MOTION_MOVE_STEPS_H

#include "inkstep.h"
#include "motion/move.h"

/* The ticks lead from the rounded start to exactly the rounded end. A line runs between those two,
 * as on a controller. */
inkstep_status move_step(const struct move_shape *shape, const struct motor_frame *frame,
                         inkstep_tick_sink sink, void *user);

/* The number of those ticks. An arc has to be stepped for this. */
inkstep_status move_count_ticks(const struct move_shape *shape, const struct motor_frame *frame,
                                uint64_t *count);

#endif
