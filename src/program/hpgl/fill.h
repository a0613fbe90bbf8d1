/* Fills the polygon buffer with lines. */
#ifndef PROGRAM_HPGL_FILL_H
#define PROGRAM_HPGL_FILL_H

#include "program/hpgl/call.h"

#include "geom/region.h"

void hpgl_fill(struct hpgl_call *call, enum fill_rule rule);

void hpgl_fill_polygon(struct hpgl_call *call);      /* FP */
void hpgl_set_fill_type(struct hpgl_call *call);     /* FT */
void hpgl_set_pen_thickness(struct hpgl_call *call); /* PT */
void hpgl_set_fill_anchor(struct hpgl_call *call);   /* AC */

#endif
