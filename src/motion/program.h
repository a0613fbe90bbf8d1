/* From a prepared job to its planned actions. */
#ifndef MOTION_PROGRAM_H
#define MOTION_PROGRAM_H

#include "model/plan.h"
#include "motion/action.h"

/* Passes the whole plot to `sink`, stroke by stroke: it starts at the origin, lifts the pen before
 * the first move, and ends parked with the pen raised. */
bool program_run(const struct plan *plan, struct action_sink sink, struct diagnostics *diagnostics);

/* The same without speeds and times, for controllers that plan by themselves. */
bool program_run_unplanned(const struct plan *plan, struct action_sink sink,
                           struct diagnostics *diagnostics);

/* The place in the machine's carousel, from 1, that holds a pen. Without a carousel it is 1. */
uint32_t program_pen_slot(const struct machine *machine, uint32_t pen);

#endif
