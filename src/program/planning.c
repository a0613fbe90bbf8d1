#include "program/planning.h"

#include "motion/planner.h"
#include "output/hpgl_pacing.h"
#include "program/redraw.h"

struct ending {
    struct action_sink next;
    double earliest_s;
};

static bool hold_end(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    const struct ending *ending = user;
    struct action held = *action;
    if (action->kind == ACTION_END) {
        held.duration_s = greater(action->duration_s, ending->earliest_s - action->start_s);
    }
    return ending->next.accept(&held, ending->next.user, diagnostics);
}

bool program_file_plan(const struct program_file *file, struct action_sink sink,
                       struct diagnostics *diagnostics)
{
    if (program_file_is_redrawn(file)) {
        return program_file_redraw(file, sink, diagnostics);
    }
    /* A plotter cannot finish a file before all of it has come down the serial line. */
    struct ending ending = {sink, hpgl_sending_time_s(file->machine, file->text.length)};
    struct planner *planner = planner_create(
        file->machine, file->kind == FILE_HPGL ? (struct action_sink){hold_end, &ending} : sink,
        diagnostics);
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
