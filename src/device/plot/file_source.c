#include "device/plot/file_source.h"

#include "device/plot/gcode_source.h"

struct lookout {
    struct action_sink next;
    bool has_seen_work;
};

static bool look_for_work(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct lookout *lookout = user;
    lookout->has_seen_work |= action->kind == ACTION_TRAVEL || action->kind == ACTION_DRAW ||
                              action->kind == ACTION_PEN_DOWN;
    return lookout->next.accept(action, lookout->next.user, diagnostics);
}

bool program_file_read(const struct program_file *file, struct findings *findings,
                       struct action_sink sink, const uint32_t **line,
                       struct diagnostics *diagnostics)
{
    struct lookout lookout = {.next = sink};
    struct file_plot plot = {.source = &file->text,
                             .machine = file->machine,
                             .findings = findings,
                             .sink = {look_for_work, &lookout},
                             .diagnostics = diagnostics};
    *line = &plot.line;
    const bool is_read = file->kind == FILE_GCODE ? gcode_file_run(&plot) : hpgl_file_run(&plot);
    *line = NULL;
    if (!lookout.has_seen_work) {
        findings_add(findings, FINDING_REJECTED, 0, "the file moves nothing");
    }
    file_plot_free(&plot);
    return is_read;
}

static bool ignore_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)action;
    (void)user;
    (void)diagnostics;
    return true;
}

bool program_file_open(struct program_file *file, bool as_steps, struct plot_source *source,
                       struct diagnostics *diagnostics)
{
    const enum controller controller = file->machine->controller;
    if (!file_decode_program(&file->text, diagnostics)) {
        return false;
    }
    if (file->kind == FILE_GCODE &&
        (controller == CONTROLLER_GRBL || controller == CONTROLLER_MARLIN)) {
        if (!gcode_file_prepare(file, diagnostics)) {
            return false;
        }
        *source = gcode_source_of(file);
        return true;
    }
    *source = file->kind == FILE_HPGL && controller == CONTROLLER_HPGL
                  ? hpgl_source_of(file)
                  : redrawn_source_of(file, as_steps);
    const uint32_t *line = NULL;
    return program_file_read(file, &file->findings, (struct action_sink){ignore_action, NULL},
                             &line, diagnostics);
}

void program_file_free(struct program_file *file)
{
    source_free(&file->text);
    findings_free(&file->findings);
    ARRAY_FREE(&file->notes);
    ARRAY_FREE(&file->instruction_lines);
}
