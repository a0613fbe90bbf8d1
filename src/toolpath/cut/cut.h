/* Toolpaths for the layers that have a `cut`. */
#ifndef TOOLPATH_CUT_CUT_H
#define TOOLPATH_CUT_CUT_H

#include "model/plan.h"

/* Adds the edges of the parts, which leads must keep clear of, if any layer has leads. Call it
 * before layers are chosen: a part counts also when it is cut in another run. */
bool cut_find_outlines(const struct plan *plan, struct paths *outlines,
                       struct diagnostics *diagnostics);

/* Replaces the strokes of each such layer, in page coordinates and at final size, by the path of
 * the tool's centre in its final order, and settles its settings for the machine. Part of the job's
 * tolerance is spent on this, so job->tolerance_mm is lowered to what is left for fitting. */
bool cut_plan(struct plan *plan, const struct paths *outlines, struct diagnostics *diagnostics);

#endif
