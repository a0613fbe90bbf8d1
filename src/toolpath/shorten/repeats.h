/* Leaving out what would be drawn twice. */
#ifndef TOOLPATH_SHORTEN_REPEATS_H
#define TOOLPATH_SHORTEN_REPEATS_H

#include "geom/paths.h"

/* Keeps the first drawing of each stretch. What is left keeps its order, direction and shape. No
 * ink that is dropped is further than `error_mm` from ink that is kept. False without memory. */
bool drop_repeats(struct paths *paths, double error_mm);

#endif
