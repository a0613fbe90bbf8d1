/* What a V-carving is to be, for both of its tools. Its walls start at the edges of an area: at the
 * top of the stock, or for a plug at the depth to which it will be sunk. */
#ifndef TOOLPATH_CARVE_SHAPE_H
#define TOOLPATH_CARVE_SHAPE_H

#include "toolpath/cut/cutting.h"

/* How far the floor is from the edges. */
double shape_floor_radius(const struct cut_settings *cut);

/* The height of the V bit's point where it is this far from the edges. */
double shape_point_z(const struct cut_settings *cut, double radius_mm);

/* The area, to free. NULL for a reason that is recorded. */
GEOSGeometry *shape_area(struct cutting *cutting);

/* Shrinks the area or a part of it, and makes the cutting unsound if the result is too near an
 * edge. */
GEOSGeometry *shape_inset(struct cutting *cutting, const GEOSGeometry *area, double distance_mm);

/* Where the centre of the floor's cutter may go, in the area or a part of it. */
GEOSGeometry *shape_floor_room(struct cutting *cutting, const GEOSGeometry *area);

#endif
