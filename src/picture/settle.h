/* Moves finished strokes a little sideways, towards where ink is lacking. That evens their gaps,
 * and draws them onto dark features and off light ones. Lengths are in pens. */
#ifndef PICTURE_SETTLE_H
#define PICTURE_SETTLE_H

#include "geom/paths.h"
#include "picture/field.h"

/* For polylines, and strokes made by tone_add_smooth(). A node moves together with `reach` others
 * on each side. False without memory. */
bool settle_strokes(const struct field *darkness, size_t first_stroke, long reach,
                    struct paths *paths);

#endif
