/* Moves the real pen, within the window. Points are on the axes as RO has turned them. */
#ifndef PROGRAM_HPGL_CARRIAGE_H
#define PROGRAM_HPGL_CARRIAGE_H

#include "program/hpgl/call.h"

void hpgl_lift(struct hpgl_call *call);

/* With the pen up. Nothing happens if the point is outside the window. */
void hpgl_travel(struct hpgl_call *call, struct point to);

/* Puts the pen down at a point, unless it is there already. */
void hpgl_touch(struct hpgl_call *call, struct point at);

/* A solid line. The pen stays down, so that the next can join it. */
void hpgl_ink(struct hpgl_call *call, struct point from, struct point to);

#endif
