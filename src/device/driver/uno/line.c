#include "device/driver/uno/line.h"

#include <string.h>

bool uno_line_send(struct uno_line *line, enum message_kind kind, const uint8_t *body,
                   size_t length, struct diagnostics *diagnostics)
{
    uint8_t message[MESSAGE_CAPACITY_BYTES] = {(uint8_t)kind};
    line->tag = (uint16_t)(((line->tag + 1) & TAG_COUNT_BITS) | line->mark);
    put_16(message + 1, line->tag);
    if (length > 0) {
        memcpy(message + MESSAGE_HEADER_BYTES, body, length);
    }
    uint8_t frame[FRAME_CAPACITY(MESSAGE_CAPACITY_BYTES)];
    const uint8_t size = frame_encode(message, (uint8_t)(MESSAGE_HEADER_BYTES + length), frame);
    line->spoken_s = link_now_s(line->link);
    return link_send(line->link, frame, size, diagnostics);
}

bool uno_line_listen(struct uno_line *line)
{
    bool has_news = false;
    for (size_t index = 0; index < line->link->input_count; index++) {
        const uint8_t length = frame_read(&line->reader, line->link->input[index]);
        const uint8_t *message = line->reader.message;
        /* Every version's status starts with its version. */
        if (length > 1 && message[0] == MESSAGE_STATUS &&
            (length >= 1 + STATUS_BYTES || message[1] != PROTOCOL_VERSION)) {
            line->status = status_decode(message + 1);
            has_news = true;
        }
    }
    link_consume(line->link, line->link->input_count);
    if (has_news) {
        line->has_status = true;
        line->heard_s = link_now_s(line->link);
    }
    return has_news;
}

bool uno_line_has_answer_to(const struct uno_line *line, uint16_t tag)
{
    return line->has_status &&
           ((line->status.tag - tag) & TAG_COUNT_BITS) <= ((line->tag - tag) & TAG_COUNT_BITS);
}

void uno_line_reset(struct uno_line *line)
{
    line->first_sequence = 0;
    line->window_count = 0;
}

static struct sent_records *window_entry(struct uno_line *line, size_t index)
{
    return &line->window[(line->first_sequence + index) % WINDOW_MESSAGES];
}

static bool send_records(struct uno_line *line, struct sent_records *sent,
                         struct diagnostics *diagnostics)
{
    const bool is_sent =
        uno_line_send(line, MESSAGE_RECORDS, sent->body, 1U + sent->length, diagnostics);
    sent->tag = line->tag;
    return is_sent;
}

/* The line keeps order, so a frame that is still wanted after a later one has arrived is lost, and
 * the firmware has ignored all that followed it. No timer is needed to tell. */
static bool resend_lost(struct uno_line *line, struct diagnostics *diagnostics)
{
    const uint8_t confirmed = (uint8_t)(line->status.next_sequence - line->first_sequence);
    if (confirmed > line->window_count) {
        return FAIL_DEVICE(diagnostics, "the controller has taken moves that were not sent from "
                                        "here; is another program using the port?");
    }
    line->first_sequence = line->status.next_sequence;
    line->window_count = (uint8_t)(line->window_count - confirmed);
    if (line->window_count == 0 || !uno_line_has_answer_to(line, window_entry(line, 0)->tag)) {
        return true;
    }
    for (size_t index = 0; index < line->window_count; index++) {
        if (!send_records(line, window_entry(line, index), diagnostics)) {
            return false;
        }
    }
    return true;
}

bool uno_line_feed(struct uno_line *line, struct record_writer *records,
                   struct diagnostics *diagnostics)
{
    if (!resend_lost(line, diagnostics)) {
        return false;
    }
    size_t promised_bytes = 0;
    for (size_t index = 0; index < line->window_count; index++) {
        promised_bytes += window_entry(line, index)->length;
    }
    while (line->window_count < WINDOW_MESSAGES &&
           promised_bytes + RECORDS_CAPACITY <= line->status.free_bytes) {
        struct sent_records *sent = window_entry(line, line->window_count);
        sent->body[0] = (uint8_t)(line->first_sequence + line->window_count);
        sent->length = (uint8_t)records_write(records, sent->body + 1, RECORDS_CAPACITY);
        if (sent->length == 0) {
            break;
        }
        line->window_count++;
        promised_bytes += sent->length;
        if (!send_records(line, sent, diagnostics)) {
            return false;
        }
    }
    return true;
}
