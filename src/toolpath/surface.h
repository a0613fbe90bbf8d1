/* Fitting a job to its height map. Following the map is motion/leveling.h. */
#ifndef TOOLPATH_SURFACE_H
#define TOOLPATH_SURFACE_H

#include "model/plan.h"

/* For a job in machine coordinates: checks that its height map, if it has one, can be used, and
 * raises the machine's pen.up by the map's highest point. */
bool allow_for_height_map(struct plan *plan, struct diagnostics *diagnostics);

#endif
