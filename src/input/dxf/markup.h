/* The escapes and formatting codes in a DXF's names and text. */
#ifndef INPUT_DXF_MARKUP_H
#define INPUT_DXF_MARKUP_H

#include <stdbool.h>

enum markup {
    MARKUP_OF_NAMES, /* \U+00E4 */
    MARKUP_OF_TEXT,  /* also %%d and ^J */
    MARKUP_OF_MTEXT, /* also \P, {\H2x;...} and the like */
};

struct text_format {
    double height;      /* changed by a code that comes before all of the text */
    bool is_simplified; /* set if something that shows, such as underlining, is dropped */
};

/* Returns plain UTF-8 to free, with LF between lines, or NULL without memory. */
char *markup_resolve(const char *text, enum markup markup, struct text_format *format);

#endif
