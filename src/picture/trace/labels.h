/* Chooses where along contour lines their values stand. Lengths here are in mm. */
#ifndef PICTURE_TRACE_LABELS_H
#define PICTURE_TRACE_LABELS_H

#include "geom/paths.h"

struct label_site {
    struct transform frame; /* from the label's centre, with x along the line and to the right */
    struct point half_size; /* with the space that is kept clear round it */
    double cost;
    uint32_t line; /* the stroke that it lies on */
    uint32_t level;
    uint32_t order; /* of finding, which settles ties */
};

struct label_sites {
    ARRAY_OF(struct label_site);
};

/* Leaves the sites that are used: the cheapest that overlap no other, and are not within
 * `spacing_mm` of another on their line. False without memory. */
bool labels_choose(struct label_sites *sites, double spacing_mm);

#endif
