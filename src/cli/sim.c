#include "cli/sim.h"

#include <string.h>

#include "cli/job_options.h"
#include "sim/advice.h"
#include "sim/preview/preview.h"
#include "sim/report/report.h"
#include "sim/simulate.h"

static const struct command_option sim_options[] = {
    {"json", 0, NULL, "report as JSON; several files give an array"},
    {"preview", 0, "FILE", "write a picture: .svg, .png or .html; may be repeated"},
    {"vcd", 0, "FILE", "write the step, direction and pen signals for PulseView or GTKWave"},
    {NULL, 0, NULL, NULL},
};

/* One operand's dry run, and what it refers to. */
struct subject {
    struct program_file file; /* of a job, only its text */
    struct plan plan;
    struct dry_run run;
};

/* The file of the next --preview from *cursor on, or NULL. */
static const char *next_preview(const struct arguments *arguments, size_t *cursor)
{
    while (*cursor < arguments->options.count) {
        const struct given_option *given = &arguments->options.items[(*cursor)++];
        if (strcmp(given->option->name, "preview") == 0) {
            return given->value;
        }
    }
    return NULL;
}

static bool check_outputs(const struct arguments *arguments, enum recording *recording,
                          struct diagnostics *diagnostics)
{
    const char *path = NULL;
    for (size_t cursor = 0; (path = next_preview(arguments, &cursor)) != NULL;) {
        const struct preview_format *format = preview_format_for(path);
        if (format == NULL) {
            return FAIL_AS(
                diagnostics, FAILURE_USAGE,
                "--preview needs a file that ends in .svg, .png or .html, not \"%.200s\"", path);
        }
        *recording = format->recording > *recording ? format->recording : *recording;
    }
    if (arguments->operands.count > 1 &&
        (*recording != RECORD_FIGURES || arguments_has(arguments, "vcd"))) {
        return FAIL_AS(diagnostics, FAILURE_USAGE, "--preview and --vcd take one job at a time");
    }
    return true;
}

static bool write_previews(const struct arguments *arguments, const struct dry_run *run,
                           struct diagnostics *diagnostics)
{
    const char *path = NULL;
    for (size_t cursor = 0; (path = next_preview(arguments, &cursor)) != NULL;) {
        struct writer *writer = writer_open(path, diagnostics);
        if (writer == NULL ||
            !writer_close(writer, preview_format_for(path)->write(run, writer, diagnostics),
                          diagnostics)) {
            return false;
        }
    }
    return true;
}

static bool plan_and_simulate(struct request *request, struct subject *subject, struct writer *vcd,
                              struct diagnostics *diagnostics)
{
    request->measure_savings = true;
    request->findings = &subject->run.findings;
    subject->run.plan = &subject->plan;
    subject->run.machine = &subject->plan.machine;
    return pipeline_run(request, &subject->file.text, &subject->plan, diagnostics) &&
           simulate_plan(&subject->run, vcd, diagnostics) && advise(&subject->run, diagnostics);
}

/* By their names, since standard input can be read only once. */
static bool mixes_jobs_and_files(const struct arguments *arguments)
{
    char nothing[] = "";
    bool has_job = false;
    for (size_t index = 0; index < arguments->operands.count; index++) {
        const struct source named = {.name = arguments->operands.items[index], .bytes = nothing};
        has_job |= file_kind_of(&named) == FILE_JOB;
    }
    return has_job && arguments->operands.count > 1;
}

