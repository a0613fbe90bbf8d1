/* Toolpaths whose height changes from point to point. */
#ifndef TOOLPATH_CUT_SLOPING_H
#define TOOLPATH_CUT_SLOPING_H

#include "toolpath/cut/cutting.h"

/* Starts a stroke. The tool must be above or below that place already, unless cutting_enter has
 * been called. */
void sloping_move_to(struct cutting *cutting, struct point at_mm, double z_mm);

/* Continues it in a straight line, which may be upright. */
void sloping_line_to(struct cutting *cutting, struct point at_mm, double z_mm);

#endif
