/* Solids become strokes once their size on the paper is known. */
#ifndef TOOLPATH_SOLIDS_H
#define TOOLPATH_SOLIDS_H

#include "model/plan.h"

/* Replaces each solid's frame by its drawing, and adds a layer for hidden lines that have a pen of
 * their own. The frames of a relief stay, and give it its depth. */
bool draw_solids(struct plan *plan, struct diagnostics *diagnostics);

#endif
