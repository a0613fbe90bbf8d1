#include "device/driver/hpgl/hpgl.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "device/driver/hpgl/profile.h"
#include "device/driver/hpgl/stream.h"
#include "program/hpgl/units.h"

/* Stop below 80 free bytes, with the usual characters. */
#define XON_XOFF_SET_UP "\033.I80;;17:\033.N;19:"

#define ANSWER_S 2.0
#define LONGEST_VECTOR_S 120.0 /* the whole bed at the lowest speed */
#define MARK_INTERVAL_S 0.5
#define LIMITS_SLACK_MM 0.5

enum {
    MARKS_PER_BUFFER = 8,
    CONNECTION_ATTEMPTS = 5
};

/* Sends bytes past the outbox, and serves until their answer has changed a count. */
static bool ask(struct hpgl *hpgl, const char *text, const uint64_t *count, double timeout_s,
                struct diagnostics *diagnostics)
{
    return link_send_text(hpgl->driver.link, text, diagnostics) &&
           driver_serve(&hpgl->driver, timeout_s, count, diagnostics);
}

static bool await_marks(struct hpgl *hpgl, struct diagnostics *diagnostics)
{
    bool is_well = hpgl_add_mark(hpgl, 0, diagnostics);
    while (is_well && hpgl->marks.count > 0) {
        is_well = hpgl_service(&hpgl->driver, diagnostics);
    }
    hpgl->state.position = hpgl->position;
    hpgl->driver.position_mm.xy = hpgl_position_of(hpgl->driver.machine, hpgl->position);
    return is_well;
}

/* The paper is only known once the start code has chosen it. */
static bool check_limits(struct hpgl *hpgl, struct diagnostics *diagnostics)
{
    const struct machine *machine = hpgl->driver.machine;
    hpgl->has_checked_limits = true;
    if (!ask(hpgl, "OH;", &hpgl->limits_count, ANSWER_S, diagnostics)) {
        return false;
    }
    const struct box limits_mm = {hpgl_position_of(machine, hpgl->limits.min),
                                  hpgl_position_of(machine, hpgl->limits.max)};
    if (!box_contains(box_widen(limits_mm, LIMITS_SLACK_MM),
                      (struct box){{0, 0}, machine->travel_mm})) {
        warn_at(diagnostics, NO_PLACE,
                "the plotter reaches from %.0f,%.0f to %.0f,%.0f mm, but the profile from 0,0 to "
                "%.0f,%.0f; check the paper size and hpgl.zero, or the plot may be cropped",
                limits_mm.min.x, limits_mm.min.y, limits_mm.max.x, limits_mm.max.y,
                machine->travel_mm.x, machine->travel_mm.y);
    }
    return true;
}

static bool hpgl_read_position(struct driver *driver, struct diagnostics *diagnostics)
{
    struct hpgl *hpgl = (struct hpgl *)driver;
    return await_marks(hpgl, diagnostics) &&
           (!hpgl->has_started || hpgl->has_checked_limits || check_limits(hpgl, diagnostics));
}

/* The answer to OH comes after every answer to the old stream, and looks like none of them. */
static bool empty_buffer(struct hpgl *hpgl, double timeout_s, struct diagnostics *diagnostics)
{
    const uint64_t before = hpgl->limits_count;
    hpgl_forget(hpgl);
    hpgl->is_stopping = true;
    link_drop_output(hpgl->driver.link);
    if (!ask(hpgl, HPGL_DISCARD_BUFFER ";PU;OH;", &hpgl->limits_count, timeout_s, diagnostics)) {
        return false;
    }
    if (hpgl->limits_count == before) {
        return FAIL_DEVICE(diagnostics, "the plotter has stopped answering");
    }
    hpgl->awaits_free_bytes = false;
    hpgl->free_bytes = 0;
    const bool is_well = await_marks(hpgl, diagnostics);
    hpgl->is_stopping = false;
    return is_well;
}

static bool accept_encoded(const struct gcode_line *line, void *user,
                           struct diagnostics *diagnostics)
{
    return hpgl_add(user, line->text, line->length, diagnostics);
}

static void describe(struct hpgl *hpgl, bool is_idle)
{
    struct controller_facts *facts = &hpgl->driver.facts;
    (void)snprintf(facts->firmware, FACT_CAPACITY, "HP-GL%s%s", hpgl->model[0] != '\0' ? " " : "",
                   hpgl->model);
    (void)snprintf(facts->state, FACT_CAPACITY, "%s",
                   is_idle ? "idle" : "busy, and cannot tell its position");
    (void)snprintf(facts->power, FACT_CAPACITY, "on");
}

/* Queries wait their turn, and would finish half an instruction that an earlier host has left. So
 * they are only put to an empty buffer, from which discarding takes nothing but that half. */
static bool look(struct hpgl *hpgl, struct diagnostics *diagnostics)
{
    const size_t free_bytes = hpgl->free_bytes;
    hpgl->free_bytes = 0;
    if (!ask(hpgl, HPGL_ASK_BUFFER_BYTES, &hpgl->free_bytes_count, ANSWER_S, diagnostics)) {
        return false;
    }
    hpgl->awaits_model = hpgl->free_bytes == free_bytes;
    if (hpgl->awaits_model &&
        !ask(hpgl, HPGL_DISCARD_BUFFER "OI;OA;OH;", &hpgl->limits_count, ANSWER_S, diagnostics)) {
        return false;
    }
    hpgl->driver.position_mm.xy = hpgl_position_of(hpgl->driver.machine, hpgl->position);
    describe(hpgl, hpgl->limits_count > 0);
    return true;
}

