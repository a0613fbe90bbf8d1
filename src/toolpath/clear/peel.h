/* The route of adaptive clearing through one connected room, which is the same at every depth. It
 * spirals out to the largest circle, peels arcs off the stock as it follows the medial axis from
 * there, and ends along the walls. */
#ifndef TOOLPATH_CLEAR_PEEL_H
#define TOOLPATH_CLEAR_PEEL_H

#include "toolpath/carve/medial.h"

enum leg_kind {
    LEG_CUT,
    LEG_RETURN, /* through cleared space */
    LEG_HOP,    /* likewise, but it starts where the tool comes down again */
};

struct peel_route {
    struct paths legs;
    ARRAY(enum leg_kind) kinds;
};

struct peel_room {
    const struct medial *medial; /* whose discs are `least_radius_mm` smaller than the circles */
    double least_radius_mm;
    const struct paths *walls; /* in the direction of the cut */
    struct disc largest;       /* of the circles */
    double opened_mm; /* the radius that is cleared about its centre; the tool is at the right */
};

/* False for a reason that is recorded, or if the cutting is no longer sound. Free the route also
 * then. */
bool peel_find_route(struct cutting *cutting, const struct peel_room *room,
                     struct peel_route *route);
void peel_route_free(struct peel_route *route);

#endif
