#include "device/plot/file_source.h"

#include "device/plot/gcode_source.h"
#include "device/plot/hpgl_source.h"
#include "motion/step_timer.h"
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

struct plot_source plot_source_of_file(const struct program_file *file, bool as_steps)
{
    if (file->kind == FILE_STEPS) {
        return plot_source_of_steps(&file->steps, file->machine);
    }
    if (program_file_is_native(file)) {
        return file->kind == FILE_GCODE ? gcode_source_of(file) : hpgl_source_of(file);
    }
    return (struct plot_source){.run = as_steps ? redraw_as_steps : redraw_as_actions,
                                .pause_messages = file->notes.messages.text.items,
                                .data = file,
                                .machine = file->machine};
}