static bool load_and_simulate(const struct arguments *arguments, struct subject *subject,
                              struct writer *vcd, struct diagnostics *diagnostics)
{
    struct program_file *file = &subject->file;
    struct request request;
    bool is_done = request_from_arguments(arguments, &request, diagnostics);
    file->kind = file_kind_of(&file->text);
    subject->run.name = file->text.name;
    /* Where there are jobs too, the placing is meant for those. */
    if (file->kind != FILE_JOB && mixes_jobs_and_files(arguments)) {
        if (request.wants_drawing || request.page.has_offset) {
            warn_at(diagnostics, (struct place){file->text.name, 0, 0},
                    "the options are taken to be for the jobs, and this file is run as it stands");
        }
        request.wants_drawing = false;
        request.page = (struct page_request){0};
    }
    if (pipeline_plans(&request, file->kind)) {
        is_done = is_done && plan_and_simulate(&request, subject, vcd, diagnostics);
    } else {
        is_done = is_done &&
                  (arguments->operands.count > 1 ||
                   refuse_job_options(arguments, file, "run", diagnostics)) &&
                  pipeline_prepare_file(&request, file, diagnostics) &&
                  simulate_file(&subject->run, file, vcd, diagnostics);
    }
    request_free(&request);
    return is_done;
}

static bool run_subject(const struct arguments *arguments, const char *path,
                        struct subject *subject, struct diagnostics *diagnostics)
{
    const char *vcd_path = arguments_value(arguments, "vcd");
    if (!source_read(&subject->file.text, path, diagnostics)) {
        return false;
    }
    if (vcd_path == NULL) {
        return load_and_simulate(arguments, subject, NULL, diagnostics);
    }
    struct writer *vcd = writer_open(vcd_path, diagnostics);
    return vcd != NULL &&
           writer_close(vcd, load_and_simulate(arguments, subject, vcd, diagnostics), diagnostics);
}

/* `run` is NULL for an operand that has failed with `failure`. */
static bool print_report(const struct arguments *arguments, size_t index, const struct dry_run *run,
                         const char *failure, struct diagnostics *diagnostics)
{
    const size_t count = arguments->operands.count;
    struct writer *output = writer_open(NULL, diagnostics);
    if (output == NULL) {
        return false;
    }
    if (arguments_has(arguments, "json")) {
        writer_text(output, count > 1 && index == 0 ? "[" : "");
        if (run != NULL) {
            report_write_json(run, output);
        } else {
            report_write_json_failure(arguments->operands.items[index], failure, output);
        }
        writer_text(output, count == 1 ? "\n" : index + 1 < count ? ",\n" : "]\n");
    } else if (run != NULL) {
        (count > 1 ? report_write_brief : report_write)(run, output);
    }
    return writer_commit(output, diagnostics);
}

/* False only for a failure that should end the command. */
static bool check_operand(const struct arguments *arguments, size_t index, enum recording recording,
                          size_t *failed_count, struct diagnostics *diagnostics)
{
    struct subject subject = {.run = {.recording = recording}};
    bool done = run_subject(arguments, arguments->operands.items[index], &subject, diagnostics) &&
                write_previews(arguments, &subject.run, diagnostics);
    if (done) {
        *failed_count += !dry_run_passes(&subject.run);
        done = print_report(arguments, index, &subject.run, NULL, diagnostics);
    } else if (arguments->operands.count > 1 && diagnostics->failure == FAILURE_INPUT) {
        const struct diagnostics failure = *diagnostics;
        ++*failed_count;
        print_failure(&failure);
        diagnostics_clear(diagnostics);
        done = print_report(arguments, index, NULL, failure.message, diagnostics);
    }
    dry_run_free(&subject.run);
    program_file_free(&subject.file);
    plan_free(&subject.plan);
    return done;
}

static bool run_sim(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    const size_t count = arguments->operands.count;
    enum recording recording = RECORD_FIGURES;
    size_t failed_count = 0;
    bool done = check_outputs(arguments, &recording, diagnostics);
    for (size_t index = 0; done && index < count; index++) {
        done = check_operand(arguments, index, recording, &failed_count, diagnostics);
    }
    if (!done || failed_count == 0) {
        return done;
    }
    return count == 1 ? FAIL(diagnostics, "the dry run failed; the report says why")
                      : FAIL(diagnostics, "%zu of %zu dry runs failed", failed_count, count);
}

const struct command sim_command = {
    .name = "sim",
    .operands = "JOB|FILE...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "dry-run a job, or a G-code, HP-GL or .steps file",
    .example = "inkstep sim drawing.svg --preview drawing.html",
    .options = sim_options,
    .shared = SHARES_JOB,
    .run = run_sim,
};
