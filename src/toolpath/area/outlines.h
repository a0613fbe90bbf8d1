/* The outlines that loose lines and arcs form, where only the areas count. */
#ifndef TOOLPATH_AREA_OUTLINES_H
#define TOOLPATH_AREA_OUTLINES_H

#include "geom/paths.h"

/* As chain_and_mark, with any piece turned round as needed, and `is_open` may be NULL. What lies
 * along another piece counts once, and so does a loop that is there twice. */
void outlines_find(const struct paths *pieces, double reach_mm, struct paths *contours,
                   bool *is_open);

#endif
