/* Parallel lines across an area. */
#ifndef TOOLPATH_AREA_HATCH_H
#define TOOLPATH_AREA_HATCH_H

#include "geom/paths.h"

struct hatch_settings {
    double spacing_mm;
    double angle_degrees;
    bool link; /* follow the edge from the end of one line to the next, where that is near */
};

/* `rings` are closed polylines that do not cross. The lines lie on one grid for the whole page, so
 * those of neighbouring areas line up. Without memory, lines->failed is set. */
void hatch_rings(const struct paths *rings, const struct hatch_settings *settings,
                 struct paths *lines);

#endif
