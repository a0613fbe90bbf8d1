/* The actions of a layer that a laser scans. It has no lowering of the pen, which would stop the
 * machine: a drawing action has the beam's power as its `level`, and travel is dark. */
#ifndef MOTION_SWEEPS_H
#define MOTION_SWEEPS_H

#include "model/plan.h"
#include "motion/action.h"

/* The beam is off at *position_mm. The caller switches it off again. */
bool sweep_layer(const struct plan *plan, const struct layer *layer, struct position *position_mm,
                 struct action_sink sink, struct diagnostics *diagnostics);

/* Whether it burns, or moves at the burning speed, in such a layer. */
static inline bool action_is_sweep(const struct action *action)
{
    return action->layer != NULL && action->layer->settings.cut.operation == CUT_LASER &&
           action->move_count > 0 &&
           (action->kind == ACTION_DRAW
                ? action->level > 0
                : action->kind == ACTION_TRAVEL && action->moves[0].kind == MOVE_LINE);
}

#endif
