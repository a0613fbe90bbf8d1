/* The toolpath operations, in their order. */
#ifndef TOOLPATH_PREPARE_H
#define TOOLPATH_PREPARE_H

#include "model/job.h"
#include "toolpath/layers.h"

/* Takes a job as it was read, with its machine loaded. Afterwards its drawing is in machine
 * coordinates, inside the travel, and holds exactly the strokes to draw, in order. */
bool prepare_job(struct job *job, const struct layer_choice *choice,
                 struct diagnostics *diagnostics);

#endif
