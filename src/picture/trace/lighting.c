#include "picture/trace/lighting.h"

#include <stdlib.h>

/* Paper in the deepest shade still has this share of the brightest paper's light. */
#define DEEPEST_SHADE 0.3
#define LEAST_LIGHT 0.02
/* A block whose brightest cell falls this share short of the falloff has no bare paper. */
#define PAPER_SPREAD 0.06

enum {
    WINDOWS_ALONG = 24, /* the longer side */
    LEAST_WINDOW = 25,
    WINDOW_PER_BLUR = 12,
    BLOCKS_ALONG = 24,
    TERM_COUNT = 6,
    FIT_ROUNDS = 12,
    SOLVER_ROUNDS = 200,
};

static float larger(float first, float second)
{
    return first > second ? first : second;
}

/* Gives each value the greatest within `reach`, negated; so twice over, it gives the least of the
 * greatest. Maxima from the start and to the end of blocks as long as the window serve any window.
 */
static void widen_and_negate(float *values, size_t count, size_t reach, float *spare)
{
    const size_t window = 2 * reach + 1;
    const size_t padded = count + 2 * reach;
    float *since_start = spare;
    float *until_end = spare + padded;
    for (size_t index = 0; index < padded; index++) {
        since_start[index] = until_end[index] = values[index < reach           ? 0
                                                       : index - reach < count ? index - reach
                                                                               : count - 1];
    }
    for (size_t start = 0; start < padded; start += window) {
        const size_t length = start + window < padded ? window : padded - start;
        for (size_t step = 1; step < length; step++) {
            const size_t back = start + length - 1 - step;
            since_start[start + step] =
                larger(since_start[start + step], since_start[start + step - 1]);
            until_end[back] = larger(until_end[back], until_end[back + 1]);
        }
    }
    for (size_t index = 0; index < count; index++) {
        values[index] = -larger(until_end[index], since_start[index + window - 1]);
    }
}

enum {
    STRIP_WIDTH = 16 /* columns are copied so many at a time, to use whole lines of the cache */
};

static void widen_columns(struct field *field, size_t reach, float *strip, float *spare)
{
    for (size_t first = 0; first < field->columns; first += STRIP_WIDTH) {
        const size_t width = (size_t)lesser(STRIP_WIDTH, (double)(field->columns - first));
        for (size_t row = 0; row < field->rows; row++) {
            for (size_t column = 0; column < width; column++) {
                strip[column * field->rows + row] = -field_row(field, row)[first + column];
            }
        }
        for (size_t column = 0; column < width; column++) {
            widen_and_negate(strip + column * field->rows, field->rows, reach, spare);
        }
        for (size_t row = 0; row < field->rows; row++) {
            for (size_t column = 0; column < width; column++) {
                field_row(field, row)[first + column] = strip[column * field->rows + row];
            }
        }
    }
}

/* Fills every dip that a square window does not fit into. A shadow's edge stays where it is. */
static bool close_dips(struct field *field, size_t reach)
{
    float *spare = calloc(2 * (field->columns + field->rows + 2 * reach), sizeof *spare);
    float *strip = calloc(STRIP_WIDTH * field->rows, sizeof *strip);
    const bool has_room = spare != NULL && strip != NULL;
    for (int pass = 0; has_room && pass < 2; pass++) {
        for (size_t row = 0; row < field->rows; row++) {
            widen_and_negate(field_row(field, row), field->columns, reach, spare);
        }
        widen_columns(field, reach, strip, spare);
    }
    free(spare);
    free(strip);
    return has_room;
}

/* Without a blur, grain and glints pass for the paper's brightness. With one, light spills over a
 * shadow's edge. Both are too bright where they are wrong, so the darker counts. */
