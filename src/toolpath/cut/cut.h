/* Toolpaths for the layers that have a `cut`. */
#ifndef TOOLPATH_CUT_CUT_H
#define TOOLPATH_CUT_CUT_H

#include "model/job.h"

/* Refuses layer settings that contradict a cut. Call it before anything changes the layers. */
bool cut_check_layers(const struct job *job, bool merges_layers, struct diagnostics *diagnostics);

/* Replaces the strokes of each such layer, in page coordinates and at final size, by the path of
 * the tool's centre in its final order, and settles its settings for the machine. If any layer is
 * milled, the machine's pen.up becomes the safe height. Part of the job's tolerance is spent on
 * this, so job->tolerance_mm is lowered to what is left for fitting. */
bool cut_job(struct job *job, struct diagnostics *diagnostics);

/* For a job in machine coordinates: checks that its height map, if it has one, can be used, and
 * raises the machine's pen.up by the map's highest point. */
bool cut_allow_for_height_map(struct job *job, struct diagnostics *diagnostics);

#endif
