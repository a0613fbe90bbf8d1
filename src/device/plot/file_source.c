#include "device/plot/file_source.h"

#include "device/plot/gcode_source.h"
#include "device/plot/hpgl_source.h"
#include "motion/step_timer.h"
#include "program/planning.h"
#include "program/redraw.h"

static bool redraw_as_actions(const struct plot_source *source, uint64_t resumed,
                              struct item_sink sink, struct diagnostics *diagnostics)
{
    (void)resumed;
    struct item_maker items = {.next = sink, .machine = source->machine};
    return program_file_redraw(source->data, item_maker_action_input(&items), diagnostics);
}

static bool redraw_as_steps(const struct plot_source *source, uint64_t resumed,
                            struct item_sink sink, struct diagnostics *diagnostics)
{
    (void)resumed;
    struct item_maker items = {.next = sink, .machine = source->machine};
    struct step_timer *timer =
        step_timer_create(source->machine, item_maker_step_input(&items), diagnostics);
    const bool is_done =
        timer != NULL && program_file_redraw(source->data, step_timer_input(timer), diagnostics);
    step_timer_free(timer);
    return is_done;
}

static bool add_action_time(const struct action *action, void *user,
                            struct diagnostics *diagnostics)
{
    (void)diagnostics;
    *(double *)user += action->duration_s;
    return true;
}

static bool add_item_time(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    return add_action_time(&item->action, user, diagnostics);
}

struct stretching {
    struct item_sink next;
    double factor;
};

static bool stretch_time(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    const struct stretching *stretching = user;
    struct plot_item stretched = *item;
    stretched.action.start_s *= stretching->factor;
    stretched.action.duration_s *= stretching->factor;
    return stretching->next.accept(&stretched, stretching->next.user, diagnostics);
}

/* Instructions are timed at full speed. They share out the time that a dry run plans for them. */
static bool send_hpgl(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                      struct diagnostics *diagnostics)
{
    const struct plot_source instructions = hpgl_source_of(source->data);
    double planned_s = 0;
    double unplanned_s = 0;
    if (!program_file_plan(source->data, (struct action_sink){add_action_time, &planned_s},
                           diagnostics) ||
        !instructions.run(&instructions, 0, (struct item_sink){add_item_time, &unplanned_s},
                          diagnostics)) {
        return false;
    }
    struct stretching stretching = {sink, unplanned_s > 0 ? planned_s / unplanned_s : 1};
    return instructions.run(&instructions, resumed, (struct item_sink){stretch_time, &stretching},
                            diagnostics);
}

struct plot_source plot_source_of_file(const struct program_file *file, bool as_steps)
{
    if (file->kind == FILE_STEPS) {
        return plot_source_of_steps(&file->steps, file->machine);
    }
    if (program_file_is_native(file) && file->kind == FILE_GCODE) {
        return gcode_source_of(file);
    }
    if (program_file_is_native(file)) {
        struct plot_source source = hpgl_source_of(file);
        source.run = send_hpgl;
        return source;
    }
    return (struct plot_source){.run = as_steps ? redraw_as_steps : redraw_as_actions,
                                .pause_messages = file->notes.messages.text.items,
                                .data = file,
                                .machine = file->machine};
}
