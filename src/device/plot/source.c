#include "device/plot/source.h"

#include <string.h>

#include "base/checksum.h"
#include "input/machine/machine_keys.h"
#include "motion/move.h"
#include "motion/step_timer.h"
#include "motion/ticks.h"
#include "output/hpgl_pacing.h"

#define MICROSECOND_S 1e-6

static bool pass(struct plot_item *item, uint64_t *count, struct item_sink next,
                 struct diagnostics *diagnostics)
{
    item->from.item = *count;
    /* The end is never passed, so that a plot resumed there still parks. */
    item->to.item = item->action.kind == ACTION_END ? *count : ++*count;
    return next.accept(item, next.user, diagnostics);
}

static bool split_action(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct item_maker *items = user;
    struct plot_item item = {.action = *action};
    item.action.path = (struct path){0};
    if (action->move_count == 0) {
        return pass(&item, &items->count, items->next, diagnostics);
    }
    item.action.move_count = 1;
    for (size_t index = 0; index < action->move_count; index++) {
        const struct move *move = &action->moves[index];
        item.action.moves = move;
        item.action.position_mm = move->start_mm;
        item.action.wait_s = index + 1 == action->move_count ? action->wait_s : 0;
        item.action.duration_s = move->profile.duration_s + item.action.wait_s;
        if (!pass(&item, &items->count, items->next, diagnostics)) {
            return false;
        }
        item.action.start_s += item.action.duration_s;
    }
    return true;
}

struct action_sink item_maker_action_input(struct item_maker *items)
{
    return (struct action_sink){split_action, items};
}

static bool run_actions(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                        struct diagnostics *diagnostics)
{
    (void)resumed;
    struct item_maker items = {.next = sink};
    return program_run_paced(source->data, item_maker_action_input(&items), diagnostics);
}

static enum action_kind kind_of_steps(const struct step_event *event)
{
    switch (event->kind) {
    case STEP_START:
        return ACTION_START;
    case STEP_TICKS:
        return event->pen_down ? ACTION_DRAW : ACTION_TRAVEL;
    case STEP_PEN:
        return event->pen_down ? ACTION_PEN_DOWN : ACTION_PEN_UP;
    case STEP_LAYER:
        return ACTION_LAYER;
    case STEP_PAUSE:
        return ACTION_PAUSE;
    case STEP_SPINDLE:
        return ACTION_SPINDLE;
    default:
        return ACTION_END;
    }
}

static bool describe_steps(const struct step_event *event, void *user,
                           struct diagnostics *diagnostics)
{
    struct item_maker *items = user;
    const struct pen_lift *pen = &items->machine->pen;
    const struct motor_frame frame = motor_frame_of(items->machine);
    const bool has_ticks = event->kind == STEP_TICKS && event->tick_count > 0;
    const uint64_t start_us = has_ticks ? event->tick_times_us[0] : event->time_us;
    const uint64_t end_us = has_ticks ? event->tick_times_us[event->tick_count - 1] : start_us;
    struct plot_item item = {
        .action = {.kind = kind_of_steps(event),
                   .position_mm = motor_frame_position(&frame, event->motors),
                   .level = event->level,
                   .pause = event->pause,
                   .layer = event->layer,
                   .start_s = (double)start_us * MICROSECOND_S,
                   .duration_s = (double)(end_us - start_us) * MICROSECOND_S},
        .steps = event,
    };
    if (event->kind == STEP_PEN) {
        item.action.wait_s = event->pen_down ? pen->down_delay_s : pen->up_delay_s;
    }
    return pass(&item, &items->count, items->next, diagnostics);
}

struct step_sink item_maker_step_input(struct item_maker *items)
{
    return (struct step_sink){describe_steps, items};
}

static bool run_steps(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                      struct diagnostics *diagnostics)
{
    (void)resumed;
    struct item_maker items = {.next = sink, .machine = source->machine};
    return step_timer_run_plan(source->data, item_maker_step_input(&items), diagnostics);
}

struct plot_source plot_source_of_plan(const struct plan *plan, bool as_steps)
{
    return (struct plot_source){
        .run = as_steps ? run_steps : run_actions, .data = plan, .machine = &plan->machine};
}

static bool play_steps(const struct plot_source *source, uint64_t resumed, struct item_sink sink,
                       struct diagnostics *diagnostics)
{
    (void)resumed;
    struct item_maker items = {.next = sink, .machine = source->machine};
    return steps_file_play(source->data, item_maker_step_input(&items), diagnostics);
}

struct plot_source plot_source_of_steps(const struct steps_file *file,
                                        const struct machine *machine)
{
    return (struct plot_source){.run = play_steps, .data = file, .machine = machine};
}

