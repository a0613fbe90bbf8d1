#include "device/plot/stop_place.h"

#include "device/position/knowledge.h"
#include "motion/move.h"
#include "motion/ticks.h"

enum {
    /* More than any controller runs on for, once its host has gone. */
    MOST_ITEMS_RUN_ON = 512
};

struct search {
    const struct machine *machine;
    uint64_t first_item;
    struct point at_mm;
    bool is_found;
};

static bool passes_by(const struct search *search, const struct plot_item *item)
{
    const struct machine *machine = search->machine;
    const double step_mm = 1 / lesser(machine->steps_per_mm[0], machine->steps_per_mm[1]);
    const double slack_mm = 4 * step_mm + SAME_POSITION_MM;
    if (item->steps != NULL) {
        const struct motor_frame frame = motor_frame_of(machine);
        struct motor_position motors = item->steps->motors;
        bool is_near = false;
        for (size_t index = 0; !is_near && index < item->steps->tick_count; index++) {
            motors_advance(&motors, item->steps->ticks + index, 1);
            is_near =
                point_distance(motor_frame_position(&frame, motors).xy, search->at_mm) < slack_mm;
        }
        return is_near || point_distance(item->action.position_mm.xy, search->at_mm) < slack_mm;
    }
    if (item->action.move_count == 0) {
        return point_distance(item->action.position_mm.xy, search->at_mm) < slack_mm;
    }
    const struct move_shape shape = move_shape_of(item->action.moves);
    const double fraction =
        move_shape_closest(&shape, (struct position){search->at_mm, shape.start_mm.z}, 0, slack_mm);
    return point_distance(move_shape_at(&shape, fraction).position_mm.xy, search->at_mm) < slack_mm;
}

static bool look_at_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    struct search *search = user;
    search->is_found = item->to.item >= search->first_item && passes_by(search, item);
    return (!search->is_found && item->from.item < search->first_item + MOST_ITEMS_RUN_ON) ||
           FAIL(diagnostics, "the search is over");
}

bool is_where_it_stopped(const struct plot_source *source, const struct journal_record *record,
                         struct point at_mm)
{
    struct diagnostics unheard = {0};
    struct search search = {source->machine, record->place.item, at_mm, false};
    (void)source->run(source, 0, (struct item_sink){look_at_item, &search}, &unheard);
    return search.is_found;
}
