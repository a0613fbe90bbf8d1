/* Telling beforehand whether an offset is beyond GEOS, which cannot be given a budget. */
#ifndef TOOLPATH_AREA_OFFSET_WORK_H
#define TOOLPATH_AREA_OFFSET_WORK_H

#include "geom/paths.h"

enum {
    MOST_OFFSET_CROSSINGS = 2000000,
    /* Fewer cannot cross so often. */
    FEWEST_TANGLING_POINTS = 1000,
};

/* Estimates how often the sides of closed polylines cross one another once each is moved to its
 * right by the distance. That is what an offset costs. Dents up to `smoothing_mm` do not count.
 * False without memory. */
bool offset_count_crossings(const struct paths *rings, double distance_mm, double smoothing_mm,
                            double *crossings);

#endif