static bool hpgl_connect(struct driver *driver, struct diagnostics *diagnostics)
{
    struct hpgl *hpgl = (struct hpgl *)driver;
    const struct machine *machine = driver->machine;
    driver->facts.past = PAST_ABSOLUTE;
    driver->facts.holds_motors = true;
    hpgl->state = hpgl_state_start((struct box){{0, 0}, {INT16_MAX, INT16_MAX}}, false);
    hpgl->is_stopping = true;
    hpgl->encoder = hpgl_encoder_create(
        machine, GCODE_FOR_STREAM, (struct gcode_line_sink){accept_encoded, hpgl}, diagnostics);
    const char *greeting = driver->only_looks ? HPGL_ASK_FREE_BYTES
                           : machine->serial.flow == FLOW_XON_XOFF
                               ? HPGL_DISCARD_BUFFER XON_XOFF_SET_UP HPGL_ASK_FREE_BYTES
                               : HPGL_DISCARD_BUFFER HPGL_ASK_FREE_BYTES;
    bool is_well = hpgl->encoder != NULL;
    for (size_t attempt = 0; is_well && hpgl->free_bytes == 0; attempt++) {
        is_well = (attempt < CONNECTION_ATTEMPTS ||
                   FAIL_DEVICE(diagnostics,
                               "no HP-GL plotter answers at %u baud; check its switches, the "
                               "null-modem cable and the profile's serial.flow",
                               (unsigned)machine->serial.baud)) &&
                  ask(hpgl, greeting, &hpgl->free_bytes_count, ANSWER_S, diagnostics);
    }
    if (driver->only_looks) {
        return is_well && look(hpgl, diagnostics);
    }
    hpgl->buffer_bytes = hpgl->free_bytes;
    describe(hpgl, true);
    return is_well && empty_buffer(hpgl, LONGEST_VECTOR_S, diagnostics);
}

static bool hpgl_sync(struct driver *driver, struct diagnostics *diagnostics)
{
    return hpgl_add_mark((struct hpgl *)driver, ledger_last_ticket(&driver->ledger), diagnostics);
}

/* A mark goes before each change of pen, which takes long, and on both sides of IN, which looks
 * like a restart. Otherwise one that can be checked is
 * preferred, since the loss of another would go unnoticed. */
static bool hpgl_send(struct driver *driver, const struct plot_item *item,
                      struct diagnostics *diagnostics)
{
    struct hpgl *hpgl = (struct hpgl *)driver;
    const struct action_sink encoder = hpgl_encoder_input(hpgl->encoder);
    const enum action_kind kind = item->action.kind;
    const bool changes_pen =
        item->text != NULL ? text_starts_with(item->text, "SP")
                           : kind == ACTION_LAYER || kind == ACTION_PAUSE || kind == ACTION_END;
    const bool initializes = item->text != NULL && text_starts_with(item->text, "IN");
    if ((changes_pen || initializes) && hpgl->unmarked_s > 0 &&
        !hpgl_add_mark(hpgl, ledger_last_ticket(&driver->ledger) - 1, diagnostics)) {
        return false;
    }
    if (item->text != NULL ? !hpgl_add(hpgl, item->text, strlen(item->text), diagnostics)
                           : !encoder.accept(&item->action, encoder.user, diagnostics)) {
        return false;
    }
    hpgl->has_started = true;
    hpgl->unmarked_s += item->action.duration_s;
    const size_t spacing = hpgl->buffer_bytes / MARKS_PER_BUFFER;
    const bool is_due = hpgl->unmarked_bytes >= spacing || hpgl->unmarked_s >= MARK_INTERVAL_S;
    const bool is_overdue = hpgl->unmarked_bytes >= 2 * spacing || hpgl->state.is_initialized;
    return !(is_overdue ||
             (is_due && (hpgl->knows_position || hpgl->state.is_scaled || hpgl->is_rotated))) ||
           hpgl_sync(driver, diagnostics);
}

/* About one buffer's worth is under way, so a stop is not stuck behind the system's own queue. */
static bool hpgl_has_room(const struct driver *driver)
{
    const struct hpgl *hpgl = (const struct hpgl *)driver;
    const size_t reserve = driver->machine->serial.flow == FLOW_NONE ? hpgl->buffer_bytes / 2 : 0;
    return hpgl->outbox.count == 0 &&
           (hpgl->marks.count == 0 ||
            hpgl->marked_bytes + hpgl->unmarked_bytes + reserve < hpgl->buffer_bytes);
}

/* The plotter finishes the line that it is drawing. */
static bool hpgl_brake(struct driver *driver, struct diagnostics *diagnostics)
{
    struct hpgl *hpgl = (struct hpgl *)driver;
    const double unit_mm = 1 / driver->machine->steps_per_mm[0];
    const double timeout_s = 5 * ANSWER_S + 2 * ledger_open_s(&driver->ledger);
    if (!empty_buffer(hpgl, timeout_s, diagnostics)) {
        return false;
    }
    ledger_locate(&driver->ledger, ledger_last_ticket(&driver->ledger), driver->position_mm,
                  driver->machine->tolerance_mm + 2 * unit_mm);
    return true;
}

static void hpgl_release(struct driver *driver)
{
    struct hpgl *hpgl = (struct hpgl *)driver;
    hpgl_encoder_free(hpgl->encoder);
    ARRAY_FREE(&hpgl->outbox);
    ARRAY_FREE(&hpgl->marks);
}

const struct driver_type hpgl_driver = {
    .controller = CONTROLLER_HPGL,
    .size = sizeof(struct hpgl),
    .repeats_start_code = true,
    .connect = hpgl_connect,
    .send = hpgl_send,
    .sync = hpgl_sync,
    .has_room = hpgl_has_room,
    .service = hpgl_service,
    .brake = hpgl_brake,
    .read_position = hpgl_read_position,
    .write_profile = hpgl_write_profile,
    .release = hpgl_release,
};
