/* The toolpath operations, in their order. */
#ifndef TOOLPATH_PREPARE_H
#define TOOLPATH_PREPARE_H

#include "model/plan.h"
#include "toolpath/layers.h"

/* Takes a plan with its settings, and a drawing as it was read. Afterwards the drawing is in
 * machine coordinates, inside the travel, and holds exactly the strokes to draw, in order. */
bool prepare_plan(struct plan *plan, const struct layer_choice *choice,
                  struct diagnostics *diagnostics);

#endif
