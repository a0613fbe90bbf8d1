/* A grid of numbers that covers a rectangle of paper, from (0, 0) to `size_mm`, with y up. */
#ifndef PICTURE_FIELD_H
#define PICTURE_FIELD_H

#include <stddef.h>

#include "geom/point.h"

/* Row 0 is the lowest. A value belongs to the centre of its cell. All zero is empty. */
struct field {
    float *values;
    size_t columns;
    size_t rows;
    struct point size_mm;
};

static inline float *field_row(const struct field *field, size_t row)
{
    return field->values + row * field->columns;
}

static inline size_t field_count(const struct field *field)
{
    return field->columns * field->rows;
}

static inline struct point field_cell_mm(const struct field *field)
{
    return (struct point){field->size_mm.x / (double)field->columns,
                          field->size_mm.y / (double)field->rows};
}

/* Between the four nearest cells. Beyond the edge, the edge goes on. */
double field_sample(const struct field *field, struct point at_mm);

/* These return false without memory. A field that was not made is left empty. */

/* All values are 0. There is at least one column and one row. */
bool field_create(struct field *field, size_t columns, size_t rows, struct point size_mm);
bool field_copy(struct field *copy, const struct field *field);
/* The same rectangle in cells of about `cell_mm`, averaged or interpolated. */
bool field_resample(struct field *result, const struct field *field, double cell_mm);
/* A Gaussian blur, mirrored at the edges, whose time does not depend on `sigma_mm`. */
bool field_blur(struct field *field, double sigma_mm);

void field_free(struct field *field);

#endif
