/* Masks made of shapes, as clips. A pen cannot fade, so a place is shown whole or not at all. */
#ifndef INPUT_SVG_MASK_H
#define INPUT_SVG_MASK_H

#include "input/svg/clip.h"

/* Starts the element's `mask`, if it has one. It is ended with clip_end. */
bool mask_start(struct reader *reader, uint32_t element, struct scope *scope, struct clip *clip);

/* Paints reader->outline, which is in mm, into the scope's mask. */
bool mask_paint(struct reader *reader, uint32_t element, const struct scope *scope,
                enum outline_kind kind);

#endif
