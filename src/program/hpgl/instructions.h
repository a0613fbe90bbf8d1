/* What each HP-GL instruction does. Private to the interpreter. */
#ifndef PROGRAM_HPGL_INSTRUCTIONS_H
#define PROGRAM_HPGL_INSTRUCTIONS_H

#include "program/hpgl/interpreter.h"

#define HPGL_END_OF_TEXT '\003'

struct hpgl_call {
    struct hpgl_state *state;
    struct hpgl_sink sink;
    bool stopped; /* by the sink */
    bool failed;  /* with an HP-GL error */
};

enum hpgl_form {
    FORM_NUMBERS,
    FORM_POINTS,    /* `run` comes first, then each pair is a move */
    FORM_LABEL,     /* text, up to the label's end */
    FORM_CHARACTER, /* one, which becomes the only parameter */
};

struct hpgl_instruction {
    const char *names; /* one, or several with a space after each */
    enum hpgl_form form;
    unsigned counts; /* bit n: it may have n parameters; 0 for any number */
    void (*run)(struct hpgl_call *call);
};

/* NULL for an unknown name. */
const struct hpgl_instruction *hpgl_find_instruction(const char *name);

void hpgl_fail(struct hpgl_call *call, enum hpgl_error error, const char *message);

/* Moves to the point in the first two parameters. */
void hpgl_plot_point(struct hpgl_call *call);

#endif
