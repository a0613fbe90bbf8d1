/* The settings of labels, and the character cell that they lead to. */
#ifndef PROGRAM_HPGL_LETTERING_H
#define PROGRAM_HPGL_LETTERING_H

#include "program/hpgl/call.h"

/* Vectors on the axes as RO has turned them. */
struct hpgl_cell {
    struct point width;   /* of a capital, along its baseline */
    struct point height;  /* of a capital, without its slant */
    struct point advance; /* to the next character */
    struct point feed;    /* to the next line */
};

struct hpgl_cell hpgl_cell_of(const struct hpgl_state *state);

void hpgl_set_character_size(struct hpgl_call *call); /* SI, SR */
void hpgl_set_direction(struct hpgl_call *call);      /* DI, DR */
void hpgl_set_slant(struct hpgl_call *call);          /* SL */
void hpgl_set_extra_space(struct hpgl_call *call);    /* ES */
void hpgl_set_label_origin(struct hpgl_call *call);   /* LO */
void hpgl_set_text_path(struct hpgl_call *call);      /* DV */
void hpgl_set_label_end(struct hpgl_call *call);      /* DT */
void hpgl_set_symbol(struct hpgl_call *call);         /* SM */
void hpgl_set_character_set(struct hpgl_call *call);  /* CS, CA */
void hpgl_define_font(struct hpgl_call *call);        /* SD, AD */
void hpgl_select_font(struct hpgl_call *call);        /* SS, SA */

#endif
