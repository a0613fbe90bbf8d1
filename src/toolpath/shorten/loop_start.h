/* Where a closed stroke may start. */
#ifndef TOOLPATH_SHORTEN_LOOP_START_H
#define TOOLPATH_SHORTEN_LOOP_START_H

#include "toolpath/shorten/pieces.h"
#include "toolpath/shorten/route.h"

/* Quick, and a little too long. */
double loop_rough_length(struct path loop);

/* Writes `count` points, at least 2, spread along the loop, at anchors where there are any nearby.
 * It overwrites `scratch`. False without memory. */
bool loop_sample(struct path loop, struct point *points, uint32_t count, struct paths *scratch);

/* The start that makes the way from one point to the other shortest. */
struct spot loop_best_start(struct path loop, struct leg from, struct leg to);

/* Adds the loop as a stroke that starts and ends at a spot. */
void loop_add_from(struct paths *paths, struct path loop, struct spot start);

#endif
