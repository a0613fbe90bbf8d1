#include "output/hpgl.h"
#include "cli/file_commands.h"

static bool write_hpgl(struct plan *plan, struct writer *writer, struct diagnostics *diagnostics)
{
    hpgl_adapt_plan(plan);
    return hpgl_write_plan(plan, writer, diagnostics);
}

static bool run_hpgl(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    return write_plan_file(arguments, write_hpgl, diagnostics);
}

static const struct command_option options[] = {OUTPUT_OPTION, FORCE_OPTION, {0}};

const struct command hpgl_command = {
    .name = "hpgl",
    .operands = "JOB",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write HP-GL for a pen plotter, or DM/PL for a cutter that takes it",
    .example = "inkstep hpgl drawing.svg -m hp7475a --fit -o drawing.hpgl",
    .options = options,
    .shared = SHARES_JOB,
    .run = run_hpgl,
};
