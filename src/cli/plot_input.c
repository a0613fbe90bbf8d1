#include "cli/plot_input.h"

#include "cli/job_options.h"
#include "device/driver/driver.h"

bool plot_input_load(struct plot_input *input, const struct arguments *arguments,
                     struct diagnostics *diagnostics)
{
    *input = (struct plot_input){.job = JOB_DEFAULTS};
    struct job *job = &input->job;
    if (!load_job(arguments, arguments->operands.items[0], job, diagnostics)) {
        return false;
    }
    const struct driver_type *type = driver_type_for(&job->machine, diagnostics);
    if (type == NULL) {
        return false;
    }
    job->machine.tolerance_mm = job->tolerance_mm;
    input->is_machine_named = job->machine_reference != NULL;
    input->source = plot_source_of_job(job, type->takes_steps);
    return true;
}

void plot_input_free(struct plot_input *input)
{
    job_free(&input->job);
}
