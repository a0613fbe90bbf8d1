#include "output/svg.h"
#include "cli/file_commands.h"

static bool write_svg(struct plan *plan, struct writer *writer, struct diagnostics *diagnostics)
{
    return svg_write_plan(plan, writer, diagnostics);
}

static bool run_svg(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    return export_plan_file(arguments, write_svg, diagnostics);
}

static const struct command_option options[] = {OUTPUT_OPTION, FORCE_OPTION, {0}};

const struct command svg_command = {
    .name = "svg",
    .operands = "JOB",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write the prepared drawing as SVG, for other programs",
    .example = "inkstep svg drawing.svg --page a4 --fit -o prepared.svg",
    .options = options,
    .shared = SHARES_JOB,
    .run = run_svg,
};
