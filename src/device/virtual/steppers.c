#include "device/virtual/steppers.h"

#include "device/virtual/paper.h"
#include "motion/ticks.h"

enum {
    /* Ink goes out in chords, since the staircase is up to 8% longer than the line it draws. */
    CHORD_TICKS = 8
};

void steppers_power_on(struct steppers *steppers, struct virtual_device *device)
{
    if (steppers->device != NULL) {
        steppers_settle(steppers);
    }
    *steppers = (struct steppers){.device = device,
                                  .frame = motor_frame_of(device->machine),
                                  .motors = virtual_device_motors(device),
                                  .inked_mm = device->position_mm.xy};
    if (device->machine->pen.lift == LIFT_Z) {
        device->pen_is_down = pen_touches_at(&device->machine->pen, device->position_mm.z);
    }
}

void steppers_settle(struct steppers *steppers)
{
    struct virtual_device *device = steppers->device;
    if (device->pen_is_down && !point_equal(steppers->inked_mm, device->position_mm.xy)) {
        virtual_device_ink(device, steppers->inked_mm, device->position_mm.xy);
    }
    steppers->inked_mm = device->position_mm.xy;
    steppers->uninked_ticks = 0;
}

void steppers_set_pen(struct steppers *steppers, bool is_down)
{
    struct virtual_device *device = steppers->device;
    if (is_down == device->pen_is_down) {
        return;
    }
    steppers_settle(steppers);
    device->pen_is_down = is_down;
    if (is_down) {
        virtual_device_ink(device, device->position_mm.xy, device->position_mm.xy);
    }
}

void steppers_tick(struct steppers *steppers, inkstep_tick tick)
{
    struct virtual_device *device = steppers->device;
    for (int motor = 0; motor < MOTOR_COUNT; motor++) {
        steppers->motors.steps[motor] += tick_motor_step(tick, motor);
    }
    device->position_mm = motor_frame_position(&steppers->frame, steppers->motors);
    if (++steppers->uninked_ticks == CHORD_TICKS) {
        steppers_settle(steppers);
    }
    if (tick_motor_step(tick, 2) != 0 && device->machine->pen.lift == LIFT_Z) {
        steppers_set_pen(steppers, pen_touches_at(&device->machine->pen, device->position_mm.z));
    }
}

void steppers_move_by_hand(struct steppers *steppers, struct position to_mm)
{
    struct virtual_device *device = steppers->device;
    steppers_settle(steppers);
    if (device->machine->pen.lift == LIFT_Z) {
        device->pen_is_down = pen_touches_at(&device->machine->pen, to_mm.z);
    }
    device->position_mm = to_mm;
    steppers->motors = virtual_device_motors(device);
    steppers->inked_mm = to_mm.xy;
}
