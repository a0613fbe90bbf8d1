#include <string.h>
#include <unistd.h>

#include "cli/file_commands.h"
#include "output/steps_text.h"
#include "output/steps_writer.h"

static bool write_text(struct plan *plan, struct writer *writer, struct diagnostics *diagnostics)
{
    return steps_text_write_plan(plan, writer, diagnostics);
}

static bool write_file(struct plan *plan, struct writer *writer, struct diagnostics *diagnostics)
{
    return steps_file_write_plan(plan, writer, diagnostics);
}

static bool run_steps(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    if (arguments_has(arguments, "text")) {
        return write_plan_file(arguments, write_text, diagnostics);
    }
    const char *output = arguments_value(arguments, "output");
    if ((output == NULL || strcmp(output, "-") == 0) && isatty(STDOUT_FILENO)) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "a .steps file is not for the terminal; give -o FILE, or --text");
    }
    return write_plan_file(arguments, write_file, diagnostics);
}

static const struct command_option options[] = {
    OUTPUT_OPTION,
    FORCE_OPTION,
    {"text", 0, NULL, "write CSV, with a row for each tick, instead of a .steps file"},
    {0},
};

const struct command steps_command = {
    .name = "steps",
    .operands = "JOB",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write the timed motor steps",
    .example = "inkstep steps job.yaml -o job.steps",
    .options = options,
    .shared = SHARES_JOB,
    .run = run_steps,
};
