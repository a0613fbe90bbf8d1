/* Fitting a layer's cut to the machine. */
#ifndef TOOLPATH_CUT_SETTLE_H
#define TOOLPATH_CUT_SETTLE_H

#include "model/plan.h"

/* Refuses what the machine cannot do, and fills in what the job leaves to it. Knives and lasers
 * get the speed and pen height with which they are run as pens. The error has no place. */
bool cut_settle(struct layer *layer, const struct machine *machine,
                struct diagnostics *diagnostics);

#endif
