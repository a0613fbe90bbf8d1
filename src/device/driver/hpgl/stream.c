#include "device/driver/hpgl/stream.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"

#define MARK "OE;OS;OA;"
#define POLL_INTERVAL_S 0.05
#define HEARTBEAT_S 1.0
#define LONGEST_SILENCE_S 10.0
#define LONGEST_STALL_S 20.0 /* beyond the planned time: changing pens, or a slow label */
#define POSITION_SLACK_UNITS 3.0

enum {
    /* A lone number is an error's if it is this small, because this much of the buffer stays free.
     */
    HIGHEST_ERROR = 8,
    RESERVED_BYTES = 16,
    HIGHEST_STATUS = 63,
    STATUS_INITIALIZED = 8,
    MOST_REPLY_NUMBERS = 4
};

static double now_s(const struct hpgl *hpgl)
{
    return link_now_s(hpgl->driver.link);
}

static bool follow_effect(const struct hpgl_effect *effect, void *user)
{
    struct hpgl *hpgl = user;
    if (effect->kind == HPGL_SELECT || effect->kind == HPGL_UNCHARTED) {
        hpgl->knows_position = false;
    } else if (effect->kind == HPGL_MOVE) {
        hpgl->knows_position = !effect->state->is_scaled && !hpgl->is_rotated &&
                               (hpgl->knows_position || effect->is_absolute);
    }
    hpgl->is_rotated |=
        strcmp(effect->instruction, "RO") == 0 || strcmp(effect->instruction, "IW") == 0;
    return true;
}

bool hpgl_add(struct hpgl *hpgl, const char *text, size_t length, struct diagnostics *diagnostics)
{
    const size_t breaks = hpgl->driver.machine->hpgl.line_breaks ? 1 : 0;
    if (!ARRAY_RESERVE(&hpgl->outbox, hpgl->outbox.count + length + breaks)) {
        return FAIL_MEMORY(diagnostics);
    }
    for (size_t index = 0; index < length + breaks; index++) {
        const char byte = (char)(index < length ? text[index] : '\n');
        hpgl->outbox.items[hpgl->outbox.count++] = byte;
        (void)hpgl_interpret(&hpgl->state, byte, (struct hpgl_sink){follow_effect, hpgl});
    }
    hpgl->unmarked_bytes += length + breaks;
    return true;
}

bool hpgl_add_mark(struct hpgl *hpgl, uint64_t ticket, struct diagnostics *diagnostics)
{
    if (hpgl->marks.count == 0) {
        hpgl->heard_s = hpgl->progress_s = now_s(hpgl);
    }
    if (!hpgl_add(hpgl, MARK, strlen(MARK), diagnostics)) {
        return false;
    }
    const struct hpgl_mark mark = {ticket, hpgl->unmarked_bytes, hpgl->state.is_initialized,
                                   hpgl->knows_position, hpgl->state.position};
    hpgl->state.is_initialized = false;
    hpgl->marked_bytes += mark.bytes;
    hpgl->unmarked_bytes = 0;
    hpgl->unmarked_s = 0;
    return ARRAY_PUSH(&hpgl->marks, mark) || FAIL_MEMORY(diagnostics);
}

void hpgl_forget(struct hpgl *hpgl)
{
    hpgl->outbox.count = hpgl->marks.count = 0;
    hpgl->marked_bytes = hpgl->unmarked_bytes = 0;
    hpgl->unmarked_s = 0;
    hpgl->knows_position = hpgl->is_rotated = false;
    hpgl->awaits_status = false;
    hpgl->state.is_initialized = true;
    hpgl->state.scanner = (struct hpgl_scanner){0};
}

static bool distrust_stream(struct hpgl *hpgl)
{
    ledger_cancel_from(&hpgl->driver.ledger, 1);
    return false;
}

