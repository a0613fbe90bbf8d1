/* Filling a drawing that has outlines and no filled shapes, as one from CAD. */
#ifndef INPUT_OUTLINE_FILL_H
#define INPUT_OUTLINE_FILL_H

#include "model/recent.h"

/* Gives each layer a copy of the filled shape `area`, which all of its recent strokes bound, so
 * that holes stay empty. */
bool outline_fill_recent(const struct recent *recent, struct shape area,
                         struct diagnostics *diagnostics);

/* The same with each layer's own fill, if no shape at all is filled or a picture. */
bool outline_fill_drawing(struct drawing *drawing, struct diagnostics *diagnostics);

#endif
