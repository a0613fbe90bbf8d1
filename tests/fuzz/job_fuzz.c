/* The job reader, and the encodings and YAML under it. Run it in a folder of small files to
 * import. */
#include "input/job/job_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    if (!source_copy(&source, "job.yaml", data, size, &diagnostics)) {
        return 0;
    }
    struct job job = JOB_DEFAULTS;
    const bool is_read = job_file_read(&source, &(struct import_options){0}, &job, &diagnostics);
    if (is_read != (diagnostics.failure == FAILURE_NONE) || (!is_read && !diagnostics.has_place)) {
        abort();
    }
    const struct box bounds = is_read ? drawing_bounds(&job.drawing) : (struct box){0};
    if (!point_is_finite(bounds.min) || !point_is_finite(bounds.max)) {
        abort();
    }
    job_free(&job);
    source_free(&source);
    return 0;
}
