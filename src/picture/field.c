#include "picture/field.h"

#include <stdlib.h>
#include <string.h>

/* Three box blurs in a row are within 3% of a Gaussian. */
#define BOX_PASSES 3

bool field_create(struct field *field, size_t columns, size_t rows, struct point size_mm)
{
    *field = (struct field){NULL, columns > 0 ? columns : 1, rows > 0 ? rows : 1, size_mm};
    field->values = calloc(field->rows, field->columns * sizeof(float));
    if (field->values == NULL) {
        *field = (struct field){0};
        return false;
    }
    return true;
}

bool field_copy(struct field *copy, const struct field *field)
{
    if (!field_create(copy, field->columns, field->rows, field->size_mm)) {
        return false;
    }
    memcpy(copy->values, field->values, field_count(field) * sizeof(float));
    return true;
}

void field_free(struct field *field)
{
    free(field->values);
    *field = (struct field){0};
}

double field_sample(const struct field *field, struct point at_mm)
{
    const double columns = (double)field->columns;
    const double rows = (double)field->rows;
    const double x = clamp(at_mm.x * columns / field->size_mm.x - 0.5, 0, columns - 1);
    const double y = clamp(at_mm.y * rows / field->size_mm.y - 0.5, 0, rows - 1);
    const size_t column = (size_t)(long)x;
    const size_t row = (size_t)(long)y;
    const size_t right = column + 1 < field->columns;
    const float *lower = field_row(field, row) + column;
    const float *upper = row + 1 < field->rows ? lower + field->columns : lower;
    const float across = (float)(x - (double)column);
    const float below = lower[0] + (lower[right] - lower[0]) * across;
    const float above = upper[0] + (upper[right] - upper[0]) * across;
    return (double)(below + (above - below) * (float)(y - (double)row));
}

/* The cells of a line that make up one cell of a line of another length, weighted by a tent. */
struct taps {
    size_t first;
    size_t count;
    double center;
    double reach;
};

static struct taps taps_for(size_t index, size_t new_count, size_t old_count)
{
    const double ratio = (double)old_count / (double)new_count;
    const double last = (double)old_count - 1;
    const double center = clamp(((double)index + 0.5) * ratio - 0.5, 0, last);
    const double reach = greater(ratio, 1);
    const size_t first = (size_t)greater(floor(center - reach) + 1, 0);
    return (struct taps){first, (size_t)lesser(ceil(center + reach) - 1, last) - first + 1, center,
                         reach};
}

static float tap_weight(const struct taps *taps, size_t tap)
{
    return (float)(taps->reach - fabs((double)(taps->first + tap) - taps->center));
}

static void resample_rows(struct field *result, const struct field *field)
{
    for (size_t row = 0; row < result->rows; row++) {
        const struct taps taps = taps_for(row, result->rows, field->rows);
        float *sums = field_row(result, row);
        float total = 0;
        for (size_t tap = 0; tap < taps.count; tap++) {
            const float weight = tap_weight(&taps, tap);
            const float *values = field_row(field, taps.first + tap);
            for (size_t column = 0; column < field->columns; column++) {
                sums[column] += weight * values[column];
            }
            total += weight;
        }
        for (size_t column = 0; column < field->columns; column++) {
            sums[column] /= total;
        }
    }
}

static void transpose(struct field *result, const struct field *field)
{
    enum {
        TILE = 16
    };
    for (size_t first = 0; first < field->rows; first += TILE) {
        const size_t end = first + TILE < field->rows ? first + TILE : field->rows;
        for (size_t column = 0; column < field->columns; column++) {
            for (size_t row = first; row < end; row++) {
                result->values[column * field->rows + row] = field_row(field, row)[column];
            }
        }
    }
}

