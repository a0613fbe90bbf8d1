/* Dry runs of jobs and files. The caller frees the run also on failure. */
#ifndef SIM_SIMULATE_H
#define SIM_SIMULATE_H

#include "base/writer.h"
#include "program/file_kind.h"
#include "program/steps/reader.h"
#include "sim/dry_run.h"

/* Runs the prepared job that `run` names. `vcd` gets the signals, and may be NULL. */
bool simulate_plan(struct dry_run *run, struct writer *vcd, struct diagnostics *diagnostics);

/* Runs G-code or HP-GL. What is wrong with its lines or its moves becomes findings,
 * and is no failure. */
bool simulate_file(struct dry_run *run, const struct source *source, enum file_kind kind,
                   struct writer *vcd, struct diagnostics *diagnostics);

/* The run's machine must be the file's, or one that steps_file_check_machine accepts. */
bool simulate_steps(struct dry_run *run, const struct steps_file *file, struct writer *vcd,
                    struct diagnostics *diagnostics);

#endif
