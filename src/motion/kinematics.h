/* Between machine coordinates and motor steps. */
#ifndef MOTION_KINEMATICS_H
#define MOTION_KINEMATICS_H

#include "geom/transform.h"
#include "model/machine.h"

/* In machine coordinates. */
struct position {
    struct point xy;
    double z;
};

struct motor_position {
    int32_t steps[MOTOR_COUNT];
};

struct motor_frame {
    struct transform to_motors; /* x and y in mm to motors 1 and 2 in steps */
    struct transform to_machine;
    double z_steps_per_mm;
};

struct motor_frame motor_frame_of(const struct machine *machine);

/* Rounds as the core does. The position must be within the core's range. */
struct motor_position motor_frame_round(const struct motor_frame *frame,
                                        struct position position_mm);
struct position motor_frame_position(const struct motor_frame *frame, struct motor_position motors);

#endif
