#include "device/virtual/ebb/mechanics.h"

#include "device/virtual/paper.h"
#include "motion/ticks.h"

#define FINEST_STEPS_PER_MM 80.0
#define SECOND_MOTOR_BACK (2U | 2U << TICK_BACKWARDS_SHIFT)

/* A profile with another number of steps to the mm is taken to have other pulleys. */
static int profile_sixteenths_of(const struct machine *machine)
{
    int sixteenths = EBB_FINEST_MICROSTEPS;
    while (sixteenths > 1 && machine->steps_per_mm[0] * sixteenths != FINEST_STEPS_PER_MM) {
        sixteenths /= 2;
    }
    return sixteenths;
}

void ebb_mechanics_power_on(struct ebb_mechanics *mechanics, struct virtual_device *device)
{
    steppers_power_on(&mechanics->steppers, device);
    *mechanics =
        (struct ebb_mechanics){.microsteps = EBB_FINEST_MICROSTEPS,
                               .steppers = mechanics->steppers,
                               .profile_sixteenths = profile_sixteenths_of(device->machine)};
    ebb_mechanics_update(mechanics);
}

/* The next whole step that the motors owe, or 0. */
static inkstep_tick take_tick(struct ebb_mechanics *mechanics)
{
    unsigned tick = 0;
    for (int axis = 0; axis < EBB_AXES; axis++) {
        int *sixteenths = &mechanics->sixteenths[axis];
        if (abs(*sixteenths) >= mechanics->profile_sixteenths) {
            tick |= 1U << axis | (unsigned)(*sixteenths < 0) << (TICK_BACKWARDS_SHIFT + axis);
            *sixteenths +=
                *sixteenths < 0 ? mechanics->profile_sixteenths : -mechanics->profile_sixteenths;
        }
    }
    return (inkstep_tick)tick;
}

/* Against the stop, motor 1 takes motor 2 along if that is off. */
static bool drags_second_motor(const struct ebb_mechanics *mechanics, inkstep_tick tick)
{
    const struct virtual_device *device = mechanics->steppers.device;
    return device->machine->homing && !mechanics->is_enabled[1] && tick_motor_step(tick, 0) < 0 &&
           device->position_mm.xy.y <= 0;
}

bool ebb_mechanics_switch_is_open(const struct ebb_mechanics *mechanics)
{
    const struct virtual_device *device = mechanics->steppers.device;
    return !device->machine->homing || device->position_mm.xy.x <= 0;
}

void ebb_mechanics_step(struct ebb_mechanics *mechanics, const int pulses[EBB_AXES])
{
    for (int axis = 0; axis < EBB_AXES; axis++) {
        if (mechanics->is_enabled[axis] && !mechanics->steppers.device->has_no_supply) {
            mechanics->sixteenths[axis] +=
                pulses[axis] * (int)(EBB_FINEST_MICROSTEPS / mechanics->microsteps);
        }
    }
    for (inkstep_tick tick = take_tick(mechanics); tick != 0; tick = take_tick(mechanics)) {
        const unsigned dragged = drags_second_motor(mechanics, tick) ? SECOND_MOTOR_BACK : 0;
        steppers_tick(&mechanics->steppers, (inkstep_tick)(tick | dragged));
    }
}

/* The height of the pen in percent, for the servo on each pin. */
static double percent_of(uint32_t pin, uint32_t width)
{
    return pin == 2 ? (width - 5400.0) / 72 : (width - 9855.0) / 179.76;
}

void ebb_mechanics_set_servo(struct ebb_mechanics *mechanics, uint32_t pin, uint32_t width)
{
    const struct pen_lift *pen = &mechanics->steppers.device->machine->pen;
    if (pin == pen->servo) {
        mechanics->pulses_lower_pen = servo_touches_at(pen, percent_of(pin, width));
        ebb_mechanics_update(mechanics);
    }
}

void ebb_mechanics_update(struct ebb_mechanics *mechanics)
{
    struct virtual_device *device = mechanics->steppers.device;
    device->holds_motors =
        mechanics->is_enabled[0] && mechanics->is_enabled[1] && !device->has_no_supply;
    if (!device->has_no_supply) {
        steppers_set_pen(&mechanics->steppers, mechanics->pulses_lower_pen);
    }
}

void ebb_mechanics_settle(struct ebb_mechanics *mechanics)
{
    steppers_settle(&mechanics->steppers);
}

void ebb_mechanics_move_by_hand(struct ebb_mechanics *mechanics, struct position to_mm)
{
    steppers_move_by_hand(&mechanics->steppers, to_mm);
}
