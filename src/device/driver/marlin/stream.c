#include "device/driver/marlin/stream.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

#define LONGEST_SILENCE_S 6.0 /* three of its "busy" intervals */
#define PROBE_ANSWER_S 3.0
#define LONGEST_BUSY_S 1200.0 /* heating, or levelling the bed */
/* Every piece of a broken line provokes its own request, so they are all heard out. */
#define RECOVERY_QUIET_S 0.1

enum {
    LONGEST_FRAME = 95,
    MOST_RESENDS = 10,
    SMALLEST_MOVE_STEPS = 8 /* smaller ones may be merged into the next */
};

size_t marlin_frame(char framed[2 * QUEUED_LINE_CAPACITY], uint32_t number, const char *text)
{
    const size_t body =
        (size_t)snprintf(framed, (size_t)2 * QUEUED_LINE_CAPACITY, "N%" PRIu32 " %s", number, text);
    unsigned checksum = 0;
    for (size_t index = 0; index < body; index++) {
        checksum ^= (uint8_t)framed[index];
    }
    return body + (size_t)snprintf(framed + body, sizeof "*255\n", "*%u\n", checksum) - 1;
}

static double now_s(const struct marlin *marlin)
{
    return link_now_s(marlin->driver.link);
}

static bool give_up(struct marlin *marlin, bool has_lost_position)
{
    marlin->is_mute = true;
    marlin->driver.has_lost_position |= has_lost_position;
    return false;
}

static bool read_value(const char *line, const char *label, double *value)
{
    const char *found = strstr(line, label);
    if (found == NULL) {
        return false;
    }
    found += strlen(label);
    return number_parse(found + strspn(found, " N"), value) != NULL && fabs(*value) < INT32_MAX;
}

static void retire(struct marlin *marlin)
{
    const double *steps_per_mm = marlin->driver.machine->steps_per_mm;
    gcode_queue_retire(&marlin->queue);
    marlin->number++;
    marlin->resend_count = 0;
    if (marlin->planner_blocks > 0) {
        ledger_bound(&marlin->driver.ledger, gcode_queue_accepted(&marlin->queue),
                     marlin->planner_blocks,
                     2 * SMALLEST_MOVE_STEPS / lesser(steps_per_mm[0], steps_per_mm[1]));
    }
}

static void take_ok(struct marlin *marlin, const char *line)
{
    double free_blocks = 0;
    if (read_value(line, " P", &free_blocks) && free_blocks >= (double)marlin->planner_blocks) {
        marlin->planner_blocks = (size_t)free_blocks + 1;
    }
    marlin->driver.is_held = false;
    if (!marlin->is_recovering && marlin->queue.sent_count > 0) {
        retire(marlin);
    }
}

static bool take_resend(struct marlin *marlin, double wanted, struct diagnostics *diagnostics)
{
    struct gcode_queue *queue = &marlin->queue;
    marlin->is_recovering = true;
    if (wanted == marlin->number + 1.0 && queue->sent_count > 0) {
        /* The line arrived and its "ok" did not. A wait is repeated, to be sure of it. */
        if (queue->lines.items[0].drains) {
            marlin->number++;
        } else {
            retire(marlin);
        }
    } else if (wanted != marlin->number) {
        (void)FAIL_DEVICE(diagnostics,
                          "the controller wants line %.0f instead of %" PRIu32
                          ", so it has restarted; check its power supply",
                          wanted, marlin->number);
        return give_up(marlin, true);
    }
    queue->sent_count = 0;
    return true;
}

static bool take_error(struct marlin *marlin, const char *line, struct diagnostics *diagnostics)
{
    double last = 0;
    if (read_value(line, "Last Line:", &last)) {
        return take_resend(marlin, last + 1, diagnostics);
    }
    if (line[0] != '!' && strstr(line, "halted") == NULL && strstr(line, "stopped") == NULL) {
        return FAIL_DEVICE(diagnostics, "the controller reports an error: %s",
                           line + strlen("Error:"));
    }
    (void)FAIL_DEVICE(diagnostics, "the controller has halted, and needs a restart: %s",
                      line + strcspn(line, ":") + (strchr(line, ':') != NULL));
    return give_up(marlin, true);
}

/* Marlin says "ok" to such a line too, and would carry on. */
static bool take_unknown_command(struct marlin *marlin, struct diagnostics *diagnostics)
{
    if (marlin->queue.sent_count == 0) {
        return true;
    }
    struct queued_line *line = marlin->queue.lines.items;
    line->drains = false;
    if (line->ticket != 0) {
        ledger_cancel_from(&marlin->driver.ledger, line->ticket);
    }
    diagnostics_record(diagnostics, FAILURE_DEVICE, line->origin,
                       "the controller refused \"%s\": its firmware does not have this command",
                       line->text);
    return false;
}

