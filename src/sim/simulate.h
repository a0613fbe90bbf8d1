/* Dry runs of jobs and files. The caller frees the run also on failure. */
#ifndef SIM_SIMULATE_H
#define SIM_SIMULATE_H

#include "base/writer.h"
#include "program/file.h"
#include "sim/dry_run.h"

/* Runs the prepared job that `run` names. `vcd` gets the signals, and may be NULL. */
bool simulate_plan(struct dry_run *run, struct writer *vcd, struct diagnostics *diagnostics);

/* Runs a prepared file as it would be plotted. Its machine and its findings become the run's, and
 * these are no failure. */
bool simulate_file(struct dry_run *run, const struct program_file *file, struct writer *vcd,
                   struct diagnostics *diagnostics);

#endif
