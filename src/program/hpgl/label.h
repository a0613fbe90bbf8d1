/* Draws labels and symbols: a Hershey font's letters, in the plotter's character cells. */
#ifndef PROGRAM_HPGL_LABEL_H
#define PROGRAM_HPGL_LABEL_H

#include "program/hpgl/call.h"

/* Collects the text of a label, for the instruction that ends it. */
void hpgl_add_to_label(struct hpgl_call *call, char byte);

/* Draws SM's symbol around the current position. */
void hpgl_draw_symbol(struct hpgl_call *call);

void hpgl_draw_label(struct hpgl_call *call);    /* LB, PB */
void hpgl_buffer_label(struct hpgl_call *call);  /* BL */
void hpgl_move_by_cells(struct hpgl_call *call); /* CP */

#endif
