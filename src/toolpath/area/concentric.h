/* Rings that follow an area's edge inwards. */
#ifndef TOOLPATH_AREA_CONCENTRIC_H
#define TOOLPATH_AREA_CONCENTRIC_H

#include "toolpath/area/polygon.h"

/* The first ring is the edge itself. With `link`, a ring steps out to the one around it. */
void concentric_fill(struct polygons *polygons, const GEOSGeometry *area, double spacing_mm,
                     bool link, struct paths *lines);

#endif
