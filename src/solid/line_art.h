/* The drawing of a solid. */
#ifndef SOLID_LINE_ART_H
#define SOLID_LINE_ART_H

#include "model/solid.h"

/* Straight pieces in the picture's coordinates, none of which runs along another of its own kind.
 * All zero is empty. */
struct line_art {
    struct paths edges;  /* and slices */
    struct paths hidden; /* none of them lies under a visible edge */
    struct paths shading;
};

/* `shading_spacing` is in the picture's unit. The caller frees the art, also on failure. */
bool line_art_make(struct line_art *art, const struct solid *solid, double shading_spacing,
                   struct diagnostics *diagnostics);
void line_art_free(struct line_art *art);

#endif
