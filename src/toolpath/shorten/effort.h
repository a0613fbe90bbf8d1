/* How much work goes into a route, and how it is shared among threads. */
#ifndef TOOLPATH_SHORTEN_EFFORT_H
#define TOOLPATH_SHORTEN_EFFORT_H

#include "model/plan.h"
#include "toolpath/shorten/route.h"

/* Reorders the route's visits. `share` is its part of the work that any job is allowed, however
 * small. The result depends on nothing but the arguments. False without memory. */
bool route_plan(struct route *route, enum optimize_level level, double share);

#endif
