/* Overcuts into corners, so that a square part fits where a round tool has cut. */
#ifndef TOOLPATH_CUT_DOGBONES_H
#define TOOLPATH_CUT_DOGBONES_H

#include "toolpath/cut/cutting.h"

/* Takes the room for the tool's centre in `area`, and returns it with a thin spur towards each
 * corner, just long enough for the tool to touch that. The room keeps `skin_mm` further from the
 * walls than the cut's allowance says. It is freed. */
GEOSGeometry *dogbones_add(struct cutting *cutting, const GEOSGeometry *area, GEOSGeometry *room,
                           double skin_mm);

#endif
