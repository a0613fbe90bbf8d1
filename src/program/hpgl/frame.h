/* From the numbers in a file to places on the sheet: scaling, rotation and the window. */
#ifndef PROGRAM_HPGL_FRAME_H
#define PROGRAM_HPGL_FRAME_H

#include "program/hpgl/call.h"

/* Between the axes as RO has turned them and the sheet's. */
struct point hpgl_on_sheet(const struct hpgl_state *state, struct point point);
struct point hpgl_from_sheet(const struct hpgl_state *state, struct point point);

/* From P1 to P2, for what is measured in percent of that. */
struct point hpgl_span(const struct hpgl_state *state);

/* Plotter units for each of the user's. */
struct point hpgl_user_scale(struct hpgl_call *call);

/* Where a point in the user's units lies. */
struct point hpgl_place(struct hpgl_call *call, struct point given, bool is_relative);

/* As after IN. */
void hpgl_reset_frame(struct hpgl_state *state);

void hpgl_set_scale_points(struct hpgl_call *call); /* IP, IR */
void hpgl_set_scale(struct hpgl_call *call);        /* SC */
void hpgl_set_rotation(struct hpgl_call *call);     /* RO */
void hpgl_set_window(struct hpgl_call *call);       /* IW */
void hpgl_set_sheet(struct hpgl_call *call);        /* PS */

#endif
