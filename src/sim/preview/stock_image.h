/* A picture of the carved stock from above: darker where it is deeper, and lit from the top left.
 * It is clear where nothing is cut. */
#ifndef SIM_PREVIEW_STOCK_IMAGE_H
#define SIM_PREVIEW_STOCK_IMAGE_H

#include <cairo.h>

#include "base/writer.h"
#include "sim/preview/scene.h"

enum {
    STOCK_PIXELS_IN_TEXT = 1400 /* on the longer side, in the formats that are text */
};

struct stock_image {
    cairo_surface_t *surface; /* NULL if nothing is milled */
    struct box box;           /* in the scene */
};

/* Free the image also on failure. */
bool stock_image_make(const struct scene *scene, size_t most_pixels, struct stock_image *image,
                      struct diagnostics *diagnostics);
void stock_image_free(struct stock_image *image);

/* Writes it as a "data:" address. False without memory. */
bool stock_image_write_address(const struct stock_image *image, struct writer *writer);

#endif
