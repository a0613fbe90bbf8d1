/* When a virtual device's pen is on the paper. */
#ifndef DEVICE_VIRTUAL_PAPER_H
#define DEVICE_VIRTUAL_PAPER_H

#include "model/machine.h"

/* A pen on Z touches within this share of its lift from the paper. */
#define PEN_TOUCH_SHARE 0.25

static inline bool pen_touches_at(const struct pen_lift *pen, double z_mm)
{
    return (z_mm - pen->down) / (pen->up - pen->down) < PEN_TOUCH_SHARE;
}

static inline bool servo_touches_at(const struct pen_lift *pen, double value)
{
    return fabs(value - pen->down) < fabs(value - pen->up);
}

#endif
