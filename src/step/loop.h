/* The one stepping loop: follows F(x, y) = 0 by integer forward differences. */
#ifndef STEP_LOOP_H
#define STEP_LOOP_H

#include <stddef.h>
#include <stdint.h>

#include "geom/polynomial.h"

enum {
    LOOP_MOST_COLUMNS = 4096,
    LOOP_WIDEST_GRADIENT_RATIO = 1024,
};

/* The most columns for one equation. Rounding the differences to integers then moves the curve by
 * less than 1/256 step; docs/internals/core.md derives the bound. */
static inline int loop_most_columns(int degree)
{
    return degree <= 3 ? LOOP_MOST_COLUMNS : degree == 4 ? 1024 : degree == 5 ? 256 : 128;
}

/* An equation for a curve that rises by 0 to 1 row per column. Its origin is the first midpoint
 * to be tested, and near the curve F has the sign of `gradient` above it. */
struct span_equation {
    struct polynomial polynomial;
    double gradient; /* dF/dy along the curve, at its largest magnitude */
};

/* Writes a byte for each column: 0xFF where the path rises a row, else 0. Returns how many of them
 * came from vector lanes, which never changes them. */
size_t loop_decide(const struct span_equation *equation, size_t columns, uint8_t *rises,
                   bool may_use_lanes);

#endif
