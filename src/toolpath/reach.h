/* Refusing a job that the machine cannot do, before any output or motion. */
#ifndef TOOLPATH_REACH_H
#define TOOLPATH_REACH_H

#include "model/plan.h"

/* A ten-hour pen plot has about 10^8. */
#define TOTAL_STEP_LIMIT 1e10

bool check_speeds(const struct plan *plan, struct diagnostics *diagnostics);

/* These take a drawing in machine coordinates. */

/* The error gives the excess on each side, and options that would mend it. Ink that is within the
 * travel but off the page gets a warning. */
bool check_travel(const struct plan *plan, struct diagnostics *diagnostics);

/* From the safe height to the deepest cut. Where Z zero lies in the travel is not known here. */
bool check_z_travel(const struct plan *plan, struct diagnostics *diagnostics);

bool check_total_steps(const struct plan *plan, struct diagnostics *diagnostics);

#endif