/* Gives the field `rows` rows, and then swaps its axes. */
static bool resample_and_turn(struct field *result, const struct field *field, size_t rows)
{
    struct field resampled = {0};
    const bool is_made = field_create(&resampled, field->columns, rows, field->size_mm) &&
                         field_create(result, resampled.rows, resampled.columns,
                                      (struct point){field->size_mm.y, field->size_mm.x});
    if (is_made) {
        resample_rows(&resampled, field);
        transpose(result, &resampled);
    }
    field_free(&resampled);
    return is_made;
}

bool field_resample(struct field *result, const struct field *field, double cell_mm)
{
    struct field turned = {0};
    *result = (struct field){0};
    const bool is_made =
        resample_and_turn(&turned, field, (size_t)(field->size_mm.y / cell_mm + 0.5)) &&
        resample_and_turn(result, &turned, (size_t)(field->size_mm.x / cell_mm + 0.5));
    field_free(&turned);
    return is_made;
}

/* A box of 2 * radius + 1 cells, and `rim` of the next on each side, so that any width is had. */
struct blur_box {
    long radius;
    float rim;
};

static struct blur_box box_for(double sigma_cells, size_t count)
{
    const double sigma = lesser(sigma_cells, 2 * (double)count);
    const double variance = sigma * sigma / BOX_PASSES;
    const double radius = floor((sqrt(12 * variance + 1) - 1) / 2);
    const double rim = (2 * radius + 1) * (variance - radius * (radius + 1) / 3) /
                       (2 * ((radius + 1) * (radius + 1) - variance));
    return (struct blur_box){(long)radius, (float)rim};
}

static const float *mirrored_row(const struct field *field, long row)
{
    const long period = 2 * (long)field->rows;
    const long folded = (row % period + period) % period;
    return field_row(field, (size_t)(folded < (long)field->rows ? folded : period - 1 - folded));
}

static void box_blur_rows(struct field *result, const struct field *field, struct blur_box box,
                          double *sums)
{
    const float scale = 1 / ((float)(2 * box.radius + 1) + 2 * box.rim);
    memset(sums, 0, field->columns * sizeof(double));
    for (long row = -box.radius; row <= box.radius; row++) {
        const float *values = mirrored_row(field, row);
        for (size_t column = 0; column < field->columns; column++) {
            sums[column] += (double)values[column];
        }
    }
    for (long row = 0; row < (long)field->rows; row++) {
        const float *before = mirrored_row(field, row - box.radius - 1);
        const float *leaving = mirrored_row(field, row - box.radius);
        const float *entering = mirrored_row(field, row + box.radius + 1);
        float *blurred = field_row(result, (size_t)row);
        for (size_t column = 0; column < field->columns; column++) {
            blurred[column] =
                ((float)sums[column] + box.rim * (before[column] + entering[column])) * scale;
            sums[column] += (double)entering[column] - (double)leaving[column];
        }
    }
}

/* Blurs along y, and then swaps the axes. `spare` has room for as many values. */
static void blur_and_turn(struct field *field, double sigma_mm, const struct field *spare,
                          double *sums)
{
    const struct blur_box box = box_for(sigma_mm / field_cell_mm(field).y, field->rows);
    struct field other = {spare->values, field->columns, field->rows, field->size_mm};
    box_blur_rows(&other, field, box, sums);
    box_blur_rows(field, &other, box, sums);
    box_blur_rows(&other, field, box, sums);
    *field = (struct field){
        field->values, other.rows, other.columns, {other.size_mm.y, other.size_mm.x}};
    transpose(field, &other);
}

bool field_blur(struct field *field, double sigma_mm)
{
    struct field spare;
    double *sums = calloc(field->columns + field->rows, sizeof(double));
    const bool has_room =
        field_create(&spare, field->columns, field->rows, field->size_mm) && sums != NULL;
    if (has_room) {
        blur_and_turn(field, sigma_mm, &spare, sums);
        blur_and_turn(field, sigma_mm, &spare, sums);
    }
    field_free(&spare);
    free(sums);
    return has_room;
}
