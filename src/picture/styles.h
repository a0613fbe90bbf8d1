/* The table of styles. */
#ifndef PICTURE_STYLES_H
#define PICTURE_STYLES_H

#include "base/diagnostics.h"
#include "model/picture.h"

/* Adds the strokes of a picture that has a style, within a rectangle from (0, 0) to `size_mm`. */
bool picture_draw(const struct picture *picture, struct point size_mm, double pen_mm,
                  struct paths *paths, struct diagnostics *diagnostics);

#endif
