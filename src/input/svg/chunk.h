/* The letters from one absolute position to the next, which are ordered and shaped together. */
#ifndef INPUT_SVG_CHUNK_H
#define INPUT_SVG_CHUNK_H

#include "input/svg/letters.h"
#include "input/text/shaping.h"

/* What neighbouring letters must share to be kerned and joined. */
struct face {
    char font[FONT_NAME_CAPACITY]; /* empty for the single-stroke default */
    const struct span *span;       /* the first that uses it */
    bool is_reduced;               /* capitals that stand for small ones */
    struct typeface typeface;
};

/* A cluster's letter and face. */
struct origin {
    size_t letter;
    const struct face *face;
};

/* All zero is empty. */
struct chunk {
    size_t first; /* of the letters */
    size_t end;
    struct clusters clusters; /* from left to right */
    struct paragraph paragraph;
    ARRAY(struct face) faces;
    ARRAY(size_t) sources; /* for each character of the paragraph, its letter */
};

/* Shapes the letters from `first` up to `end`, in the place of what the chunk held. */
bool chunk_shape(struct reader *reader, const struct letters *letters, size_t first, size_t end,
                 struct chunk *chunk);
struct origin chunk_origin(const struct chunk *chunk, size_t cluster);
void chunk_free(struct chunk *chunk);

#endif
