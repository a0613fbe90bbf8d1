#include "cli/job_options.h"

#include <string.h>

#include "cli/overrides.h"
#include "input/job/job_file.h"
#include "input/machine/machine_file.h"
#include "toolpath/prepare.h"

/* Reports wrong usage before a large file is read, and ahead of any fault in it. */
static bool check_overrides(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct job trial = JOB_DEFAULTS;
    const bool valid = override_job(arguments, &trial, diagnostics);
    job_free(&trial);
    return valid;
}

static bool read_job(const struct arguments *arguments, struct source *source, struct job *job,
                     struct diagnostics *diagnostics)
{
    struct import_options options = {0};
    if (!check_overrides(arguments, diagnostics) ||
        !read_import_options(arguments, &options, diagnostics)) {
        return false;
    }
    if (!import_recognizes(source)) {
        return job_file_read(source, &options, job, diagnostics);
    }
    import_warn_of_unused(&options, import_scale_option(source), (struct place){source->name, 0, 0},
                          diagnostics);
    job->name = strdup(source->name);
    return (job->name != NULL || FAIL_MEMORY(diagnostics)) &&
           import_read(source, &options, &job->drawing, diagnostics);
}

static bool load_named_machine(const char *reference, struct machine *machine,
                               struct diagnostics *diagnostics)
{
    return machine_load(reference != NULL ? reference : DEFAULT_MACHINE, machine, diagnostics);
}

bool load_machine(const struct arguments *arguments, struct machine *machine,
                  struct diagnostics *diagnostics)
{
    return load_named_machine(arguments_value(arguments, "machine"), machine, diagnostics);
}

/* A feed in mm/min without its unit is 60 times too fast, and a machine that is sent steps would
 * try it. The feeds of cuts are checked as they are settled. */
static bool check_speeds(const struct job *job, struct diagnostics *diagnostics)
{
    const struct machine *machine = &job->machine;
    const double fastest_mm_s = greater(machine->move.speed_mm_s, machine->draw.speed_mm_s);
    for (size_t index = 0; index < job->drawing.layers.count; index++) {
        const struct layer *layer = &job->drawing.layers.items[index];
        const double speed_mm_s = layer->settings.speed_mm_s;
        if (layer->settings.cut.operation == CUT_NONE && speed_mm_s > fastest_mm_s) {
            return FAIL_AT(diagnostics, ((struct place){job->name, 0, 0}),
                           "layer \"%.60s\": a speed of %g mm/s is over the %g mm/s of %s; write "
                           "%gmm/min if that was meant, or raise the profile's speeds",
                           layer->name, speed_mm_s, fastest_mm_s, machine->name, speed_mm_s);
        }
    }
    return true;
}

static bool prepare_chosen_layers(const struct arguments *arguments, struct job *job,
                                  struct diagnostics *diagnostics)
{
    struct layer_choice choice = {.merge = arguments_has(arguments, "single-layer")};
    bool done = true;
    for (size_t index = 0; done && index < arguments->options.count; index++) {
        const struct given_option *given = &arguments->options.items[index];
        if (strcmp(given->option->name, "layer") == 0) {
            done = ARRAY_PUSH(&choice.names, given->value) || FAIL_MEMORY(diagnostics);
        }
    }
    done = done && prepare_job(job, &choice, diagnostics);
    ARRAY_FREE(&choice.names);
    return done;
}

bool load_job_source(const struct arguments *arguments, struct source *source, struct job *job,
                     struct diagnostics *diagnostics)
{
    const bool was_read = read_job(arguments, source, job, diagnostics);
    source_free(source);
    if (!was_read || !override_job(arguments, job, diagnostics)) {
        return false;
    }
    if (!load_named_machine(job->machine_reference, &job->machine, diagnostics)) {
        if (!arguments_has(arguments, "machine")) {
            diagnostics_locate(diagnostics, job->machine_place);
        }
        return false;
    }
    if (job->has_version_1_machine) {
        machine_as_version_1(&job->machine);
    }
    if (job->tolerance_mm == 0) {
        job->tolerance_mm = job->machine.tolerance_mm;
    }
    if (arguments_has(arguments, "margin") && !job->page.fit && !job->page.clip) {
        warn_at(diagnostics, (struct place){job->name, 0, 0},
                "--margin does nothing without --fit or --clip; --offset moves the drawing");
    }
    return check_speeds(job, diagnostics) && prepare_chosen_layers(arguments, job, diagnostics);
}

bool load_job(const struct arguments *arguments, const char *path, struct job *job,
              struct diagnostics *diagnostics)
{
    struct source source;
    return source_read(&source, path, diagnostics) &&
           load_job_source(arguments, &source, job, diagnostics);
}
