/* A picture in colour gets a layer for each of its pens. */
#ifndef TOOLPATH_PICTURE_PENS_H
#define TOOLPATH_PICTURE_PENS_H

#include "model/plan.h"

/* Moves the frames of such pictures to new layers before their own, lightest first, which have the
 * pens' colours and names. A frame keeps its shape, and with that its place in the painting order.
 * Also refuses colours or a time for a picture that cannot have them. */
bool separate_pictures(struct plan *plan, struct diagnostics *diagnostics);

#endif