/* In thousandths, and the same on every processor. */
static uint64_t add_numbers(uint64_t checksum, const double *values, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        const uint64_t number = (uint64_t)llround(1000 * values[index]);
        const uint8_t bytes[] = {(uint8_t)number, (uint8_t)(number >> 8), (uint8_t)(number >> 16),
                                 (uint8_t)(number >> 24)};
        checksum = checksum_add(checksum, bytes, sizeof bytes);
    }
    return checksum;
}

double higher_z_mm(const struct pen_lift *pen, double first_mm, double second_mm)
{
    return pen->up > pen->down ? greater(first_mm, second_mm) : lesser(first_mm, second_mm);
}

/* Another program's file may assume any height until it gives one. */
static void measure_reach(struct plot_source *source, const struct plot_item *item)
{
    const double deviation_mm = 0.01;
    if (item->action.move_count == 0 || item->is_uncharted) {
        return;
    }
    const struct move_shape shape = move_shape_of(item->action.moves);
    const uint32_t chords = move_shape_chords(&shape, deviation_mm);
    for (uint32_t index = 1; index <= chords; index++) {
        struct position at_mm = move_shape_at(&shape, (double)index / chords).position_mm;
        at_mm.z = shape.start_mm.z != shape.end_mm.z ? shape.end_mm.z : source->safe_z_mm;
        source->reach_mm = reach_add(source->reach_mm, at_mm);
    }
}

static bool measure_item(const struct plot_item *item, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct plot_source *source = user;
    const struct action *action = &item->action;
    const struct move move = action->move_count > 0 ? action->moves[0] : (struct move){0};
    const double values[] = {
        action->kind,     action->level,    action->position_mm.xy.x, action->position_mm.xy.y,
        move.kind,        move.end_mm.xy.x, move.end_mm.xy.y,         move.end_mm.z,
        move.center_mm.x, move.center_mm.y};
    uint64_t checksum = add_numbers(source->job_checksum, values, COUNT_OF(values));
    if (item->text != NULL) {
        checksum = checksum_add(checksum, item->text, strlen(item->text));
    }
    if (item->steps != NULL) {
        checksum = checksum_add(checksum, item->steps->ticks, item->steps->tick_count);
    }
    if (action->kind == ACTION_PEN_UP && !source->is_text) {
        source->safe_z_mm = higher_z_mm(&source->machine->pen, source->safe_z_mm, action->level);
    }
    measure_reach(source, item);
    source->uses_spindle |= action->kind == ACTION_SPINDLE && action->level > 0;
    source->job_checksum = checksum;
    source->duration_s = greater(source->duration_s, action->start_s + action->duration_s);
    return true;
}

/* How the machine is described and connected makes no difference to the plot. */
static bool measure_machine(struct plot_source *source, struct diagnostics *diagnostics)
{
    struct machine machine = *source->machine;
    machine.description = NULL;
    machine.tolerance_mm = 0; /* a job may override it, and it shows in the items */
    machine.serial = (struct serial_settings){0};
    machine.travel_z_mm = 0;
    machine.probe = (struct probe_settings){0};
    struct writer *writer = writer_open_memory(diagnostics);
    if (writer == NULL) {
        return false;
    }
    machine_write(&machine, writer);
    size_t length = 0;
    const char *text = writer_contents(writer, &length);
    source->machine_checksum = checksum_add(CHECKSUM_START, text, length);
    return writer_commit(writer, diagnostics);
}

bool plot_source_measure(struct plot_source *source, struct diagnostics *diagnostics)
{
    source->job_checksum = CHECKSUM_START;
    source->duration_s = 0;
    source->reach_mm = EMPTY_REACH;
    if (!source->is_text) {
        source->safe_z_mm = source->machine->pen.up;
    }
    return measure_machine(source, diagnostics) &&
           source->run(source, 0, (struct item_sink){measure_item, source}, diagnostics);
}

int plot_source_percent(const struct plot_source *source, double done_s)
{
    const double total_s = source->duration_s;
    return total_s > 0 ? (int)clamp(100 * (done_s + MICROSECOND_S) / total_s, 0, 100) : 0;
}

struct position plot_item_position(const struct plot_item *item, const struct machine *machine,
                                   double fraction)
{
    if (item->steps != NULL) {
        struct motor_position motors = item->steps->motors;
        const size_t count = (size_t)(fraction * (double)item->steps->tick_count);
        motors_advance(&motors, item->steps->ticks, count);
        const struct motor_frame frame = motor_frame_of(machine);
        return motor_frame_position(&frame, motors);
    }
    if (item->action.move_count == 0 || fraction == 0) {
        return item->action.position_mm;
    }
    const struct move_shape shape = move_shape_of(item->action.moves);
    return move_shape_at(&shape, fraction).position_mm;
}
