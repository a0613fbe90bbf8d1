/* What an EBB's pins are wired to: two stepper drivers and a servo, which all need the supply. */
#ifndef DEVICE_VIRTUAL_EBB_MECHANICS_H
#define DEVICE_VIRTUAL_EBB_MECHANICS_H

#include "device/virtual/steppers.h"

enum {
    EBB_AXES = 2,
    EBB_FINEST_MICROSTEPS = 16,
    EBB_USUAL_SUPPLY = 300, /* as QC reads it */
};

/* Start with all zero. */
struct ebb_mechanics {
    /* Set by the board. */
    bool is_enabled[EBB_AXES];
    uint32_t microsteps;

    /* The rest is private. */
    struct steppers steppers;
    int profile_sixteenths;   /* of a full step, in one step of the machine's profile */
    int sixteenths[EBB_AXES]; /* that do not yet make up one of those */
    bool pulses_lower_pen;
};

/* The board starts with its motors off, in the finest steps, and raises the pen. */
void ebb_mechanics_power_on(struct ebb_mechanics *mechanics, struct virtual_device *device);

/* A pulse of -1, 0 or 1 for each motor. */
void ebb_mechanics_step(struct ebb_mechanics *mechanics, const int pulses[EBB_AXES]);

/* A machine with `homing` is a NextDraw: its switch opens at X zero, which takes pin B1 high, and Y
 * has a stop at zero. Without a switch the pin is high too. */
bool ebb_mechanics_switch_is_open(const struct ebb_mechanics *mechanics);

/* The pulses on a pin of port B have this width, in twelfths of a microsecond. */
void ebb_mechanics_set_servo(struct ebb_mechanics *mechanics, uint32_t pin, uint32_t width);

/* Brings the device's truth up to date, after a change of the supply or of `is_enabled`. */
void ebb_mechanics_update(struct ebb_mechanics *mechanics);

void ebb_mechanics_settle(struct ebb_mechanics *mechanics);
void ebb_mechanics_move_by_hand(struct ebb_mechanics *mechanics, struct position to_mm);

#endif
