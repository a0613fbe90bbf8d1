#include "geom/band.h"

#include <stdlib.h>

enum {
    REACH = 4
};

/* Outweighs the rest of a row by more than a double can tell. */
#define FIXING_FACTOR 0x1p100

struct band_row {
    double entries[REACH + 1]; /* from the diagonal to the right */
    struct point value;
};

/* Taking unknowns from both ends in turn folds a ring into a band of twice the reach. */
static size_t folded(const struct band *band, size_t index)
{
    return 2 * index < band->count ? 2 * index : 2 * (band->count - index) - 1;
}

bool band_create(struct band *band, size_t count)
{
    /* The spare rows stay zero, and save a test of the edge in every loop. */
    *band = (struct band){calloc(count + REACH, sizeof *band->rows), count};
    return band->rows != NULL;
}

void band_free(struct band *band)
{
    free(band->rows);
    *band = (struct band){0};
}

void band_add(struct band *band, size_t row, size_t column, double value)
{
    if (folded(band, row) <= folded(band, column)) {
        band->rows[folded(band, row)].entries[folded(band, column) - folded(band, row)] += value;
    }
}

void band_add_right_side(struct band *band, size_t row, struct point value)
{
    struct point *sum = &band->rows[folded(band, row)].value;
    *sum = point_add(*sum, value);
}

void band_fix(struct band *band, size_t row, struct point value)
{
    struct band_row *fixed = &band->rows[folded(band, row)];
    fixed->entries[0] *= FIXING_FACTOR;
    fixed->value = point_scale(value, fixed->entries[0]);
}

/* Gaussian elimination; a positive definite matrix needs no pivoting. */
void band_solve(struct band *band)
{
    for (struct band_row *row = band->rows; row < band->rows + band->count; row++) {
        for (int below = 1; below <= REACH; below++) {
            const double factor = row->entries[below] / row->entries[0];
            for (int right = below; right <= REACH; right++) {
                row[below].entries[right - below] -= factor * row->entries[right];
            }
            row[below].value = point_subtract(row[below].value, point_scale(row->value, factor));
        }
    }
    for (size_t index = band->count; index-- > 0;) {
        struct band_row *row = &band->rows[index];
        for (int right = 1; right <= REACH; right++) {
            row->value =
                point_subtract(row->value, point_scale(row[right].value, row->entries[right]));
        }
        row->value = point_scale(row->value, 1 / row->entries[0]);
    }
}

struct point band_solution(const struct band *band, size_t row)
{
    return band->rows[folded(band, row)].value;
}
