/* Symmetric, positive definite linear systems whose unknowns are points in a row or a ring, each
 * coupled to at most two neighbours on either side. */
#ifndef GEOM_BAND_H
#define GEOM_BAND_H

#include <stddef.h>

#include "geom/point.h"

struct band {
    struct band_row *rows;
    size_t count;
};

/* All zero at first. False without memory. */
bool band_create(struct band *band, size_t count);
void band_free(struct band *band);

/* Adds to one entry of the matrix. The caller adds its mirror image too. */
void band_add(struct band *band, size_t row, size_t column, double value);
void band_add_right_side(struct band *band, size_t row, struct point value);

/* Makes one unknown come out as `value`. Call it after the additions. */
void band_fix(struct band *band, size_t row, struct point value);

/* Takes time in proportion to the count. */
void band_solve(struct band *band);
struct point band_solution(const struct band *band, size_t row);

#endif
