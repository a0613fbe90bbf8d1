/* An <image> as a picture of the drawing. */
#ifndef INPUT_SVG_IMAGE_H
#define INPUT_SVG_IMAGE_H

#include "input/svg/reader.h"

/* For when the options have a style. */
bool image_draw(struct reader *reader, uint32_t element, const struct scope *scope);

#endif
