#include "device/driver/grbl/stream.h"

#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "motion/controller_axes.h"

#define QUERY_INTERVAL_S 0.2
#define LONGEST_SILENCE_S 5.0
/* Without an answer or any motion. Some firmware waits for its spindle for many seconds. */
#define LONGEST_STALL_S 20.0

enum {
    RECEIVE_BUFFER_BYTES = 127, /* safe on every version */
    /* A block leaves the planner when it has been cut into step segments, this many ahead. */
    SEGMENT_BUFFER_BLOCKS = 6
};

static double step_mm(const struct grbl *grbl)
{
    double steps_per_mm = HUGE_VAL;
    for (size_t axis = 0; axis < 2; axis++) {
        const double stated = grbl->settings.values[GRBL_STEPS_PER_MM + axis];
        steps_per_mm = lesser(steps_per_mm, grbl->driver.machine->steps_per_mm[axis]);
        steps_per_mm = stated > 0 ? lesser(steps_per_mm, stated) : steps_per_mm;
    }
    return 1 / steps_per_mm;
}

/* Its own rounding of the ends, its staircase, its chords and the digits of the report. */
double grbl_tolerance_mm(const struct grbl *grbl)
{
    const double report_rounding_mm = 0.005;
    return 2 * step_mm(grbl) + grbl->settings.values[GRBL_ARC_TOLERANCE] + report_rounding_mm;
}

double grbl_unit_mm(const struct grbl *grbl)
{
    return grbl->settings.values[GRBL_REPORT_INCHES] != 0 ? MM_PER_INCH : 1;
}

struct position grbl_position_mm(const struct grbl *grbl, struct position reported)
{
    return position_from_controller(grbl->driver.machine,
                                    position_scale(reported, grbl_unit_mm(grbl)));
}

static bool lose_position(struct grbl *grbl, struct diagnostics *diagnostics)
{
    grbl->driver.has_lost_position = true;
    ledger_cancel_from(&grbl->driver.ledger, 1);
    return link_send_text(grbl->driver.link, GRBL_HOLD, diagnostics);
}

static bool take_report(struct grbl *grbl, struct diagnostics *diagnostics)
{
    struct driver *driver = &grbl->driver;
    const struct grbl_report *report = &grbl->report;
    const struct position before_mm = driver->position_mm;
    driver->offset_mm = grbl_position_mm(grbl, report->offset);
    driver->position_mm = grbl_position_mm(grbl, report->position);
    if (report->has_machine_position) {
        driver->position_mm = position_subtract(driver->position_mm, driver->offset_mm);
    }
    grbl->report_count++;
    grbl->awaits_report = false;
    driver->is_held = report->state == GRBL_HELD;
    /* Nobody is told of a hold that keeps only the driver's own lines waiting. */
    const bool waits_for_user = driver->is_held && !ledger_is_empty(&driver->ledger);
    if (waits_for_user || position_distance(before_mm, driver->position_mm) > 0) {
        grbl->progress_s = link_now_s(driver->link);
    }
    const bool was_locked = driver->is_locked;
    driver->is_locked = report->state == GRBL_ALARM || report->state == GRBL_SLEEP;
    if (!driver->is_locked) {
        /* The line that is being read may be an arc that has already begun. */
        ledger_locate(&driver->ledger, gcode_queue_accepted(&grbl->queue) + 1, driver->position_mm,
                      grbl_tolerance_mm(grbl));
    } else if (!was_locked && grbl->phase == GRBL_STREAMING && !ledger_is_empty(&driver->ledger)) {
        (void)FAIL_DEVICE(diagnostics, "the controller has locked itself with an alarm");
        (void)lose_position(grbl, diagnostics);
        return false;
    }
    return true;
}

static void take_ok(struct grbl *grbl)
{
    if (grbl->queue.sent_count == 0) {
        return;
    }
    grbl->unanswered_bytes -= grbl->queue.lines.items[0].length + 1;
    grbl->work_system = grbl->queue.lines.items[0].work_system;
    grbl->progress_s = link_now_s(grbl->driver.link);
    if (grbl->queue.lines.items[0].is_homing) {
        grbl->awaits_report = false;
    }
    gcode_queue_retire(&grbl->queue);
    if (grbl->planner_blocks > 0) {
        ledger_bound(&grbl->driver.ledger, gcode_queue_accepted(&grbl->queue),
                     grbl->planner_blocks + SEGMENT_BUFFER_BLOCKS, 2 * step_mm(grbl));
    }
}

