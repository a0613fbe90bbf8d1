/* The stock of a relief, as heights on a coarse grid. It tells how much a move would bite off. */
#ifndef TOOLPATH_RELIEF_BLOCK_H
#define TOOLPATH_RELIEF_BLOCK_H

#include "model/layer.h"
#include "solid/cutter.h"

struct block {
    struct point origin_mm; /* the first place */
    double pitch_mm;
    size_t columns;
    size_t rows;
    float *heights_mm;
};

/* Uncut, with its top at 0. False without memory. */
bool block_create(struct block *block, struct box box_mm, double tool_radius_mm);
void block_free(struct block *block);

static inline struct point block_place(const struct block *block, size_t column, size_t row)
{
    return point_add(block->origin_mm,
                     point_scale((struct point){(double)column, (double)row}, block->pitch_mm));
}

void block_cut(struct block *block, const struct cutter *cutter, struct vector from_mm,
               struct vector to_mm);

/* Makes the moves of a relief that has its toolpath. */
void block_cut_layer(struct block *block, const struct layer *layer);

/* The thickest stock under the middle of the tool. What only its rim takes is a light cut at any
 * depth. */
double block_bite_mm(const struct block *block, const struct cutter *cutter, struct vector at_mm);

#endif