bool lighting_remove_shadows(struct field *darkness)
{
    struct field sharp;
    struct field soft = {0};
    if (!field_copy(&sharp, darkness)) {
        return false;
    }
    float brightest = 0;
    for (size_t index = 0; index < field_count(&sharp); index++) {
        sharp.values[index] = 1 - sharp.values[index];
        brightest = larger(brightest, sharp.values[index]);
    }
    const double window =
        greater(LEAST_WINDOW, greater((double)sharp.columns, (double)sharp.rows) / WINDOWS_ALONG);
    const float dimmest = (float)greater(DEEPEST_SHADE * (double)brightest, LEAST_LIGHT);
    const bool is_done = field_copy(&soft, &sharp) &&
                         field_blur(&soft, field_cell_mm(&soft).x * window / WINDOW_PER_BLUR) &&
                         close_dips(&soft, (size_t)(window / 2)) &&
                         close_dips(&sharp, (size_t)(window / 2));
    for (size_t index = 0; is_done && index < field_count(&sharp); index++) {
        const float paper = -larger(-sharp.values[index], -soft.values[index]);
        darkness->values[index] = 1 - (1 - darkness->values[index]) / larger(paper, dimmest);
    }
    field_free(&sharp);
    field_free(&soft);
    return is_done;
}

/* A polynomial of the second degree, over a field whose sides go from -1 to 1. */
struct falloff {
    double weights[TERM_COUNT];
};

static struct point unit_place(const struct field *field, size_t column, size_t row)
{
    return (struct point){(double)(2 * column + 1) / (double)field->columns - 1,
                          (double)(2 * row + 1) / (double)field->rows - 1};
}

static struct falloff terms_at(struct point at)
{
    return (struct falloff){{1, at.x, at.y, at.x * at.x, at.x * at.y, at.y * at.y}};
}

static double falloff_times(const struct falloff *first, const struct falloff *second)
{
    double sum = 0;
    for (size_t term = 0; term < TERM_COUNT; term++) {
        sum += first->weights[term] * second->weights[term];
    }
    return sum;
}

/* Fits it again to the blocks that are not far below it, and returns how many those are. */
static size_t refit(struct falloff *falloff, const struct field *blocks)
{
    struct falloff products[TERM_COUNT] = {0};
    double wanted[TERM_COUNT] = {0};
    size_t count = 0;
    for (size_t index = 0; index < field_count(blocks); index++) {
        const struct falloff terms =
            terms_at(unit_place(blocks, index % blocks->columns, index / blocks->columns));
        const double light = (double)blocks->values[index];
        if (light < (1 - PAPER_SPREAD) * falloff_times(falloff, &terms)) {
            continue;
        }
        count++;
        for (size_t term = 0; term < TERM_COUNT; term++) {
            wanted[term] += terms.weights[term] * light;
            for (size_t other = 0; other < TERM_COUNT; other++) {
                products[term].weights[other] += terms.weights[term] * terms.weights[other];
            }
        }
    }
    for (size_t step = 0; step < (size_t)SOLVER_ROUNDS * TERM_COUNT; step++) {
        const size_t term = step % TERM_COUNT;
        falloff->weights[term] += (wanted[term] - falloff_times(falloff, &products[term])) /
                                  greater(products[term].weights[term], 1);
    }
    return count;
}

bool lighting_remove_falloff(struct field *darkness)
{
    struct field blocks;
    if (darkness->columns < BLOCKS_ALONG || darkness->rows < BLOCKS_ALONG) {
        return true;
    }
    if (!field_create(&blocks, BLOCKS_ALONG, BLOCKS_ALONG, darkness->size_mm)) {
        return false;
    }
    float brightest = (float)LEAST_LIGHT;
    for (size_t row = 0; row < darkness->rows; row++) {
        float *lights = field_row(&blocks, row * BLOCKS_ALONG / darkness->rows);
        for (size_t column = 0; column < darkness->columns; column++) {
            float *light = &lights[column * BLOCKS_ALONG / darkness->columns];
            *light = larger(*light, 1 - field_row(darkness, row)[column]);
            brightest = larger(brightest, *light);
        }
    }
    struct falloff falloff = {{0}};
    size_t paper_count = 0;
    for (int round = 0; round < FIT_ROUNDS; round++) {
        paper_count = refit(&falloff, &blocks);
    }
    for (size_t row = 0; 3 * paper_count > 2 * field_count(&blocks) && row < darkness->rows;
         row++) {
        float *values = field_row(darkness, row);
        for (size_t column = 0; column < darkness->columns; column++) {
            const struct falloff terms = terms_at(unit_place(darkness, column, row));
            const double light = clamp(falloff_times(&falloff, &terms),
                                       DEEPEST_SHADE * (double)brightest, (double)brightest);
            values[column] = 1 - (1 - values[column]) / (float)light;
        }
    }
    field_free(&blocks);
    return true;
}
