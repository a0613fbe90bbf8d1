/* How much of each pen's ink makes a picture's colours. Inks are taken as transparent, on white. */
#ifndef PICTURE_SEPARATION_H
#define PICTURE_SEPARATION_H

#include "model/picture.h"
#include "picture/field.h"

/* Like picture_darkness(), but gives the share of the paper that the pen `picture->color` covers.
 */
bool picture_separate(const struct picture *picture, struct point size_mm, double finest_mm,
                      struct field *coverage);

#endif
