/* From a prepared job to its planned actions. */
#ifndef MOTION_PROGRAM_H
#define MOTION_PROGRAM_H

#include "model/job.h"
#include "motion/action.h"

/* Passes the whole plot to `sink`, stroke by stroke: it starts at the origin, lifts the pen before
 * the first move, and ends parked with the pen raised. */
bool program_run(const struct job *job, struct action_sink sink, struct diagnostics *diagnostics);

#endif
