/* The cells that are ink, and how deep in it each is. */
#ifndef PICTURE_TRACE_MASK_H
#define PICTURE_TRACE_MASK_H

#include <stdint.h>

#include "base/array.h"
#include "picture/field.h"

enum {
    NEIGHBOUR_COUNT = 8,
    DEPTH_PER_CELL = 5,
};

struct cell_list {
    ARRAY_OF(uint32_t);
};

/* It has a rim of one empty cell round the field's, so that every cell of ink has neighbours. */
struct mask {
    uint8_t *cells;   /* 1 for ink; users may set higher bits for a while */
    uint16_t *depths; /* to the nearest empty cell, in fifths of a cell; see mask_measure */
    size_t columns;
    size_t rows;
    long neighbours[NEIGHBOUR_COUNT]; /* anticlockwise from the right; the even ones share a side */
};

static inline uint32_t mask_neighbour(const struct mask *mask, uint32_t cell, size_t which)
{
    return (uint32_t)((long)cell + mask->neighbours[which]);
}

/* Of the cell's centre, in the field. */
static inline struct point mask_place(const struct mask *mask, uint32_t cell)
{
    const size_t row = cell / mask->columns;
    return (struct point){(double)(cell % mask->columns) - 0.5, (double)row - 0.5};
}

/* Half the width of the ink, for a cell in its middle. */
static inline double mask_radius(const struct mask *mask, uint32_t cell)
{
    return greater((double)mask->depths[cell] / DEPTH_PER_CELL - 0.25, 0.5);
}

/* These return false without memory. Free the mask also then. */

/* Ink is where `excess` is positive. */
bool mask_create(struct mask *mask, const struct field *excess);

/* Removes each mark that has fewer cells than `least_area` or nowhere reaches `least_excess`, and
 * fills holes of fewer cells than `least_hole`, there and in `excess`. */
bool mask_clean(struct mask *mask, struct field *excess, double least_area, double least_excess,
                double least_hole);

/* Empties areas that are deeper than `most_radius` up to a band of `band` along their edge, there
 * and in `excess`. The depths are measured before and after. */
void mask_hollow(struct mask *mask, struct field *excess, double most_radius, double band);

void mask_measure(struct mask *mask);

/* The radius that most of the lines' length has, from the depths. Faint lines count less. */
double mask_usual_radius(const struct mask *mask, const struct field *excess);

void mask_free(struct mask *mask);

#endif
