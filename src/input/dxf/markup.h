/* The escapes and formatting codes in a DXF's names and text. */
#ifndef INPUT_DXF_MARKUP_H
#define INPUT_DXF_MARKUP_H

#include "base/array.h"

enum markup {
    MARKUP_OF_NAMES, /* \U+00E4 */
    MARKUP_OF_TEXT,  /* also %%d and ^J */
    MARKUP_OF_MTEXT, /* also \P, {\H2x;...} and the like */
};

/* Indents are in heights of the text. */
struct paragraph {
    char alignment;      /* l, c, r, j or d, as in its code; anything else follows the attachment */
    double first_indent; /* beyond the left one */
    double left_indent;
    double right_indent;
    bool starts_column;
};

struct paragraphs {
    ARRAY_OF(struct paragraph);
};

struct text_format {
    double height;      /* changed by a code that comes before all of the text */
    bool is_simplified; /* set if something that shows, such as underlining, is dropped */
    struct paragraphs *paragraphs; /* gets one for each line of the result, unless NULL */
};

/* Returns plain UTF-8 to free, with LF between lines, or NULL without memory. */
char *markup_resolve(const char *text, enum markup markup, struct text_format *format);

#endif
