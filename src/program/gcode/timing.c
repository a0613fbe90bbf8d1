#include "program/gcode/timing.h"

#include "motion/planner.h"
#include "program/gcode/actions.h"

/* The planner passes actions on some calls later, but each once and in order. */
struct timing {
    struct line_notes *notes;
    struct planner *planner;
    const uint32_t *line;
    ARRAY(uint32_t) lines;
    size_t planned_count;
};

static bool note_line(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct timing *timing = user;
    const struct action_sink planner = planner_input(timing->planner);
    return (ARRAY_PUSH(&timing->lines, *timing->line) || FAIL_MEMORY(diagnostics)) &&
           planner.accept(action, planner.user, diagnostics);
}

static bool note_time(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct timing *timing = user;
    const uint32_t line = timing->lines.items[timing->planned_count++];
    struct line_note *note = &timing->notes->lines.items[line];
    note->duration_s += (float)action->duration_s;
    for (size_t index = 0; action->kind == ACTION_DRAW && index < action->move_count; index++) {
        note->drawn_mm += (float)action->moves[index].length_mm;
    }
    return true;
}

bool gcode_time_lines(struct file_plot *plot, struct line_notes *notes)
{
    struct timing timing = {.notes = notes, .line = &plot->line};
    timing.planner =
        planner_create(plot->machine, (struct action_sink){note_time, &timing}, plot->diagnostics);
    plot->sink = (struct action_sink){note_line, &timing};
    const bool is_timed = timing.planner != NULL && gcode_file_run(plot);
    plot->sink = (struct action_sink){0};
    planner_free(timing.planner);
    ARRAY_FREE(&timing.lines);
    return is_timed;
}