/* An error stops nothing, and the lines behind the refused one would draw from the wrong place. */
static bool take_error(struct grbl *grbl, const char *code, struct diagnostics *diagnostics)
{
    if (grbl->queue.sent_count == 0) {
        return true;
    }
    const struct queued_line line = grbl->queue.lines.items[0];
    if (line.ticket != 0 && !grbl->has_rejected) {
        grbl->has_rejected = true;
        ledger_cancel_from(&grbl->driver.ledger, line.ticket);
    }
    grbl->queue.lines.items[0].drains = false;
    take_ok(grbl);
    if (grbl->phase != GRBL_STREAMING || grbl->forgives) {
        return true;
    }
    const bool is_numbered = code[0] >= '0' && code[0] <= '9';
    diagnostics_record(diagnostics, FAILURE_DEVICE, line.origin,
                       "the controller refused \"%s\": %s (error%s%s)", line.text,
                       grbl_error_text(code), is_numbered ? ":" : "", is_numbered ? code : "");
    if (line.ticket != 0) {
        (void)link_send_text(grbl->driver.link, GRBL_HOLD, diagnostics);
    }
    return false;
}

/* FluidNC's greeting can be edited, but the chip's boot message cannot. Noise from the restart
 * may come first on the line. */
static bool is_greeting(const char *line)
{
    return line[0] != '[' && line[0] != '$' &&
           (strstr(line, "Grbl") != NULL || text_starts_with(line, "rst:0x"));
}

/* FluidNC explains its errors, and what is wrong with its configuration. Resets are not the user's
 * business. */
static bool is_complaint(const struct grbl *grbl, const char *line)
{
    return (text_starts_with(line, "[MSG:ERR: ") || text_starts_with(line, "[MSG:WARN: ")) &&
           strstr(line, "Reset to continue") == NULL && !grbl->forgives;
}

/* It comes before any motion, so no step is lost. */
static bool is_alarm_of_closed_probe(const struct grbl *grbl, const char *line)
{
    return grbl->is_probing &&
           (strcmp(line, "ALARM:4") == 0 || strcmp(line, "ALARM: Probe fail") == 0);
}

static bool take_line(struct grbl *grbl, const char *line, struct diagnostics *diagnostics)
{
    if (strcmp(line, "ok") == 0) {
        take_ok(grbl);
    } else if (grbl_read_report(line, &grbl->report)) {
        return take_report(grbl, diagnostics);
    } else if (text_starts_with(line, "error:")) {
        return take_error(grbl, line + strlen("error:"), diagnostics);
    } else if (is_alarm_of_closed_probe(grbl, line)) {
        grbl->has_refused_probe = true;
    } else if (text_starts_with(line, "ALARM:") && grbl->phase != GRBL_CONNECTING) {
        const char *code = line + strlen("ALARM:");
        (void)FAIL_DEVICE(diagnostics, "the controller stopped with an alarm: %s (%s)",
                          grbl_alarm_text(code), code[0] != ' ' ? line : "ALARM");
        (void)lose_position(grbl, diagnostics);
        return false;
    } else if (is_greeting(line)) {
        grbl->greeting_count++;
        grbl_read_answer(line, &grbl->answers);
        if (grbl->report_count > 0 && !grbl->awaits_greeting) {
            (void)FAIL_DEVICE(diagnostics, GRBL_RESTARTED);
            (void)lose_position(grbl, diagnostics);
            return false;
        }
    } else if (is_complaint(grbl, line)) {
        const char *words = strchr(line, ' ') + 1;
        warn_at(diagnostics, NO_PLACE, "the controller says: %.*s", (int)strcspn(words, "]"),
                words);
    } else if (grbl->is_asking) {
        grbl_read_answer(line, &grbl->answers);
        grbl_read_setting(line, &grbl->settings);
    }
    return true;
}

