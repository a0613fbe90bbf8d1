/* Measures what a reader has put into a drawing. */
#ifndef SUPPORT_STROKES_H
#define SUPPORT_STROKES_H

#include "model/drawing.h"

double drawn_length(const struct drawing *drawing);

/* A stroke by its number through all layers. The test fails if there is none. */
struct path drawn_stroke(const struct drawing *drawing, size_t number);

/* Input, and what it should draw. */
struct drawn_case {
    const char *text;
    size_t strokes;
    double length; /* negative if it is not known */
    struct box bounds;
};

/* To a millionth of a mm, and one part in a million of the length. */
void assert_draws(const struct drawing *drawing, const struct drawn_case *expected);

#endif
