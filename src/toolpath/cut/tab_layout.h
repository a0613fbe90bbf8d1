/* The tabs of one profile, and making sure that they hold where parts lie close together. */
#ifndef TOOLPATH_CUT_TAB_LAYOUT_H
#define TOOLPATH_CUT_TAB_LAYOUT_H

#include "toolpath/area/ring.h"
#include "toolpath/cut/tab_zones.h"

/* The caller sets the first four, and the rest to zero. */
struct tab_layout {
    struct cutting *cutting;
    const struct paths *rings;
    const struct paths *rough_rings;
    bool *is_held; /* of each ring: whether tabs should hold what is inside it */

    struct track *tracks;   /* of the rings */
    struct ring_index cuts; /* likewise */
    struct tabs tabs;
};

/* Close it also on failure. */
bool tab_layout_open(struct tab_layout *layout);
void tab_layout_close(struct tab_layout *layout);

struct tab tab_layout_tab_at(const struct tab_layout *layout, size_t ring, double station_mm);

/* Leaves the tabs alone if they hold. Otherwise those that end in a neighbour's cut are made to
 * span it, and parts that are still loose get more. It may not succeed. */
void tab_layout_secure(struct tab_layout *layout);

#endif
