/* What is typed after --set and --colors: one assignment a line, over a small job. */
#include <stdlib.h>
#include <string.h>

#include "input/picture/color_list.h"
#include "pipeline/pipeline.h"

#define JOB "layers: [{name: a, shapes: [circle: {center: [20, 20], radius: 5}]}]\n"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool read_with(const struct request *request, struct diagnostics *diagnostics)
{
    struct source source = {0};
    struct job job = {0};
    struct machine machine = {0};
    const bool is_read = source_copy(&source, "job.yaml", JOB, strlen(JOB), diagnostics) &&
                         pipeline_read_job(request, &source, &job, diagnostics) &&
                         pipeline_read_machine(request, NULL, &machine, diagnostics);
    machine_free(&machine);
    job_free(&job);
    source_free(&source);
    return is_read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    if (text == NULL) {
        return 0;
    }
    struct diagnostics diagnostics = {0};
    struct request request = {0};
    (void)color_list_add(text, &request.tone.colors, &(struct diagnostics){0});
    bool is_taken = true;
    char *rest = NULL;
    for (const char *line = strtok_r(text, "\n", &rest); is_taken && line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        is_taken = request_add_override(&request, line, &diagnostics);
    }
    if ((is_taken && read_with(&request, &diagnostics)) != (diagnostics.failure == FAILURE_NONE)) {
        abort();
    }
    request_free(&request);
    free(text);
    return 0;
}
