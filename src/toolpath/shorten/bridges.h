/* Spare strokes that are worth drawing because they link two others. */
#ifndef TOOLPATH_SHORTEN_BRIDGES_H
#define TOOLPATH_SHORTEN_BRIDGES_H

#include "toolpath/shorten/join.h"

/* `paths` must be joined already. Joins in each spare that is shorter than `longest_mm` and runs
 * from the end of one stroke to the start of another. False without memory. */
bool join_by_bridges(struct paths *paths, const struct paths *spares, double longest_mm,
                     const struct join_rules *rules);

#endif
