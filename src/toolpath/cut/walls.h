/* Cutting along the walls of a profile or a pocket. */
#ifndef TOOLPATH_CUT_WALLS_H
#define TOOLPATH_CUT_WALLS_H

#include "toolpath/cut/waste.h"

/* Cuts each edge of the room to the full depth, inner ones first, and leaves the tabs. With a
 * finishing allowance, the rough cut beside a wall comes first unless it `is_roughed` already. */
void walls_cut(struct cutting *cutting, const struct waste *waste, bool is_roughed);

#endif
