/* Loading a machine or a job under the shared options. */
#ifndef CLI_JOB_OPTIONS_H
#define CLI_JOB_OPTIONS_H

#include "base/source.h"
#include "cli/command.h"
#include "model/job.h"

/* Loads the profile that --machine names, or the default one. */
bool load_machine(const struct arguments *arguments, struct machine *machine,
                  struct diagnostics *diagnostics);

/* Reads a YAML job or a drawing, applies the options, loads the machine and prepares the job. The
 * source is freed as soon as it has been read. `job` starts as JOB_DEFAULTS, with measure_savings
 * set if wanted, and the caller frees it also on failure. */
bool load_job_source(const struct arguments *arguments, struct source *source, struct job *job,
                     struct diagnostics *diagnostics);

/* The same from a path. */
bool load_job(const struct arguments *arguments, const char *path, struct job *job,
              struct diagnostics *diagnostics);

#endif
