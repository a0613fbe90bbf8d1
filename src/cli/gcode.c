#include "output/gcode.h"
#include "cli/file_commands.h"

static bool write_gcode(struct plan *plan, struct writer *writer, struct diagnostics *diagnostics)
{
    gcode_adapt_plan(plan, diagnostics);
    return gcode_write_plan(plan, writer, diagnostics);
}

static bool run_gcode(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    return write_plan_file(arguments, write_gcode, diagnostics);
}

static const struct command_option options[] = {OUTPUT_OPTION, FORCE_OPTION, {0}};

const struct command gcode_command = {
    .name = "gcode",
    .operands = "JOB",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write G-code for GRBL, Marlin or LinuxCNC",
    .example = "inkstep gcode drawing.svg --page a4 --fit -o drawing.gcode",
    .options = options,
    .shared = SHARES_JOB,
    .run = run_gcode,
};
