/* Cuts that two tools share. This comes before layers are chosen, so that each tool can be run by
 * itself. */
#ifndef TOOLPATH_CARVE_TOOL_PAIRS_H
#define TOOLPATH_CARVE_TOOL_PAIRS_H

#include "model/plan.h"

/* Puts a layer for the floor's cutter before each V-carving that has one, and tells each layer of
 * rest machining about the tool before it. */
bool pair_tools(struct plan *plan, struct diagnostics *diagnostics);

/* Once the layers are cut: removes those whose tool turns out to have no work. */
bool drop_idle_tools(struct plan *plan, struct diagnostics *diagnostics);

#endif
