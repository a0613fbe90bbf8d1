#include "cli/plot_input.h"

#include <stdio.h>
#include <string.h>

#include "base/checksum.h"
#include "cli/job_options.h"
#include "device/driver/driver.h"
#include "sim/simulate.h"

static bool load_plot_job(struct plot_input *input, const struct request *request,
                          struct diagnostics *diagnostics)
{
    struct plan *plan = &input->plan;
    const struct driver_type *type = pipeline_run(request, &input->file.text, plan, diagnostics)
                                         ? driver_type_for(&plan->machine, diagnostics)
                                         : NULL;
    if (type == NULL) {
        return false;
    }
    input->is_machine_named = plan->machine_reference != NULL;
    input->fitted_machine = plan_fitted_machine(plan);
    input->source = plot_source_of_plan(plan, type->takes_steps);
    input->source.machine = &input->fitted_machine;
    return true;
}

static bool judge(const struct program_file *file, bool is_forced, struct diagnostics *diagnostics)
{
    if (file->pen_rule[0] != '\0') {
        (void)fprintf(stderr, "%s: %s.\n", machine_is_router(file->machine) ? "Tool" : "Pen",
                      file->pen_rule);
    }
    /* Whoever has set the zero on the work already would have the file moved twice. */
    if (point_length(file->options.offset_mm) > 0 && machine_is_router(file->machine)) {
        (void)fprintf(stderr,
                      "The file's zero is moved to X %g Y %g from the machine's present zero.\n",
                      file->options.offset_mm.x, file->options.offset_mm.y);
    }
    return findings_judge(&file->findings, file->text.name,
                          is_forced                      ? FILE_FORCED
                          : program_file_is_native(file) ? FILE_SENT
                                                         : FILE_TRANSLATED,
                          diagnostics);
}

static bool load_program(struct plot_input *input, const struct request *request,
                         struct diagnostics *diagnostics)
{
    struct program_file *file = &input->file;
    const struct driver_type *type = pipeline_prepare_file(request, file, diagnostics)
                                         ? driver_type_for(file->machine, diagnostics)
                                         : NULL;
    if (type == NULL) {
        return false;
    }
    if (file->kind == FILE_STEPS && !type->takes_steps) {
        return FAIL(diagnostics, "a %s controller makes its own steps; plot the job instead of %s",
                    controller_name(file->machine->controller), file->text.name);
    }
    input->is_machine_named = request->machine != NULL || file->kind == FILE_STEPS;
    input->source = plot_source_of_file(file, type->takes_steps);
    return judge(file, request->is_forced, diagnostics);
}

static bool load(struct plot_input *input, const struct arguments *arguments,
                 const struct request *request, struct diagnostics *diagnostics)
{
    input->file.kind = file_kind_of(&input->file.text);
    input->has_plan = pipeline_plans(request, input->file.kind);
    if (input->has_plan) {
        return load_plot_job(input, request, diagnostics);
    }
    return refuse_job_options(arguments, &input->file, "sent", diagnostics) &&
           load_program(input, request, diagnostics);
}

/* Stored plots hold this, so it must never change. It is a sum, so that only the order within each
 * option counts. */
static uint64_t checksum_of_options(const struct arguments *arguments)
{
    uint64_t sum = 0;
    for (const struct command_option *option = job_options; option->name != NULL; option++) {
        uint64_t checksum = checksum_add(CHECKSUM_START, option->name, strlen(option->name) + 1);
        for (size_t index = 0; index < arguments->options.count; index++) {
            const struct given_option *given = &arguments->options.items[index];
            if (given->option == option) {
                checksum = checksum_add(checksum, given->value, strlen(given->value) + 1);
                sum += checksum;
            }
        }
    }
    return sum;
}

bool plot_input_read(struct plot_input *input, const struct arguments *arguments,
                     struct diagnostics *diagnostics)
{
    *input = (struct plot_input){0};
    if (!source_read(&input->bytes, arguments->operands.items[0], diagnostics)) {
        return false;
    }
    input->given_checksum = checksum_add(CHECKSUM_START, input->bytes.bytes, input->bytes.length) +
                            checksum_of_options(arguments);
    return true;
}

/* Readers use up their text, and standard input cannot be read again. */
static bool take_bytes(struct plot_input *input, bool keeps_copy, struct diagnostics *diagnostics)
{
    struct source *bytes = &input->bytes;
    if (keeps_copy) {
        return source_copy(&input->file.text, bytes->name, bytes->bytes, bytes->length,
                           diagnostics);
    }
    input->file.text = *bytes;
    *bytes = (struct source){.name = bytes->name};
    return true;
}

bool plot_input_load(struct plot_input *input, const struct arguments *arguments, bool as_version_1,
                     struct diagnostics *diagnostics)
{
    plot_input_forget_plan(input);
    struct request request;
    const bool is_asked = request_from_arguments(arguments, &request, diagnostics);
    request.wants_version_1 = as_version_1;
    const bool is_loaded = is_asked &&
                           take_bytes(input, arguments_has(arguments, "resume"), diagnostics) &&
                           load(input, arguments, &request, diagnostics);
    request_free(&request);
    return is_loaded;
}

bool plot_input_plan(struct plot_input *input, const struct arguments *arguments, bool as_version_1,
                     struct diagnostics *diagnostics)
{
    input->is_planned = plot_input_load(input, arguments, as_version_1, diagnostics) &&
                        plot_source_measure(&input->source, diagnostics);
    return input->is_planned;
}

bool plot_input_find_ink(const struct plot_input *input, struct box *ink_mm,
                         struct diagnostics *diagnostics)
{
    const struct program_file *file = &input->file;
    struct dry_run run = {.name = file->text.name};
    const bool is_found = file->kind != FILE_STEPS || simulate_file(&run, file, NULL, diagnostics);
    *ink_mm = input->has_plan            ? drawing_bounds(&input->plan.drawing)
              : file->kind == FILE_STEPS ? run.figures.bounds_mm
                                         : file->extent.ink_mm;
    dry_run_free(&run);
    return is_found && (!box_is_empty(*ink_mm) ||
                        FAIL_AT(diagnostics, ((struct place){input->bytes.name, 0, 0}),
                                "nothing is drawn, so there is nothing to go round"));
}

void plot_input_forget_plan(struct plot_input *input)
{
    program_file_free(&input->file);
    plan_free(&input->plan);
    input->is_planned = false;
}

void plot_input_free(struct plot_input *input)
{
    plot_input_forget_plan(input);
    store_close(&input->store);
    source_free(&input->bytes);
}
