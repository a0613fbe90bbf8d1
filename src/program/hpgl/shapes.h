/* Arcs, curves, rectangles, wedges and ticks. Curves are drawn as chords, as a plotter does. */
#ifndef PROGRAM_HPGL_SHAPES_H
#define PROGRAM_HPGL_SHAPES_H

#include "program/hpgl/call.h"

void hpgl_draw_arc(struct hpgl_call *call);         /* AA, AR */
void hpgl_draw_arc_through(struct hpgl_call *call); /* AT, RT */
void hpgl_draw_circle(struct hpgl_call *call);      /* CI */
void hpgl_draw_bezier(struct hpgl_call *call);      /* BZ, BR */
void hpgl_draw_rectangle(struct hpgl_call *call);   /* EA, ER, RA, RR */
void hpgl_draw_wedge(struct hpgl_call *call);       /* EW, WG */
void hpgl_draw_tick(struct hpgl_call *call);        /* XT, YT */
void hpgl_set_tick_lengths(struct hpgl_call *call); /* TL */

#endif
