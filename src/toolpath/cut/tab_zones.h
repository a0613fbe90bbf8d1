/* The shape of a tab, and where the tool must lift over it. */
#ifndef TOOLPATH_CUT_TAB_ZONES_H
#define TOOLPATH_CUT_TAB_ZONES_H

#include "toolpath/cut/track.h"

struct tab {
    struct point at; /* on its ring */
    struct point along;
    double across_mm; /* to a neighbour's ring, whose cut it spans as well; or 0 */
    size_t ring;
};

struct tabs {
    ARRAY_OF(struct tab);
};

/* From a ring that runs that way, away from its wall. */
struct point tab_outwards(const struct cut_settings *cut, struct point along);

/* Where the tool's centre would touch a tab. NULL on failure. */
struct region *tab_zones_create(struct cutting *cutting, const struct tabs *tabs);

/* Notes where a track passes over them, whichever ring they belong to. `zones` may be NULL. */
void tab_zones_mark(struct cutting *cutting, struct region *zones, struct track *track);

#endif
