/* The pen that the instructions speak of. It draws, or in polygon mode writes the buffer. */
#ifndef PROGRAM_HPGL_PEN_H
#define PROGRAM_HPGL_PEN_H

#include "program/hpgl/call.h"

void hpgl_set_pen(struct hpgl_call *call, bool down);
void hpgl_move_to(struct hpgl_call *call, struct point target);

/* Moves to a point in the user's units, and marks it if SM asks. */
void hpgl_plot_point(struct hpgl_call *call, struct point given, bool is_relative);

void hpgl_select_pen(struct hpgl_call *call, double pen);

#endif
