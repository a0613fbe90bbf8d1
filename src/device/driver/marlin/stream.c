#include "device/driver/marlin/stream.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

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

/* The ledger is kept one line behind, since news of a hit switch is too. */
static void retire(struct marlin *marlin)
{
    const double *steps_per_mm = marlin->driver.machine->steps_per_mm;
    marlin->queue.sent_count = 1;
    gcode_queue_retire(&marlin->queue);
    marlin->answer_count++;
    if (marlin->planner_blocks > 0) {
        ledger_bound(&marlin->driver.ledger, marlin->accepted_ticket, marlin->planner_blocks,
                     2 * SMALLEST_MOVE_STEPS / lesser(steps_per_mm[0], steps_per_mm[1]));
    }
    marlin->accepted_ticket = gcode_queue_accepted(&marlin->queue);
}

static bool take_answer(struct marlin *marlin, struct diagnostics *diagnostics)
{
    marlin->number += marlin->is_numbering;
    marlin->resend_count = 0;
    marlin->queue.sent_count = 0;
    if (!marlin_checks_take_ok(marlin, diagnostics)) {
        return false;
    }
    if (marlin->checks.errand.steps == 0) {
        retire(marlin);
    }
    return true;
}

static bool take_ok(struct marlin *marlin, const char *line, struct diagnostics *diagnostics)
{
    double free_blocks = 0;
    if (marlin_read_value(line, " P", &free_blocks) &&
        free_blocks >= (double)marlin->planner_blocks) {
        marlin->planner_blocks = (size_t)free_blocks + 1;
    }
    marlin->driver.is_held = false;
    return marlin->is_recovering || marlin->queue.sent_count == 0 ||
           take_answer(marlin, diagnostics);
}

/* If such a line is garbled, Marlin asks for one by its old numbers. */
static bool is_renumbering(const struct marlin *marlin)
{
    return marlin->queue.lines.count > 0 &&
           text_starts_with(marlin->queue.lines.items->text, "M110");
}