static bool may_transmit(const struct grbl *grbl)
{
    const struct gcode_queue *queue = &grbl->queue;
    if (queue->sent_count == queue->lines.count || grbl->phase == GRBL_STOPPING) {
        return false;
    }
    const struct queued_line *next = &queue->lines.items[queue->sent_count];
    return queue->sent_count == 0 ||
           (!next->goes_alone && !queue->lines.items[0].goes_alone &&
            grbl->unanswered_bytes + next->length + 1 <= RECEIVE_BUFFER_BYTES);
}

static bool transmit(struct grbl *grbl, struct diagnostics *diagnostics)
{
    struct gcode_queue *queue = &grbl->queue;
    while (may_transmit(grbl)) {
        if (queue->sent_count == 0) {
            grbl->progress_s = link_now_s(grbl->driver.link);
        }
        const struct queued_line *line = &queue->lines.items[queue->sent_count++];
        char bytes[QUEUED_LINE_CAPACITY];
        memcpy(bytes, line->text, line->length);
        bytes[line->length] = '\n';
        grbl->unanswered_bytes += line->length + 1;
        if (!link_send(grbl->driver.link, bytes, line->length + 1, diagnostics)) {
            return false;
        }
    }
    return true;
}

static bool query(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const double now_s = link_now_s(grbl->driver.link);
    if (!grbl->awaits_report) {
        grbl->awaits_report = true;
        grbl->asked_s = now_s;
    }
    grbl->query_s = now_s + QUERY_INTERVAL_S;
    return link_send_text(grbl->driver.link, GRBL_QUERY, diagnostics);
}

static bool check_deadlines(const struct grbl *grbl, struct diagnostics *diagnostics)
{
    const double now_s = link_now_s(grbl->driver.link);
    const struct queued_line *oldest = grbl->queue.sent_count > 0 ? grbl->queue.lines.items : NULL;
    const bool is_homing = oldest != NULL && oldest->is_homing && grbl->phase == GRBL_STREAMING;
    if (grbl->awaits_report && !is_homing && now_s > grbl->asked_s + LONGEST_SILENCE_S) {
        return FAIL_DEVICE(diagnostics, "the controller has stopped answering");
    }
    if (oldest != NULL && now_s > grbl->progress_s + oldest->wait_s + LONGEST_STALL_S) {
        return FAIL_DEVICE(diagnostics,
                           "the controller is at rest but has not answered \"%s\"; noise on the "
                           "cable may have garbled a line",
                           oldest->text);
    }
    return true;
}

bool grbl_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct grbl *grbl = (struct grbl *)driver;
    if (may_transmit(grbl)) {
        return transmit(grbl, diagnostics);
    }
    if ((link_now_s(driver->link) >= grbl->query_s && !query(grbl, diagnostics)) ||
        !driver_wait(driver, grbl->query_s, diagnostics)) {
        return false;
    }
    char line[LINK_LINE_CAPACITY];
    while (link_take_line(driver->link, line)) {
        if (!take_line(grbl, line, diagnostics)) {
            return false;
        }
    }
    return check_deadlines(grbl, diagnostics);
}

bool grbl_await_report(struct grbl *grbl, struct diagnostics *diagnostics)
{
    const uint64_t count = grbl->report_count;
    bool is_well = query(grbl, diagnostics);
    while (is_well && grbl->report_count == count) {
        is_well = grbl_service(&grbl->driver, diagnostics);
    }
    return is_well;
}

bool grbl_attend(struct grbl *grbl, double duration_s, const uint64_t *count,
                 struct diagnostics *diagnostics)
{
    grbl->query_s = link_now_s(grbl->driver.link) + duration_s;
    grbl->awaits_report = false;
    return driver_serve(&grbl->driver, duration_s, count, diagnostics);
}

bool grbl_ask(struct grbl *grbl, const char *text, struct diagnostics *diagnostics)
{
    grbl->is_asking = true;
    const bool is_answered = gcode_queue_run(&grbl->queue, text, diagnostics);
    grbl->is_asking = false;
    return is_answered;
}

bool grbl_ask_if_known(struct grbl *grbl, const char *text, struct diagnostics *diagnostics)
{
    grbl->forgives = true;
    const bool is_answered = grbl_ask(grbl, text, diagnostics);
    grbl->forgives = false;
    return is_answered;
}

void grbl_forget(struct grbl *grbl)
{
    gcode_queue_clear(&grbl->queue);
    grbl->unanswered_bytes = 0;
    grbl->awaits_report = false;
    grbl->has_rejected = false;
}
