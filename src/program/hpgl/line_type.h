/* Dashed and dotted lines. */
#ifndef PROGRAM_HPGL_LINE_TYPE_H
#define PROGRAM_HPGL_LINE_TYPE_H

#include "program/hpgl/call.h"

/* A line in the current type, whose pattern goes on from the last one. */
void hpgl_stroke(struct hpgl_call *call, struct point from, struct point to);

void hpgl_set_line_type(struct hpgl_call *call);  /* LT */
void hpgl_define_pattern(struct hpgl_call *call); /* UL */

#endif