static bool take_error(struct hpgl *hpgl, int error, struct diagnostics *diagnostics)
{
    static const char *const texts[HIGHEST_ERROR + 1] = {
        [1] = "it does not know an instruction",
        [2] = "an instruction has the wrong number of parameters",
        [3] = "a parameter is out of range",
        [5] = "it does not have a character set",
        [6] = "a position has overflowed",
        [8] = "the paper is not gripped",
    };
    hpgl->awaits_status = error == 0;
    hpgl->status_count = 0;
    hpgl->status_bits = HIGHEST_STATUS;
    if (error == 0) {
        return true;
    }
    (void)distrust_stream(hpgl);
    return hpgl->is_stopping ||
           FAIL_DEVICE(diagnostics, "the plotter reports an error: %s (error %d)",
                       texts[error] != NULL ? texts[error] : "see its manual", error);
}

/* The buffer is asked about again if the answer may have been taken for a status. */
static bool take_status(struct hpgl *hpgl)
{
    const bool shows_start = hpgl->awaits_status && hpgl->status_count > 0 &&
                             (hpgl->status_bits & STATUS_INITIALIZED) != 0;
    if (hpgl->awaits_status && hpgl->status_count > 1) {
        hpgl->awaits_free_bytes = false;
        hpgl->free_bytes = 0;
    }
    hpgl->awaits_status = false;
    return shows_start;
}

/* A restart loses the buffer and the pen, but later moves still arrive at the right places. */
static bool take_position(struct hpgl *hpgl, struct point position, struct diagnostics *diagnostics)
{
    const bool shows_start = take_status(hpgl);
    if (hpgl->marks.count == 0) {
        hpgl->position = hpgl->driver.only_looks ? position : hpgl->position;
        return true;
    }
    const struct hpgl_mark mark = hpgl->marks.items[0];
    hpgl->marks.count--;
    memmove(hpgl->marks.items, hpgl->marks.items + 1, hpgl->marks.count * sizeof mark);
    hpgl->marked_bytes -= mark.bytes;
    hpgl->position = position;
    hpgl->progress_s = now_s(hpgl);
    hpgl->driver.is_held = false;
    if (mark.has_position && point_distance(position, mark.position) > POSITION_SLACK_UNITS) {
        (void)FAIL_DEVICE(diagnostics,
                          "the plotter is at %.0f,%.0f instead of %.0f,%.0f: it has restarted or "
                          "lost data, or its paper is smaller than the profile's",
                          position.x, position.y, mark.position.x, mark.position.y);
        return distrust_stream(hpgl);
    }
    if (shows_start && !mark.follows_start) {
        (void)FAIL_DEVICE(diagnostics, "the plotter has restarted, and lost what it had been sent");
        return distrust_stream(hpgl);
    }
    ledger_complete(&hpgl->driver.ledger, mark.ticket);
    return true;
}

/* Replies are told apart by how many numbers they hold. */
static bool take_line(struct hpgl *hpgl, const char *line, struct diagnostics *diagnostics)
{
    double numbers[MOST_REPLY_NUMBERS];
    size_t count = 0;
    if (hpgl->awaits_model && strchr(line, ',') == NULL) {
        (void)snprintf(hpgl->model, sizeof hpgl->model, "%.*s", HPGL_MODEL_CAPACITY - 1, line);
        hpgl->awaits_model = false;
        return true;
    }
    for (; *line != '\0'; line += strspn(line, ", ")) {
        line = count < MOST_REPLY_NUMBERS ? number_parse(line + strspn(line, " "), &numbers[count])
                                          : NULL;
        if (line == NULL || fabs(numbers[count++]) > INT32_MAX) {
            return true;
        }
    }
    hpgl->heard_s = now_s(hpgl);
    if (count == 1 && hpgl->awaits_status && numbers[0] > HIGHEST_ERROR &&
        numbers[0] <= HIGHEST_STATUS) {
        hpgl->status_count++;
        hpgl->status_bits &= (unsigned)numbers[0];
    } else if (count == 1 && numbers[0] > HIGHEST_ERROR) {
        hpgl->free_bytes = (size_t)numbers[0];
        hpgl->free_bytes_count++;
        hpgl->awaits_free_bytes = false;
    } else if (count == 1 && numbers[0] >= 0) {
        return take_error(hpgl, (int)numbers[0], diagnostics);
    } else if (count == 3) {
        return take_position(hpgl, (struct point){numbers[0], numbers[1]}, diagnostics);
    } else if (count == MOST_REPLY_NUMBERS) {
        hpgl->limits = box_include(box_include(BOX_EMPTY, (struct point){numbers[0], numbers[1]}),
                                   (struct point){numbers[2], numbers[3]});
        hpgl->limits_count++;
    }
    return true;
}

