/* The connected parts of an area, in an order that keeps the travel between them short. */
#ifndef TOOLPATH_CARVE_PARTS_H
#define TOOLPATH_CARVE_PARTS_H

#include "toolpath/cut/cutting.h"

/* It returns false for a reason that it has recorded, or if the cutting is no longer sound. */
typedef bool part_cutter(struct cutting *cutting, const GEOSGeometry *part, void *user);

/* Always takes the part nearest to the tool next. False only for a reason that is recorded. */
bool parts_cut(struct cutting *cutting, const GEOSGeometry *area, part_cutter *cut, void *user);

#endif
