/* What every kind of font offers to the code that sets text. */
#ifndef INPUT_TEXT_FONT_H
#define INPUT_TEXT_FONT_H

#include <uchar.h>

#include "base/source.h"
#include "geom/paths.h"

struct font;

struct font_kind {
    /* Adds a character's strokes, starting from the origin with y up. False if the font lacks it.
     */
    bool (*draw)(struct font *font, char32_t character, struct paths *paths, double *advance);
    /* What to add to the advance between two characters. May be NULL. */
    double (*kerning)(struct font *font, char32_t left, char32_t right);
    void (*free)(struct font *font);
};

/* The first member of each kind's own struct. Lengths are in the font's units. */
struct font {
    const struct font_kind *kind;
    double em;
    double capital_height;
    double line_height;
    double slant;          /* how far a stem leans to the right for each unit of height */
    int strokes_in_a_stem; /* side by side, in a stroke font */
    bool is_outline;
    bool is_bold;
};

/* That of the Hershey italics, and of italics made from upright letters. */
#define ITALIC_SLANT (2.0 / 7)
/* In ems, for a font that neither states it nor has an H. */
#define USUAL_CAPITAL_HEIGHT 0.7

struct font_style {
    bool bold;
    bool italic;
};

/* The box of a character's ink; empty if it has none. */
struct box font_ink(struct font *font, char32_t character);

#endif