/* The other handshakes are the system's business. */
static size_t sendable_bytes(const struct hpgl *hpgl)
{
    if (hpgl->driver.machine->serial.flow != FLOW_POLL) {
        return hpgl->outbox.count;
    }
    const size_t room = hpgl->awaits_free_bytes || hpgl->free_bytes < RESERVED_BYTES
                            ? 0
                            : hpgl->free_bytes - RESERVED_BYTES;
    return room < hpgl->outbox.count ? room : hpgl->outbox.count;
}

static bool transmit(struct hpgl *hpgl, size_t count, struct diagnostics *diagnostics)
{
    const bool is_sent = link_send(hpgl->driver.link, hpgl->outbox.items, count, diagnostics);
    hpgl->free_bytes -= count < hpgl->free_bytes ? count : hpgl->free_bytes;
    hpgl->outbox.count -= count;
    memmove(hpgl->outbox.items, hpgl->outbox.items + count, hpgl->outbox.count);
    return is_sent;
}

/* Polling also shows that a plotter which is slow, or paused from its panel, is still there. */
static bool poll_buffer(struct hpgl *hpgl, struct diagnostics *diagnostics)
{
    const double since_s = now_s(hpgl) - greater(hpgl->polled_s, hpgl->heard_s);
    const bool is_due = hpgl->awaits_free_bytes  ? since_s > LONGEST_SILENCE_S / 3
                        : hpgl->outbox.count > 0 ? now_s(hpgl) >= hpgl->polled_s + POLL_INTERVAL_S
                                                 : hpgl->marks.count > 0 && since_s > HEARTBEAT_S;
    if (!is_due) {
        return true;
    }
    hpgl->polled_s = now_s(hpgl);
    hpgl->awaits_free_bytes = true;
    return link_send_text(hpgl->driver.link, HPGL_ASK_FREE_BYTES, diagnostics);
}

static bool check_deadlines(struct hpgl *hpgl, struct diagnostics *diagnostics)
{
    if (hpgl->marks.count == 0 || now_s(hpgl) < hpgl->progress_s + LONGEST_SILENCE_S) {
        return true;
    }
    const double byte_s = 10.0 / hpgl->driver.machine->serial.baud;
    const double work_s =
        2 * (ledger_open_s(&hpgl->driver.ledger) + byte_s * (double)hpgl->marked_bytes);
    if (now_s(hpgl) > hpgl->heard_s + LONGEST_SILENCE_S + work_s) {
        return FAIL_DEVICE(diagnostics, "the plotter has stopped answering");
    }
    if (now_s(hpgl) < hpgl->progress_s + LONGEST_STALL_S + work_s) {
        return true;
    }
    /* While connecting or stopping, nobody would be told of a hold. */
    hpgl->driver.is_held = !hpgl->is_stopping && hpgl->free_bytes < hpgl->buffer_bytes;
    if (hpgl->driver.is_held) {
        return true;
    }
    (void)FAIL_DEVICE(diagnostics, "the plotter is idle with work undone: it has restarted or lost "
                                   "data");
    return distrust_stream(hpgl);
}

bool hpgl_service(struct driver *driver, struct diagnostics *diagnostics)
{
    struct hpgl *hpgl = (struct hpgl *)driver;
    const size_t count = sendable_bytes(hpgl);
    if (count > 0) {
        return transmit(hpgl, count, diagnostics);
    }
    if (!poll_buffer(hpgl, diagnostics) ||
        !driver_wait(driver, now_s(hpgl) + POLL_INTERVAL_S, diagnostics)) {
        return false;
    }
    char line[LINK_LINE_CAPACITY];
    while (link_take_line(driver->link, line)) {
        if (!take_line(hpgl, line, diagnostics)) {
            return false;
        }
    }
    return check_deadlines(hpgl, diagnostics);
}
