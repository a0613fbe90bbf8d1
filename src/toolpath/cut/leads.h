/* Arcs on which the tool comes to a wall and leaves it, so that it never stops against it. */
#ifndef TOOLPATH_CUT_LEADS_H
#define TOOLPATH_CUT_LEADS_H

#include "toolpath/area/ring.h"
#include "toolpath/cut/track.h"

/* It must not move while it is open. */
struct leads {
    struct cutting *cutting;
    struct region *tab_zones; /* may be NULL */
    struct paths outlines;    /* of every part, as polylines */
    struct ring_index index;
    struct spots cramped;
    double spare_mm; /* kept beyond the arcs just now, for a neighbour's cut and a web of stock */

    /* Of the ring last fitted, as one polyline each. An arc that is not wanted has none. */
    struct paths in;
    struct paths ring; /* from where the arcs meet it */
    struct paths out;
};

/* Does nothing, and then fits none, if the cut has no leads. */
void leads_open(struct leads *leads, struct cutting *cutting, struct region *tab_zones);

/* Warns of the rings that had no room for theirs. */
void leads_close(struct leads *leads);

/* Finds a place on a ring where the arcs touch no part and no tab, making them smaller if it must.
 * False if there is none. */
bool leads_fit(struct leads *leads, const struct track *ring);

/* Mills the ring last fitted, whose track this is, with its arcs in every pass. */
void leads_mill(struct leads *leads, const struct track *ring, double step_down_mm);

/* Cuts the arcs in steps, as far as the rough cut's allowance, for a finishing pass to follow. */
void leads_rough_out(struct leads *leads);

#endif