static bool take_resend(struct marlin *marlin, double wanted, struct diagnostics *diagnostics)
{
    struct gcode_queue *queue = &marlin->queue;
    marlin->is_recovering = true;
    if (wanted == marlin->number + 1.0 && queue->sent_count > 0 && !is_renumbering(marlin)) {
        /* The command arrived and its "ok" did not. Waits and queries are repeated, to be sure. */
        const unsigned step = marlin_current_step(&marlin->checks.errand);
        if (step == STEP_MAKE_UP || (step == STEP_LINE && !queue->lines.items[0].drains)) {
            return take_answer(marlin, diagnostics);
        }
        marlin->number++;
    } else if (wanted != marlin->number && !is_renumbering(marlin)) {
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
    if (marlin_read_value(line, "Last Line:", &last)) {
        return take_resend(marlin, last + 1, diagnostics);
    }
    if (line[0] != '!' && strstr(line, "halted") == NULL && strstr(line, "stopped") == NULL) {
        marlin_checks_abandon(marlin);
        return FAIL_DEVICE(diagnostics, "the controller reports an error: %s",
                           line + strlen("Error:"));
    }
    (void)FAIL_DEVICE(diagnostics, "the controller has halted, and needs a restart: %s",
                      line + strcspn(line, ":") + (strchr(line, ':') != NULL));
    return give_up(marlin, true);
}

/* Marlin knows these only if it is built with an alternative to them. */
static bool states_the_only_mode(const char *text)
{
    static const char *const codes[] = {"G17", "G21", "G40", "G49", "G54", "G94"};
    for (size_t index = 0; index < COUNT_OF(codes); index++) {
        if (strcmp(text, codes[index]) == 0) {
            return true;
        }
    }
    return false;
}

/* Marlin says "ok" to such a line too, and would carry on. A query is simply asked again. */
static bool take_unknown_command(struct marlin *marlin, struct diagnostics *diagnostics)
{
    const struct queued_line *line = marlin->queue.lines.items;
    const unsigned step = marlin_current_step(&marlin->checks.errand);
    if (marlin->queue.sent_count == 0 || (!marlin->is_surveyed && !line->drains) ||
        step == STEP_LIMITS || step == STEP_POSITION ||
        (step == STEP_LINE && states_the_only_mode(line->text))) {
        return true;
    }
    diagnostics_record(diagnostics, FAILURE_DEVICE, line->origin,
                       "the controller refused \"%s\": its firmware does not have this command%s",
                       marlin_checks_command(marlin, diagnostics),
                       text_starts_with(line->text, "G38")
                           ? "; to probe, Marlin must be built with G38_PROBE_TARGET"
                           : "");
    marlin_checks_abandon(marlin);
    return false;
}

static bool is_start(const char *line)
{
    const size_t length = strlen(line);
    return length >= strlen("start") && strcmp(line + length - strlen("start"), "start") == 0 &&
           !text_starts_with(line, "echo:");
}

/* Idle chatter and temperature reports say nothing about the line. */
static bool is_chatter(const char *line)
{
    return strcmp(line, "wait") == 0 || strstr(line, "T:") == line + strspn(line, " ");
}

static void take_line_number(struct marlin *marlin, const char *line)
{
    double last = 0;
    if (marlin_read_value(line, "Last Line:", &last)) {
        marlin->number = (uint32_t)greater(last, 0) + 1;
        marlin->refusal_count++;
    }
}

static bool take_line(struct marlin *marlin, const char *line, struct diagnostics *diagnostics)
{
    double wanted = 0;
    if (!marlin->is_surveyed && strstr(line, "endstops hit") != NULL) {
        marlin->driver.has_lost_position = true;
    } else if (is_start(line)) {
        marlin->start_count++;
        if (marlin->is_connected) {
            (void)FAIL_DEVICE(diagnostics, "the controller restarted; check its power supply");
            return give_up(marlin, true);
        }
        marlin->number = 1;
    } else if (marlin_read_report(&marlin->reports, line)) {
        return true;
    } else if (!marlin->is_connected) {
        take_line_number(marlin, line);
    } else if (text_starts_with(line, "ok")) {
        return take_ok(marlin, line, diagnostics);
    } else if (marlin_read_value(line, "Resend:", &wanted)) {
        return take_resend(marlin, wanted, diagnostics);
    } else if (text_starts_with(line, "Error:") || text_starts_with(line, "!!")) {
        return take_error(marlin, line, diagnostics);
    } else if (strstr(line, "Unknown command") != NULL) {
        return take_unknown_command(marlin, diagnostics);
    } else if (strstr(line, "busy: paused") != NULL) {
        marlin->driver.is_held = true;
        marlin->sent_s = now_s(marlin);
    } else if (strstr(line, "busy:") == NULL) {
        return marlin_checks_take_remark(marlin, line, diagnostics);
    }
    return true;
}

static bool send_text(struct marlin *marlin, const char *text, struct diagnostics *diagnostics)
{
    marlin->sent_s = marlin->heard_s = now_s(marlin);
    return link_send_text(marlin->driver.link, text, diagnostics);
}

static bool send_command(struct marlin *marlin, const char *text, struct diagnostics *diagnostics)
{
    char framed[2 * QUEUED_LINE_CAPACITY];
    if (!marlin->is_numbering) {
        (void)snprintf(framed, sizeof framed, "%s\n", text);
    } else if (marlin_frame(framed, marlin->number, text) > LONGEST_FRAME) {
        (void)FAIL_AT(diagnostics, marlin->queue.lines.items->origin,
                      "the line \"%.40s...\" is too long for Marlin", text);
        marlin_checks_abandon(marlin);
        return false;
    }
    return send_text(marlin, framed, diagnostics);
}

static bool transmit(struct marlin *marlin, struct diagnostics *diagnostics)
{
    if (marlin->is_recovering && ++marlin->resend_count > MOST_RESENDS) {
        (void)FAIL_DEVICE(diagnostics,
                          "lines keep arriving garbled; check the cable and baud rate");
        return give_up(marlin, false);
    }
    marlin->is_recovering = marlin->has_probed = false;
    const char *command = marlin_checks_command(marlin, diagnostics);
    if (command == NULL || !send_command(marlin, command, diagnostics)) {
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
    char framed[2 * QUEUED_LINE_CAPACITY];
    (void)marlin_frame(framed, marlin->number + 2, "M105");
    return send_text(marlin, framed, diagnostics);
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
        if (is_chatter(line)) {
            continue;
        }
        marlin->heard_s = now_s(marlin);
        if (!take_line(marlin, line, diagnostics)) {
            return false;
        }
    }
    return check_deadlines(marlin, diagnostics);
}
