/* Contrast-limited adaptive histogram equalisation (Graphics Gems IV, VIII.5). */
#ifndef PICTURE_EQUALIZE_H
#define PICTURE_EQUALIZE_H

#include "picture/field.h"

/* Adds to `field` the change that equalising makes to `guide`, which has the same cells with values
 * from 0 to 1, and may be the field itself. Contrast is nowhere multiplied by more than
 * `most_gain`, which is at least 1. False without memory. */
bool equalize_locally(struct field *field, const struct field *guide, double most_gain);

#endif
