/* Makes a request of the shared options. */
#ifndef CLI_JOB_OPTIONS_H
#define CLI_JOB_OPTIONS_H

#include "cli/shared_options.h"
#include "pipeline/files.h"
#include "pipeline/pipeline.h"

/* A bad value is a usage error. Free the request also on failure. */
bool request_from_arguments(const struct arguments *arguments, struct request *request,
                            struct diagnostics *diagnostics);

/* For a file that is not planned, and is "run" or "sent": any of `job_options` that it cannot take
 * is a usage error. */
bool refuse_job_options(const struct arguments *arguments, const struct program_file *file,
                        const char *participle, struct diagnostics *diagnostics);

/* Loads the profile that --machine names, or the default one. */
bool load_machine(const struct arguments *arguments, struct machine *machine,
                  struct diagnostics *diagnostics);

/* Plans the job that the first operand names. Free the plan also on failure. */
bool load_plan(const struct arguments *arguments, bool is_for_export, struct plan *plan,
               struct diagnostics *diagnostics);

#endif
