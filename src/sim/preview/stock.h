/* The heights that the milled layers of a job leave in the stock, on a grid. */
#ifndef SIM_PREVIEW_STOCK_H
#define SIM_PREVIEW_STOCK_H

#include "sim/preview/scene.h"

/* All zero is none. Rows run down the scene, and each height is that at a cell's centre. */
struct carved_stock {
    struct box box; /* in the scene */
    double cell_mm;
    size_t columns;
    size_t rows;
    float *heights_mm; /* to free */
};

/* Has no heights if the scene is not of a job that mills. The grid has up to `most_cells` on its
 * longer side, and fewer if the job is very long. */
bool stock_carve(const struct scene *scene, size_t most_cells, struct carved_stock *stock,
                 struct diagnostics *diagnostics);

#endif