static bool take_line(struct marlin *marlin, const char *line, struct diagnostics *diagnostics)
{
    struct position position_mm;
    double wanted = 0;
    const size_t length = strlen(line);
    if (text_starts_with(line, "X:") && read_value(line, "X:", &position_mm.xy.x) &&
        read_value(line, "Y:", &position_mm.xy.y) && read_value(line, "Z:", &position_mm.z)) {
        marlin->driver.position_mm = position_mm;
        marlin->position_count++;
    } else if (length >= strlen("start") && strcmp(line + length - strlen("start"), "start") == 0 &&
               !text_starts_with(line, "echo:")) {
        marlin->start_count++;
        if (marlin->is_connected) {
            (void)FAIL_DEVICE(diagnostics, "the controller restarted; check its power supply");
            return give_up(marlin, true);
        }
    } else if (!marlin->is_connected) {
        return true;
    } else if (text_starts_with(line, "ok")) {
        take_ok(marlin, line);
    } else if (read_value(line, "Resend:", &wanted)) {
        return take_resend(marlin, wanted, diagnostics);
    } else if (text_starts_with(line, "Error:") || text_starts_with(line, "!!")) {
        return take_error(marlin, line, diagnostics);
    } else if (strstr(line, "Unknown command") != NULL) {
        return take_unknown_command(marlin, diagnostics);
    } else if (strstr(line, "busy: paused") != NULL) {
        marlin->driver.is_held = true;
        marlin->sent_s = now_s(marlin);
    }
    return true;
}

static bool send_frame(struct marlin *marlin, uint32_t number, const struct queued_line *line,
                       struct diagnostics *diagnostics)
{
    char framed[2 * QUEUED_LINE_CAPACITY];
    if (marlin_frame(framed, number, line->text) > LONGEST_FRAME) {
        return FAIL_AT(diagnostics, line->origin, "the line \"%.40s...\" is too long for Marlin",
                       line->text);
    }
    marlin->sent_s = marlin->heard_s = now_s(marlin);
    return link_send_text(marlin->driver.link, framed, diagnostics);
}

static bool transmit(struct marlin *marlin, struct diagnostics *diagnostics)
{
    if (marlin->is_recovering && ++marlin->resend_count > MOST_RESENDS) {
        (void)FAIL_DEVICE(diagnostics,
                          "lines keep arriving garbled; check the cable and baud rate");
        return give_up(marlin, false);
    }
    marlin->is_recovering = marlin->has_probed = false;
    if (!send_frame(marlin, marlin->number, marlin->queue.lines.items, diagnostics)) {
        return false;
    }
    marlin->queue.sent_count = 1;
    return true;
}

/* When a line goes unanswered, one with a wrong number makes Marlin say which it wants next.
 * Repeating the line would not do: recent versions ignore a repeat in silence. */
static bool check_deadlines(struct marlin *marlin, struct diagnostics *diagnostics)
{
    const struct machine *machine = marlin->driver.machine;
    const double silent_s = now_s(marlin) - marlin->heard_s;
    if (marlin->queue.sent_count == 0 || now_s(marlin) < marlin->sent_s + PROBE_ANSWER_S) {
        return true;
    }
    const struct queued_line *line = marlin->queue.lines.items;
    /* Firmware can be built without "busy", so the work in hand is allowed for. */
    const double work_s = line->wait_s + 2 * ledger_open_s(&marlin->driver.ledger) +
                          point_length(machine->travel_mm) / machine->move.speed_mm_s;
    if (marlin->has_probed || now_s(marlin) > marlin->sent_s + work_s + LONGEST_BUSY_S) {
        (void)FAIL_DEVICE(diagnostics, "the controller has stopped answering");
        return give_up(marlin, false);
    }
    if (silent_s < LONGEST_SILENCE_S + work_s) {
        return true;
    }
    marlin->has_probed = true;
    return send_frame(marlin, marlin->number + 2, &(struct queued_line){.text = "M105"},
                      diagnostics);
}

bool marlin_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct marlin *marlin = (struct marlin *)driver;
    const bool is_quiet =
        !marlin->is_recovering || now_s(marlin) >= marlin->heard_s + RECOVERY_QUIET_S;
    if (marlin->queue.sent_count == 0 && marlin->queue.lines.count > 0 && is_quiet) {
        return transmit(marlin, diagnostics);
    }
    if (!driver_wait(driver, HUGE_VAL, diagnostics)) {
        return false;
    }
    char line[LINK_LINE_CAPACITY];
    while (link_take_line(driver->link, line)) {
        /* Idle chatter and temperature reports say nothing about the line. */
        if (strcmp(line, "wait") != 0 && strstr(line, "T:") == NULL) {
            marlin->heard_s = now_s(marlin);
        }
        if (!take_line(marlin, line, diagnostics)) {
            return false;
        }
    }
    return check_deadlines(marlin, diagnostics);
}
