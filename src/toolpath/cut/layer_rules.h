/* What a `cut` demands of the steps before it. All layers count, chosen or not. */
#ifndef TOOLPATH_CUT_LAYER_RULES_H
#define TOOLPATH_CUT_LAYER_RULES_H

#include "model/plan.h"

/* Call this before anything changes the layers. It refuses settings that contradict a cut, gives a
 * layer the width of its tool, and makes the machine's pen.up the job's safe height. */
bool cut_prepare_layers(struct plan *plan, bool merges_layers, struct diagnostics *diagnostics);

/* Refuses to clip contours that are cut on one side: without its outline, a part's holes would be
 * taken for parts. */
bool cut_check_clip(const struct plan *plan, struct box window, struct diagnostics *diagnostics);

#endif
