/* The polygon buffer, which PM, rectangles and wedges write, and EP and FP draw. */
#ifndef PROGRAM_HPGL_POLYGON_H
#define PROGRAM_HPGL_POLYGON_H

#include "program/hpgl/call.h"

void hpgl_clear_polygon(struct hpgl_state *state);

/* The vertex starts a ring if none is open. */
void hpgl_add_vertex(struct hpgl_call *call, struct point at, bool is_drawn);
void hpgl_close_ring(struct hpgl_call *call, bool is_drawn);

void hpgl_set_polygon_mode(struct hpgl_call *call); /* PM */
void hpgl_edge_polygon(struct hpgl_call *call);     /* EP */

#endif
