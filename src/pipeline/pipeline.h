/* From a request to a plan. Nothing here keeps any state, so plans can be made side by side, also
 * on several threads from one job and one profile. Each result is to be freed also on failure. */
#ifndef PIPELINE_PIPELINE_H
#define PIPELINE_PIPELINE_H

#include "pipeline/request.h"

/* Reads a YAML job, or a drawing: SVG, DXF, G-code or HP-GL. The source's bytes are used up. */
bool pipeline_read_job(const struct request *request, struct source *source, struct job *job,
                       struct diagnostics *diagnostics);

/* Loads the profile that the request names, or else the job, or else the default. `job` may be
 * NULL. */
bool pipeline_read_machine(const struct request *request, const struct job *job,
                           struct machine *machine, struct diagnostics *diagnostics);

/* The job must have been read with the same `import` options. */
bool pipeline_plan(const struct request *request, const struct job *job,
                   const struct machine *machine, struct plan *plan,
                   struct diagnostics *diagnostics);

/* All three, for a job that is planned only once. That takes half the memory, since the source is
 * freed once it is read and the drawing need not be copied. */
bool pipeline_run(const struct request *request, struct source *source, struct plan *plan,
                  struct diagnostics *diagnostics);

#endif
