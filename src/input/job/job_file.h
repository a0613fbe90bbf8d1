/* YAML jobs. */
#ifndef INPUT_JOB_JOB_FILE_H
#define INPUT_JOB_JOB_FILE_H

#include "input/import.h"
#include "model/job.h"

/* Reads raw bytes into a job that starts as JOB_DEFAULTS, and which the caller frees also on
 * failure. It sets machine_reference but does not load the machine. What `overrides` sets (not
 * zero) takes the place of each import's own option. */
bool job_file_read(struct source *source, const struct import_options *overrides, struct job *job,
                   struct diagnostics *diagnostics);

#endif
