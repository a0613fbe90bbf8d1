/* The content of a <text> element as a row of letters, each with its style and any position. */
#ifndef INPUT_SVG_LETTERS_H
#define INPUT_SVG_LETTERS_H

#include "input/svg/reader.h"

enum letter_number {
    LETTER_X,
    LETTER_Y,
    LETTER_DX,
    LETTER_DY,
    LETTER_ROTATE,
    LETTER_NUMBERS,
};

struct letter {
    char bytes[5]; /* UTF-8, terminated; a line break is LF */
    uint32_t span;
    double numbers[LETTER_NUMBERS]; /* NaN where not given */
};

/* A <text>, or an element within it. */
struct span {
    uint32_t element;
    uint32_t text_path; /* the <textPath> that it is or is in, or NO_ELEMENT */
    struct scope scope;
};

struct letters {
    ARRAY_OF(struct letter);
    ARRAY(struct span) spans;
};

/* `letters` starts as all zero, and the caller frees it also on failure. */
bool letters_read(struct reader *reader, uint32_t element, const struct scope *scope,
                  struct letters *letters);
void letters_free(struct letters *letters);

/* The first installed font of a span's families, or NULL for the single-stroke default. The name
 * is valid until the next call. */
const char *letters_font(struct reader *reader, const struct span *span);

#endif
