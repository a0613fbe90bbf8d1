#include "device/driver/gcode_queue.h"

#include <stdio.h>
#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/text.h"

/* A homing cycle is silent, and a large machine seeks its switches slowly. */
#define LONGEST_HOMING_S 180.0

enum {
    POSITION_DECIMALS = 4
};

void gcode_format_axes(char text[QUEUED_LINE_CAPACITY], const char *code, unsigned axes,
                       struct position position_mm)
{
    size_t length = (size_t)snprintf(text, QUEUED_LINE_CAPACITY, "%.32s", code);
    for (int axis = 0; axis < MOTOR_COUNT; axis++) {
        if (axes_have(axes, axis)) {
            text[length++] = ' ';
            text[length++] = "XYZ"[axis];
            length +=
                number_format(text + length, *position_axis(&position_mm, axis), POSITION_DECIMALS);
        }
    }
}

void gcode_format_probe(char text[QUEUED_LINE_CAPACITY], struct probe_move move)
{
    char code[NUMBER_CAPACITY * 2] = "G38.3 F";
    (void)number_format(code + strlen(code), 60 * move.speed_mm_s, 1);
    gcode_format_axes(text, code, move.axes, move.to_mm);
}

/* The controller's own position is checked, so offsets and lines that it reads otherwise count too.
 */
static bool leads_elsewhere(const char *text, const struct gcode_outcome *outcome)
{
    return gcode_leads_elsewhere(text, outcome) || outcome->remark == GCODE_MISREAD ||
           outcome->is_jog || text_starts_with(text, "$H") || gcode_has_word(text, 'G', 10) ||
           gcode_find_word(text, 'G', 38.9, 53) != NULL ||
           gcode_find_word(text, 'G', 92.1, 92.3) != NULL ||
           (outcome->remark != GCODE_NO_REMARK && text[0] != '$' && gcode_named_axes(text) != 0);
}

static void note_sureness(struct gcode_queue *queue, const char *text,
                          const struct gcode_outcome *outcome, uint32_t work_system)
{
    if (leads_elsewhere(text, outcome) || work_system != queue->state.work_system) {
        queue->unsure_axes = AXES_ALL;
        return;
    }
    for (size_t index = 0; index < outcome->effect_count && !queue->state.relative; index++) {
        if (outcome->effects[index].kind == GCODE_MOVE) {
            queue->unsure_axes &= ~gcode_named_axes(text);
        }
    }
}

static void note_effects(struct gcode_queue *queue, struct queued_line *line)
{
    struct gcode_outcome outcome;
    const uint32_t work_system = queue->state.work_system;
    gcode_interpret(&queue->state, line->text, line->length, &outcome);
    note_sureness(queue, line->text, &outcome, work_system);
    for (size_t index = 0; index < outcome.effect_count; index++) {
        const enum gcode_effect_kind kind = outcome.effects[index].kind;
        /* A move on the same line comes after the dwell. */
        line->drains = kind == GCODE_DWELL || kind == GCODE_END;
        line->wait_s += kind == GCODE_DWELL ? outcome.effects[index].value : 0;
        line->is_homing |= kind == GCODE_HOME;
        /* Writing to its lasting memory makes GRBL deaf. */
        line->goes_alone |= kind == GCODE_STORE;
    }
    line->goes_alone |= line->text[0] == '$';
    line->wait_s += line->is_homing ? LONGEST_HOMING_S : 0;
    line->work_system = queue->state.work_system;
}

static bool add_line(struct gcode_queue *queue, const char *text, size_t length, uint64_t ticket,
                     struct place origin, struct diagnostics *diagnostics)
{
    if (!ARRAY_RESERVE(&queue->lines, queue->lines.count + 1)) {
        return FAIL_MEMORY(diagnostics);
    }
    struct queued_line *line = &queue->lines.items[queue->lines.count];
    *line = (struct queued_line){.ticket = ticket, .origin = origin};
    line->length = gcode_strip(text, length, line->text);
    if (line->length >= QUEUED_LINE_CAPACITY) {
        return FAIL_AT(diagnostics, origin, "the line \"%.40s...\" is too long to send",
                       line->text);
    }
    if (line->length > 0) {
        note_effects(queue, line);
        /* A servo acts at once, so it would mark the paper if the travel before it were refused. */
        line->goes_alone |= queue->lowers_servo;
        queue->lowers_servo = false;
        queue->lines.count++;
    }
    return true;
}

bool gcode_queue_add_text(struct gcode_queue *queue, const char *text, uint64_t ticket,
                          struct diagnostics *diagnostics)
{
    return add_line(queue, text, strlen(text), ticket, NO_PLACE, diagnostics);
}

bool gcode_queue_run(struct gcode_queue *queue, const char *text, struct diagnostics *diagnostics)
{
    bool is_well = gcode_queue_add_text(queue, text, 0, diagnostics);
    while (is_well && queue->lines.count > 0) {
        is_well = queue->driver->type->service(queue->driver, diagnostics);
    }
    return is_well;
}

