/* YAML jobs. */
#ifndef INPUT_JOB_JOB_FILE_H
#define INPUT_JOB_JOB_FILE_H

#include "input/import.h"
#include "input/yaml/overrides.h"
#include "model/job.h"

/* Reads raw bytes into a job that starts as JOB_DEFAULTS, and which the caller frees also on
 * failure. It sets machine_reference but does not load the machine. What `options` sets (not
 * zero) takes the place of each import's own option. */
bool job_file_read(struct source *source, const struct import_options *options, struct job *job,
                   struct diagnostics *diagnostics);

/* The same, with some of its keys set otherwise. Jobs that it imports keep theirs. */
bool job_file_read_overridden(struct source *source, const struct import_options *options,
                              const struct overrides *overrides, struct job *job,
                              struct diagnostics *diagnostics);

/* Sets keys of a job that is only a drawing, with its name. */
bool job_override(struct job *job, const struct overrides *overrides,
                  struct diagnostics *diagnostics);

#endif
