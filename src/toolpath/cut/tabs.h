/* Bridges that hold a part in the stock. */
#ifndef TOOLPATH_CUT_TABS_H
#define TOOLPATH_CUT_TABS_H

#include "toolpath/cut/track.h"

/* Spreads tabs along the rings of a profile, given inner ones first, and returns where the tool's
 * centre would touch one. NULL if there are none. */
struct region *tabs_place(struct cutting *cutting, const struct paths *rings);

/* Notes where a track passes over them, whichever ring they belong to. `zones` may be NULL. */
void tabs_mark(struct cutting *cutting, struct region *zones, struct track *track);

#endif