static bool accept_encoded(const struct gcode_line *line, void *user,
                           struct diagnostics *diagnostics)
{
    struct gcode_queue *queue = user;
    return add_line(queue, line->text, line->length, ledger_last_ticket(&queue->driver->ledger),
                    NO_PLACE, diagnostics);
}

bool gcode_queue_open(struct gcode_queue *queue, struct diagnostics *diagnostics)
{
    const struct machine *machine = queue->driver->machine;
    queue->state = gcode_state_for(machine);
    queue->unsure_axes = AXES_ALL;
    queue->encoder = gcode_encoder_create(
        machine, GCODE_FOR_STREAM, (struct gcode_line_sink){accept_encoded, queue}, diagnostics);
    return queue->encoder != NULL;
}

void gcode_queue_free(struct gcode_queue *queue)
{
    if (queue->encoder != NULL) {
        gcode_encoder_free(queue->encoder);
    }
    ARRAY_FREE(&queue->lines);
}

/* GRBL takes settings and homes only at rest, and a dwell waits for that. */
static bool needs_rest(const struct gcode_queue *queue, const char *text)
{
    return text[0] == '$' && to_upper(text[1]) != 'J' && !queue->driver->is_locked;
}

bool gcode_queue_add_item(struct gcode_queue *queue, const struct plot_item *item,
                          struct diagnostics *diagnostics)
{
    if (item->text != NULL) {
        const uint64_t ticket = ledger_last_ticket(&queue->driver->ledger);
        return (!needs_rest(queue, item->text) ||
                gcode_queue_add_text(queue, "G4 P0", ticket, diagnostics)) &&
               add_line(queue, item->text, strlen(item->text), ticket, item->origin, diagnostics);
    }
    queue->lowers_servo =
        item->action.kind == ACTION_PEN_DOWN && queue->driver->machine->pen.lift != LIFT_Z;
    const struct action_sink encoder = gcode_encoder_input(queue->encoder);
    return encoder.accept(&item->action, encoder.user, diagnostics);
}

uint64_t gcode_queue_accepted(const struct gcode_queue *queue)
{
    for (size_t index = 0; index < queue->lines.count; index++) {
        if (queue->lines.items[index].ticket != 0) {
            return queue->lines.items[index].ticket - 1;
        }
    }
    return ledger_last_ticket(&queue->driver->ledger);
}

void gcode_queue_retire(struct gcode_queue *queue)
{
    const bool drains = queue->lines.items[0].drains;
    const uint64_t ticket = queue->lines.items[0].ticket;
    queue->lines.count--;
    queue->sent_count--;
    memmove(queue->lines.items, queue->lines.items + 1,
            queue->lines.count * sizeof queue->lines.items[0]);
    if (drains && ticket != 0) {
        const uint64_t accepted = gcode_queue_accepted(queue);
        ledger_complete(&queue->driver->ledger, accepted < ticket ? accepted : ticket);
    }
}

void gcode_queue_drop_unsent(struct gcode_queue *queue, size_t kept)
{
    for (; queue->lines.count > kept; queue->lines.count--) {
        if (ARRAY_LAST(&queue->lines).ticket != 0) {
            ledger_cancel_from(&queue->driver->ledger, ARRAY_LAST(&queue->lines).ticket);
        }
    }
}

void gcode_queue_clear(struct gcode_queue *queue)
{
    queue->lines.count = 0;
    queue->sent_count = 0;
    queue->unsure_axes = AXES_ALL;
}

bool gcode_queue_check_position(struct gcode_queue *queue, double tolerance_mm,
                                struct diagnostics *diagnostics)
{
    const struct driver *driver = queue->driver;
    struct gcode_state *state = &queue->state;
    struct position planned_mm = position_subtract(state->position_mm, gcode_work_offset(state));
    struct position actual_mm = driver->position_mm;
    /* Z may have coarser steps than X and Y. */
    const double z_tolerance_mm = tolerance_mm + 1 / driver->machine->steps_per_mm[2];
    const unsigned wrong = ((axes_apart(planned_mm, actual_mm, tolerance_mm) & AXES_XY) |
                            (axes_apart(planned_mm, actual_mm, z_tolerance_mm) & AXES_Z)) &
                           ~queue->unsure_axes;
    queue->unsure_axes = 0;
    state->position_mm = position_add(actual_mm, driver->offset_mm);
    state->work_offsets_mm[state->work_system] = driver->facts.stored_offset_mm;
    state->shift_mm = position_subtract(driver->offset_mm, driver->facts.stored_offset_mm);
    const int axis = (wrong & AXES_X) != 0 ? 0 : (wrong & AXES_Y) != 0 ? 1 : 2;
    return wrong == 0 ||
           FAIL_DEVICE(diagnostics, "the controller is at %c %.3f, but was sent to %c %.3f",
                       "XYZ"[axis], *position_axis(&actual_mm, axis), "XYZ"[axis],
                       *position_axis(&planned_mm, axis));
}
