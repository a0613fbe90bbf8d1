/* The motors and pen of a virtual device that is driven step by step. They keep the device's
 * truth: its position, its pen and its ink. */
#ifndef DEVICE_VIRTUAL_STEPPERS_H
#define DEVICE_VIRTUAL_STEPPERS_H

#include "device/virtual/virtual_device.h"
#include "inkstep.h"

struct steppers {
    struct virtual_device *device;
    struct motor_frame frame;
    struct motor_position motors; /* the true ones */
    struct point inked_mm;        /* where the last piece of ink ended */
    unsigned uninked_ticks;
};

/* Takes up the device's true position. */
void steppers_power_on(struct steppers *steppers, struct virtual_device *device);

/* A Z pen touches and leaves the paper by itself. */
void steppers_tick(struct steppers *steppers, inkstep_tick tick);

/* For pens that do not ride on Z. */
void steppers_set_pen(struct steppers *steppers, bool is_down);

/* Passes on the last few ticks' ink. Call it whenever the motors come to rest. */
void steppers_settle(struct steppers *steppers);

void steppers_move_by_hand(struct steppers *steppers, struct position to_mm);

#endif
