/* The actions of a milled layer. */
#ifndef MOTION_MILL_H
#define MOTION_MILL_H

#include "model/plan.h"
#include "motion/action.h"

/* The tool is at *position_mm, at the safe height, and is left at that height. The spindle starts
 * before the first move, and stops after the last unless the next layer goes on with this tool. */
bool mill_layer(const struct plan *plan, const struct layer *layer, struct position *position_mm,
                struct action_sink sink, struct diagnostics *diagnostics);

#endif
