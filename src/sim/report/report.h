/* A dry run in words and in JSON. */
#ifndef SIM_REPORT_REPORT_H
#define SIM_REPORT_REPORT_H

#include "base/writer.h"
#include "sim/dry_run.h"

/* Whether every expectation holds and no finding is a failure. */
bool dry_run_passes(const struct dry_run *run);

void report_write(const struct dry_run *run, struct writer *writer);

/* One line for the run, then its expectations and findings: for checking many at once. */
void report_write_brief(const struct dry_run *run, struct writer *writer);

/* Only the findings, one a line. */
void report_write_findings(const struct dry_run *run, struct writer *writer);

/* One object, without a final line end. */
void report_write_json(const struct dry_run *run, struct writer *writer);

/* The object for a file that could not be run. */
void report_write_json_failure(const char *name, const char *message, struct writer *writer);

#endif
