/* Makes pictures as coarse as they must be for the plot to take the time that they state. */
#ifndef PIPELINE_TIME_BUDGET_H
#define PIPELINE_TIME_BUDGET_H

#include "model/plan.h"

/* Prepares a plan that has only its drawing. */
struct plan_maker {
    bool (*prepare)(struct plan *plan, const void *user, struct diagnostics *diagnostics);
    const void *user;
};

/* Sets the coarseness of the pictures that have a time, in a plan that is not yet prepared, by
 * planning and timing copies of it. The whole plot gets the sum of those times. */
bool time_budget_meet(struct plan *plan, struct plan_maker maker, struct diagnostics *diagnostics);

#endif
