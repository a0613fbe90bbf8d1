/* A picture's pixels, after its controls, as the field that styles work from. */
#ifndef PICTURE_DARKNESS_H
#define PICTURE_DARKNESS_H

#include "model/picture.h"
#include "picture/field.h"

enum {
    DARKNESS_MOST_CELLS = 36000000 /* an A4 scan at 600 dpi */
};

enum picture_channel {
    CHANNEL_RED,
    CHANNEL_GREEN,
    CHANNEL_BLUE,
    CHANNEL_GREY,
};

/* Gives 1 less the channel's brightness, over a rectangle of `size_mm`. There is a cell for each
 * pixel, unless cells would then be smaller than `finest_mm` or too many. False without memory. */
bool picture_darkness(const struct picture *picture, enum picture_channel channel,
                      struct point size_mm, double finest_mm, struct field *darkness);

#endif
