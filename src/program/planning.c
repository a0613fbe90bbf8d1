#include "program/planning.h"

#include "motion/planner.h"
#include "program/redraw.h"

bool program_file_plan(const struct program_file *file, struct action_sink sink,
                       struct diagnostics *diagnostics)
{
    if (program_file_is_redrawn(file)) {
        return program_file_redraw(file, sink, diagnostics);
    }
    struct planner *planner = planner_create(file->machine, sink, diagnostics);
    if (planner == NULL) {
        return false;
    }
    struct findings known = {0};
    struct file_plot plot = {
        .findings = &known, .sink = planner_input(planner), .diagnostics = diagnostics};
    const bool done = program_file_run(file, &plot);
    findings_free(&known);
    planner_free(planner);
    return done;
}
