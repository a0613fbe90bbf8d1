/* Makes a plot shorter without changing what it draws. */
#ifndef TOOLPATH_SHORTEN_SHORTEN_H
#define TOOLPATH_SHORTEN_SHORTEN_H

#include "model/plan.h"

/* The drawing must be in machine coordinates, and hold only strokes to draw. Each layer's passes
 * are written out as strokes, and its `passes` set to 1. Unless the job's level is OPTIMIZE_NONE,
 * each layer also loses what it draws twice, and is joined and ordered. Layers stay apart and in
 * their order, and those that are cut are left as they are. Sets job->unoptimized if
 * job->measure_savings. */
bool shorten_plan(struct plan *plan, struct diagnostics *diagnostics);

#endif
