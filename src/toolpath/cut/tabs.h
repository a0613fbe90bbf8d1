/* Bridges that hold a part in the stock: where they go. */
#ifndef TOOLPATH_CUT_TABS_H
#define TOOLPATH_CUT_TABS_H

#include "toolpath/cut/tab_zones.h"

/* Puts tabs on the rings of a profile, given inner ones first, so that they join each part to the
 * sheet if they can. `rough_rings` are cut too. Sets `is_held` for each ring whose inside is meant
 * to be held, and returns the tabs' zones; NULL if there are none. */
struct region *tabs_place(struct cutting *cutting, const struct paths *rings,
                          const struct paths *rough_rings, bool *is_held);

#endif
