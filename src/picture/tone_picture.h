/* A picture in a tone style, with its colour, its contours and its coarseness. */
#ifndef PICTURE_TONE_PICTURE_H
#define PICTURE_TONE_PICTURE_H

#include "model/picture.h"
#include "picture/style.h"

/* As picture_draw(). Of a picture in colour it draws the part for the pen `picture->color`. */
bool tone_picture_draw(const struct picture *picture, style_function *style, struct point size_mm,
                       double pen_mm, struct paths *paths, struct diagnostics *diagnostics);

/* How far the plotted line may stray from the picture's strokes; HUGE_VAL for any distance. */
double tone_picture_tolerance(const struct picture *picture, double pen_mm);

/* Warns of the keys for tone styles that the picture's style has no use for. */
void tone_picture_warn(const struct picture *picture, struct place place,
                       struct diagnostics *diagnostics);

#endif
