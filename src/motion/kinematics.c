#include "motion/kinematics.h"

#include "step/track.h"

/* How far each motor's belt moves for a millimetre along x and along y. */
static const struct transform belt_travel[] = {
    [KINEMATICS_CARTESIAN] = {{1, 0}, {0, 1}, {0, 0}},
    [KINEMATICS_COREXY] = {{1, 1}, {1, -1}, {0, 0}},
};

struct motor_frame motor_frame_of(const struct machine *machine)
{
    const struct transform to_steps =
        transform_scaling(machine->steps_per_mm[0], machine->steps_per_mm[1]);
    struct motor_frame frame = {
        .to_motors = transform_then(belt_travel[machine->kinematics], to_steps),
        .z_steps_per_mm = machine->steps_per_mm[2],
    };
    /* A profile's steps per mm are positive, so the inverse exists. */
    (void)transform_invert(&frame.to_motors, &frame.to_machine);
    return frame;
}

struct motor_position motor_frame_round(const struct motor_frame *frame,
                                        struct position position_mm)
{
    const struct point steps = transform_point(&frame->to_motors, position_mm.xy);
    return (struct motor_position){{round_to_step(steps.x), round_to_step(steps.y),
                                    round_to_step(position_mm.z * frame->z_steps_per_mm)}};
}

struct position motor_frame_position(const struct motor_frame *frame, struct motor_position motors)
{
    const struct point steps = {motors.steps[0], motors.steps[1]};
    return (struct position){transform_point(&frame->to_machine, steps),
                             motors.steps[2] / frame->z_steps_per_mm};
}
