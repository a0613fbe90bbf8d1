#include "program/file.h"

#include <string.h>

#include "program/gcode/actions.h"
#include "program/gcode/shifting.h"
#include "program/gcode/timing.h"
#include "program/hpgl/actions.h"

/* More than the rounding of shifted words. */
#define SAME_INK_MM 0.01

/* HP-GL has too many ways to give a place for its numbers to be changed. */
bool program_file_is_native(const struct program_file *file)
{
    const enum controller controller = file->machine->controller;
    return file->kind == FILE_GCODE
               ? controller == CONTROLLER_GRBL || controller == CONTROLLER_MARLIN
               : file->kind == FILE_HPGL && controller == CONTROLLER_HPGL &&
                     point_length(file->options.offset_mm) == 0;
}

bool program_file_is_redrawn(const struct program_file *file)
{
    return file->kind != FILE_STEPS && !program_file_is_native(file) &&
           (file->kind != FILE_GCODE || file->machine->controller != CONTROLLER_LINUXCNC);
}

static enum bed_check bed_check_of(const struct program_file *file)
{
    if (file->options.is_drawing) {
        return BED_UNCHECKED;
    }
    return machine_is_router(file->machine) && !program_file_is_redrawn(file) &&
                   !file->options.has_offset
               ? BED_ANYWHERE
               : BED_FROM_CORNER;
}

static bool is_sent_as_gcode(const struct program_file *file)
{
    return file->kind == FILE_GCODE && program_file_is_native(file);
}

static void set_up_plot(const struct program_file *file, struct file_plot *plot)
{
    plot->source = &file->text;
    plot->machine = file->machine;
    plot->options = file->options;
    plot->bed_check = bed_check_of(file);
    if (file->machine->pen.lift == LIFT_Z && !program_file_is_redrawn(file) &&
        !file->options.is_drawing) {
        plot->travel_z_mm = file->machine->travel_z_mm;
    }
    if (is_sent_as_gcode(file)) {
        plot->options.offset_mm = (struct point){0, 0};
        plot->notes = &file->notes;
    }
}

bool program_file_run(const struct program_file *file, struct file_plot *plot)
{
    set_up_plot(file, plot);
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

static bool measure(const struct program_file *file, struct file_extent *extent,
                    struct diagnostics *diagnostics)
{
    struct findings unheard = {0};
    struct file_plot plot = {
        .findings = &unheard, .sink = {ignore_action, NULL}, .diagnostics = diagnostics};
    const bool is_read = program_file_run(file, &plot);
    *extent = plot.extent;
    findings_free(&unheard);
    return is_read;
}

static bool is_ink_moved(const struct file_extent *before, const struct file_extent *after,
                         struct point by_mm)
{
    if (box_is_empty(before->ink_mm) || box_is_empty(after->ink_mm)) {
        return box_is_empty(before->ink_mm) && box_is_empty(after->ink_mm);
    }
    return point_distance(point_add(before->ink_mm.min, by_mm), after->ink_mm.min) < SAME_INK_MM &&
           point_distance(point_add(before->ink_mm.max, by_mm), after->ink_mm.max) < SAME_INK_MM &&
           point_distance(point_add(before->first_ink_mm, by_mm), after->first_ink_mm) <
               SAME_INK_MM &&
           fabs(before->drawn_mm - after->drawn_mm) < SAME_INK_MM * (1 + before->drawn_mm / 1000);
}

/* The changed lines are read again, and must draw the same in the new place. */
static bool shift(struct program_file *file, struct diagnostics *diagnostics)
{
    const struct point offset_mm = file->options.offset_mm;
    struct file_extent before;
    struct file_extent after;
    return point_length(offset_mm) == 0 ||
           (measure(file, &before, diagnostics) &&
            gcode_shift(&file->text, file->machine, offset_mm, diagnostics) &&
            measure(file, &after, diagnostics) &&
            (is_ink_moved(&before, &after, offset_mm) ||
             FAIL_AT(diagnostics, ((struct place){file->text.name, 0, 0}),
                     "--offset cannot move this file, which draws from where the machine stands or "
                     "has homed; make it travel to an X and Y first, or leave the option out and "
                     "set its zero with \"inkstep zero x y\"")));
}

/* Redrawing leaves out moves that are only up or down. */
static bool moves_anything(const struct program_file *file, const struct file_plot *plot)
{
    return program_file_is_redrawn(file) ? !box_is_empty(plot->extent.reach_mm) : plot->has_worked;
}

static void conclude(struct program_file *file, const struct file_plot *plot)
{
    memcpy(file->pen_rule, plot->pen_rule, sizeof file->pen_rule);
    file->extent = plot->extent;
    if (!moves_anything(file, plot)) {
        findings_add(&file->findings, FINDING_REJECTED, 0, "the file moves nothing");
    } else if (plot->bed_check == BED_FROM_CORNER) {
        bed_suggest_offset(file->machine, plot->extent.reach_mm, file->options.offset_mm,
                           &file->findings);
    } else if (file->findings.counts[FINDING_OUTSIDE] == 0) {
        bed_warn_of_zero(file->machine, plot->extent.reach_mm, &file->findings);
    }
}

static bool survey(struct program_file *file, struct diagnostics *diagnostics)
{
    struct file_plot plot = {
        .findings = &file->findings, .sink = {ignore_action, NULL}, .diagnostics = diagnostics};
    set_up_plot(file, &plot);
    const bool is_read = is_sent_as_gcode(file) ? gcode_time_lines(&plot, &file->notes)
                                                : program_file_run(file, &plot);
    if (is_read) {
        conclude(file, &plot);
    }
    file_plot_free(&plot);
    return is_read;
}

/* Cleaning finds those of G-code that is sent. */
static bool find_messages(struct program_file *file, struct diagnostics *diagnostics)
{
    return file->kind != FILE_GCODE || !program_file_is_redrawn(file) ||
           pause_messages_find(&file->notes.messages, &file->text, file->machine, diagnostics);
}

bool program_file_prepare(struct program_file *file, struct diagnostics *diagnostics)
{
    const bool is_prepared = file->kind == FILE_STEPS ||
                             (file_decode_program(&file->text, diagnostics) &&
                              (!is_sent_as_gcode(file) || (gcode_clean(&file->text, file->machine,
                                                                       &file->notes, diagnostics) &&
                                                           shift(file, diagnostics))) &&
                              find_messages(file, diagnostics) && survey(file, diagnostics));
    if (!is_prepared) {
        diagnostics_locate(diagnostics, (struct place){file->text.name, 0, 0});
    }
    return is_prepared;
}

void program_file_free(struct program_file *file)
{
    source_free(&file->text);
    machine_free(&file->profile);
    steps_file_free(&file->steps);
    findings_free(&file->findings);
    ARRAY_FREE(&file->notes.lines);
    ARRAY_FREE(&file->notes.messages.text);
    ARRAY_FREE(&file->instruction_lines);
    *file = (struct program_file){0};
}
