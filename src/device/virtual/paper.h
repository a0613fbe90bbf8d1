/* When a virtual device's pen is on the paper. */
#ifndef DEVICE_VIRTUAL_PAPER_H
#define DEVICE_VIRTUAL_PAPER_H

#include "model/pen_lift.h"

/* A pen on Z touches within this share of its lift from the paper. */
#define PEN_TOUCH_SHARE 0.25

/* A profile that knows where its pen is clear has it touch halfway to that. */
static inline double touching_share(const struct pen_lift *pen, double usual_share)
{
    return pen->has_clear ? lesser(usual_share, pen_height(pen, pen->clear) / 2) : usual_share;
}

static inline bool pen_touches_at(const struct pen_lift *pen, double z_mm)
{
    return pen_height(pen, z_mm) < touching_share(pen, PEN_TOUCH_SHARE);
}

static inline bool servo_touches_at(const struct pen_lift *pen, double value)
{
    return pen_height(pen, value) < touching_share(pen, 0.5);
}

#endif
