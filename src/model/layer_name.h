/* What the name of a layer says about its pen. */
#ifndef MODEL_LAYER_NAME_H
#define MODEL_LAYER_NAME_H

#include "model/drawing.h"

/* The number in "3 red", "!3 red" or "Pen 3", or 0. */
uint32_t layer_name_number(const char *name);

/* Whether a user who asks for `wanted` means this layer: it has that name or, if no layer has,
 * that number. */
bool layer_is_meant(const struct drawing *drawing, const struct layer *layer, const char *wanted);

#endif
