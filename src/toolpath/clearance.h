/* How high the pen hops between the strokes of each layer. */
#ifndef TOOLPATH_CLEARANCE_H
#define TOOLPATH_CLEARANCE_H

#include "model/plan.h"

/* Afterwards, a layer hops if it has a `pen_clear`, and the plan's machine has the lowest of them
 * as its `clear`: below that, the carriage never travels. */
bool settle_clearances(struct plan *plan, struct diagnostics *diagnostics);

#endif
