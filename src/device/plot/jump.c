#include "device/plot/jump.h"

#include "motion/move.h"
#include "motion/ticks.h"

/* No pen is pressed this much further down than its profile says. */
#define PEN_PRESSURE_MM 1.0

enum {
    /* Step by step, a diagonal staircase would measure too long. */
    CHORD_TICKS = 32
};

/* Looks for the item in which the plot's time, or its drawn length, passes `wanted`. */
struct search {
    const struct plot_source *source;
    bool is_by_length;
    double wanted;
    struct plot_place stop; /* pen changes count up to here */
    double drawn_mm;        /* before the current item */
    double place_drawn_mm;  /* before jump.place */
    bool is_found;
    struct jump jump;
};

static double ticks_length_mm(const struct plot_item *item, const struct machine *machine)
{
    const struct motor_frame frame = motor_frame_of(machine);
    const struct step_event *steps = item->steps;
    struct motor_position motors = steps->motors;
    double length_mm = 0;
    for (size_t done = 0; done < steps->tick_count; done += CHORD_TICKS) {
        const size_t left = steps->tick_count - done;
        const struct position from_mm = motor_frame_position(&frame, motors);
        motors_advance(&motors, steps->ticks + done, left < CHORD_TICKS ? left : CHORD_TICKS);
        length_mm += position_distance(from_mm, motor_frame_position(&frame, motors));
    }
    return length_mm;
}

static double drawn_length_mm(const struct plot_item *item, const struct machine *machine)
{
    if (item->text != NULL || item->action.kind != ACTION_DRAW) {
        return item->drawn_mm;
    }
    return item->steps != NULL           ? ticks_length_mm(item, machine)
           : item->action.move_count > 0 ? move_length(item->action.moves)
                                         : 0;
}

/* Only a job says that it mills. Of anything else, the spindle or the depth has to tell. */
static bool cuts_stock(const struct plot_source *source, const struct plot_item *item)
{
    const struct machine *machine = source->machine;
    const struct pen_lift *pen = &machine->pen;
    const struct layer *layer = item->action.layer;
    const double depth_mm =
        (pen->down - item->action.position_mm.z) * (pen->up > pen->down ? 1 : -1);
    return pen->lift == LIFT_Z &&
           (source->uses_spindle || machine->spindle.max_rpm > 0 || depth_mm > PEN_PRESSURE_MM ||
            (layer != NULL && cut_is_milling(&layer->settings.cut)));
}

/* Several lines of text may share the place before the first of them, and none can be split. */
static void close_in(struct search *search, const struct plot_item *item, double drawn_mm)
{
    const struct action *action = &item->action;
    struct jump *jump = &search->jump;
    if (item->from.item != jump->place.item) {
        jump->place = item->from;
        jump->time_s = action->start_s;
        jump->line = item->origin.line;
        search->place_drawn_mm = search->drawn_mm;
    }
    const double before = search->is_by_length ? search->drawn_mm : action->start_s;
    const double size = search->is_by_length ? drawn_mm : action->duration_s;
    search->is_found = before + size > search->wanted;
    if (search->is_found && item->text == NULL && action->kind == ACTION_DRAW && size > 0) {
        jump->place.fraction = clamp((search->wanted - before) / size, 0, 1);
        jump->time_s += jump->place.fraction * action->duration_s;
        search->place_drawn_mm += jump->place.fraction * drawn_mm;
    }
}

static bool look_at(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct search *search = user;
    const struct action *action = &item->action;
    const double drawn_mm =
        search->is_by_length ? drawn_length_mm(item, search->source->machine) : 0;
    if (!search->is_found && item->from.item <= search->stop.item) {
        close_in(search, item, drawn_mm);
    }
    /* At a pen change itself, the user may or may not have made it. */
    const bool is_crossed = search->is_by_length
                                ? search->is_found && item->from.item <= search->stop.item
                                : !search->is_found;
    search->jump.crosses_pen_change |=
        is_crossed && action->kind == ACTION_PAUSE && action->pause == PAUSE_PEN_CHANGE;
    search->jump.crosses_sheet_change |=
        is_crossed && action->kind == ACTION_PAUSE && action->pause == PAUSE_SHEET;
    search->jump.cuts_stock |= cuts_stock(search->source, item);
    if (item->from.item < search->stop.item) {
        search->drawn_mm += drawn_mm;
    } else if (item->from.item == search->stop.item && item->text == NULL) {
        search->drawn_mm += drawn_mm * search->stop.fraction;
    }
    return true;
}

static bool run_search(struct search *search, struct diagnostics *diagnostics)
{
    return search->source->run(search->source, 0, (struct item_sink){look_at, search}, diagnostics);
}

bool jump_to_time(const struct plot_source *source, double time_s, struct jump *jump,
                  struct diagnostics *diagnostics)
{
    struct search search = {.source = source, .wanted = time_s, .stop = {UINT64_MAX, 0}};
    const bool is_done = run_search(&search, diagnostics);
    *jump = search.jump;
    return is_done;
}

bool jump_back(const struct plot_source *source, struct plot_place from, double length_mm,
               struct jump *jump, struct diagnostics *diagnostics)
{
    struct search whole = {
        .source = source, .is_by_length = true, .wanted = HUGE_VAL, .stop = from};
    struct search search = whole;
    if (!run_search(&whole, diagnostics)) {
        return false;
    }
    /* Below 0 it is passed by the very first item, so that dots before any line are drawn too. */
    search.wanted = whole.drawn_mm - length_mm;
    const bool is_done = run_search(&search, diagnostics);
    *jump = search.jump;
    jump->rewound_mm = whole.drawn_mm - search.place_drawn_mm;
    return is_done;
}
