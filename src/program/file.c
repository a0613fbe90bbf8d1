#include "program/file.h"

#include "pipeline/pipeline.h"
#include "program/gcode/actions.h"
#include "program/gcode/timing.h"
#include "program/hpgl/actions.h"

static bool load_profile(struct program_file *file, const struct request *request,
                         struct diagnostics *diagnostics)
{
    file->machine = &file->profile;
    return pipeline_read_machine(request, NULL, &file->profile, diagnostics);
}

/* Steps that count from the corner where the controller's numbers rise suit a dry run too. */
static bool suit_steps(struct program_file *file, struct diagnostics *diagnostics)
{
    if (file->use == PROGRAM_FOR_DRY_RUN && file->steps.machine.origin != file->profile.origin) {
        machine_drop_reversal(&file->profile);
    }
    return steps_file_check_machine(&file->steps, &file->profile, diagnostics);
}

bool program_file_open(struct program_file *file, const struct request *request,
                       struct diagnostics *diagnostics)
{
    file->options = (struct program_options){.pen_down = request->import.pen_down};
    if (file->kind != FILE_STEPS) {
        return load_profile(file, request, diagnostics);
    }
    file->machine = &file->steps.machine;
    return steps_file_open(&file->steps, &file->text, diagnostics) &&
           (request->machine == NULL ||
            (load_profile(file, request, diagnostics) && suit_steps(file, diagnostics)));
}

bool program_file_is_native(const struct program_file *file)
{
    const enum controller controller = file->machine->controller;
    return file->kind == FILE_GCODE
               ? controller == CONTROLLER_GRBL || controller == CONTROLLER_MARLIN
               : file->kind == FILE_HPGL && controller == CONTROLLER_HPGL;
}

bool program_file_run(const struct program_file *file, struct file_plot *plot)
{
    plot->source = &file->text;
    plot->machine = file->machine;
    plot->options = file->options;
    const bool is_done = file->kind == FILE_GCODE ? gcode_file_run(plot) : hpgl_file_run(plot);
    file_plot_free(plot);
    return is_done;
}

static bool ignore_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)action;
    (void)user;
    (void)diagnostics;
    return true;
}

static bool prepare_for_plot(struct program_file *file, struct diagnostics *diagnostics)
{
    struct file_plot plot = {.source = &file->text,
                             .machine = file->machine,
                             .findings = &file->findings,
                             .sink = {ignore_action, NULL},
                             .diagnostics = diagnostics,
                             .options = file->options};
    const bool is_read = file->kind == FILE_GCODE && program_file_is_native(file)
                             ? gcode_clean(&file->text, file->machine, &file->notes, diagnostics) &&
                                   gcode_time_lines(&plot, &file->notes)
                             : program_file_run(file, &plot);
    if (is_read && !plot.has_worked) {
        findings_add(&file->findings, FINDING_REJECTED, 0, "the file moves nothing");
    }
    file_plot_free(&plot);
    return is_read;
}

bool program_file_prepare(struct program_file *file, struct diagnostics *diagnostics)
{
    return file->kind == FILE_STEPS ||
           (file_decode_program(&file->text, diagnostics) &&
            (file->use == PROGRAM_FOR_DRY_RUN || prepare_for_plot(file, diagnostics)));
}

void program_file_free(struct program_file *file)
{
    source_free(&file->text);
    machine_free(&file->profile);
    steps_file_free(&file->steps);
    findings_free(&file->findings);
    ARRAY_FREE(&file->notes.lines);
    ARRAY_FREE(&file->instruction_lines);
    *file = (struct program_file){0};
}
