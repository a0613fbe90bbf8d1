/* The ink that a round pen really lays, as a fine bitmap. The unit of length is the pen's width. */
#ifndef PICTURE_INK_H
#define PICTURE_INK_H

#include "geom/paths.h"
#include "picture/field.h"

#define INK_BITS_PER_PEN 8

struct ink {
    uint64_t *words;
    size_t words_per_row;
    long columns;
    long rows;
};

/* Bare paper from (0, 0) to `size`. False without memory. */
bool ink_create(struct ink *ink, struct point size);
void ink_free(struct ink *ink);

/* Returns the area that was bare before. */
double ink_line(struct ink *ink, struct point from, struct point to);
void ink_paths(struct ink *ink, const struct paths *paths);

/* Beyond the paper there is nothing to cover, which counts as ink. */
static inline bool ink_is_at(const struct ink *ink, struct point at)
{
    const long column = (long)(at.x * INK_BITS_PER_PEN);
    const long row = (long)(at.y * INK_BITS_PER_PEN);
    return column < 0 || row < 0 || column >= ink->columns || row >= ink->rows ||
           (ink->words[(size_t)row * ink->words_per_row + (size_t)column / 64] >> column % 64 & 1);
}

/* Sets each cell of a field of the same size to the share of it that is covered. */
void ink_measure(const struct ink *ink, struct field *coverage);

#endif
