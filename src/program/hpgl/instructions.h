/* The table of HP-GL instructions. */
#ifndef PROGRAM_HPGL_INSTRUCTIONS_H
#define PROGRAM_HPGL_INSTRUCTIONS_H

#include "program/hpgl/call.h"

enum hpgl_form {
    FORM_NUMBERS,
    FORM_POINTS,    /* `run` comes first, then each pair is a move */
    FORM_CURVES,    /* `run` comes after each six numbers */
    FORM_LABEL,     /* text, up to the label's end */
    FORM_CHARACTER, /* one, which becomes the first parameter */
    FORM_ENCODED,
    FORM_COMMENT,
};

enum hpgl_trait {
    TRAIT_LATER = 1,     /* only some pen plotters have it */
    TRAIT_HPGL_2 = 2,    /* no pen plotter of the profiles has it */
    TRAIT_UNCHARTED = 4, /* HPGL_UNCHARTED follows it */
    TRAIT_UNCHARTED_UNLESS_BARE = 8,
    TRAIT_NOT_IN_POLYGON = 16,
};

struct hpgl_instruction {
    const char *names; /* one, or several with a space after each */
    enum hpgl_form form;
    unsigned counts; /* bit n: it may have n parameters; 0 for any number */
    void (*run)(struct hpgl_call *call);
    unsigned traits;
};

/* NULL for an unknown name. */
const struct hpgl_instruction *hpgl_find_instruction(const char *name);

#endif
