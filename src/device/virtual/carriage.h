/* The moving part of a virtual device: a queue of straight blocks, run with look-ahead and
 * acceleration, and a pen. It shares no code with the planner that makes time estimates. */
#ifndef DEVICE_VIRTUAL_CARRIAGE_H
#define DEVICE_VIRTUAL_CARRIAGE_H

#include "device/virtual/virtual_device.h"

enum {
    CARRIAGE_MOST_BLOCKS = 128
};

struct block {
    struct position start_mm;
    struct position end_mm;
    double length_mm;
    double speed_mm_s;
    double acceleration_mm_s2;
    double corner_mm_s; /* the limit on entering it */
    double exit_mm_s;   /* the most that lets the queue still stop at its end */
};

/* Positions are the controller's own. */
struct carriage {
    struct virtual_device *device;
    struct motor_frame frame;
    struct position drift_mm; /* the true position less the controller's, in machine coordinates */
    struct position position_mm;
    struct position planned_mm; /* at the end of the queue */
    struct block blocks[CARRIAGE_MOST_BLOCKS];
    size_t first;
    size_t count;
    double along_mm; /* in the first block */
    double speed_mm_s;
    bool is_holding; /* it brakes, and stays at rest */
    bool has_no_pen;
};

/* At rest where the device truly is, believing that to be the origin. */
void carriage_power_on(struct carriage *carriage, struct virtual_device *device);

/* Queues a move to the nearest step, unless that is no move. A feed of 0 is the top speed. */
void carriage_add(struct carriage *carriage, struct position end_mm, double feed_mm_s,
                  bool is_rapid);

bool carriage_is_moving(const struct carriage *carriage);

/* Advances the device's clock to `until_s`, or to the end of a block or of braking. */
void carriage_run(struct carriage *carriage, double until_s);

/* Moves at once and past the queue, for a device that makes its own steps. */
void carriage_move_to(struct carriage *carriage, struct position position_mm);

/* Stops dead and holds. The queue is kept, but only carriage_halt makes it fit to go on. */
void carriage_freeze(struct carriage *carriage);

/* Stops dead and empties the queue. */
void carriage_halt(struct carriage *carriage);

/* Puts it at the true origin at once, and makes the controller agree. */
void carriage_home(struct carriage *carriage);

/* Halts, and gives the place where it stands another name. */
void carriage_rename(struct carriage *carriage, struct position position_mm);

void carriage_move_by_hand(struct carriage *carriage, struct position to_mm);

/* For pens that do not ride on Z. */
void carriage_set_pen(struct carriage *carriage, bool is_down);

/* Sets the pen by a servo's value or a laser's power, if that is what the machine has. */
void carriage_set_servo(struct carriage *carriage, double value);

#endif
