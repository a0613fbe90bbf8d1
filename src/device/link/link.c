#include "device/link/link.h"

#include <string.h>

#include "device/link/wire_log.h"

/* How soon output that was held back is offered again. */
#define RETRY_OUTPUT_S 0.005

void link_close(struct link *link)
{
    if (link != NULL) {
        link->operations->close(link);
        wire_log_close(link->log);
        ARRAY_FREE(&link->output);
        free(link);
    }
}

double link_now_s(const struct link *link)
{
    return link->operations->now_s(link);
}

size_t link_count_unsent(const struct link *link)
{
    const struct link_operations *operations = link->operations;
    return link->output.count +
           (operations->count_unsent != NULL ? operations->count_unsent(link) : 0);
}

bool link_start_log(struct link *link, const char *path, const char *heading,
                    struct diagnostics *diagnostics)
{
    wire_log_close(link->log);
    link->log = wire_log_open(path, heading, link_now_s(link), diagnostics);
    return link->log != NULL;
}

static void log_remark(struct link *link, const char *remark)
{
    if (link->log != NULL) {
        wire_log_add(link->log, link_now_s(link), WIRE_REMARK, remark, strlen(remark));
    }
}

static void log_transfer(struct link *link, enum wire_event event, const void *bytes, size_t length,
                         struct diagnostics *diagnostics)
{
    if (link->log == NULL) {
        return;
    }
    wire_log_add(link->log, link_now_s(link), event, bytes, length);
    if (link->is_lost) {
        log_remark(link, "the connection is lost");
    }
    wire_log_report(link->log, diagnostics);
}

static bool flush_output(struct link *link, struct diagnostics *diagnostics)
{
    if (link->is_lost) {
        return FAIL_AS(diagnostics, FAILURE_DEVICE, "the connection is lost");
    }
    if (link->output.count == 0) {
        return true;
    }
    size_t written = 0;
    link->is_lost = !link->operations->write(link, link->output.items, link->output.count, &written,
                                             diagnostics);
    log_transfer(link, WIRE_SENT, link->output.items, written, diagnostics);
    link->output.count -= written;
    memmove(link->output.items, link->output.items + written, link->output.count);
    return !link->is_lost;
}

bool link_send(struct link *link, const void *bytes, size_t length, struct diagnostics *diagnostics)
{
    if (!ARRAY_RESERVE(&link->output, link->output.count + length)) {
        return FAIL_MEMORY(diagnostics);
    }
    memcpy(link->output.items + link->output.count, bytes, length);
    link->output.count += length;
    return flush_output(link, diagnostics);
}

bool link_send_text(struct link *link, const char *text, struct diagnostics *diagnostics)
{
    return link_send(link, text, strlen(text), diagnostics);
}

void link_drop_output(struct link *link)
{
    link->output.count = 0;
    link->operations->drop_output(link);
    log_remark(link, "whatever had not yet left the computer is dropped");
}

bool link_receive(struct link *link, double timeout_s, struct diagnostics *diagnostics)
{
    if (!flush_output(link, diagnostics)) {
        return false;
    }
    if (link->input_count == LINK_INPUT_CAPACITY) {
        /* No reply is this long, so it is noise, as from a wrong baud rate. */
        link->input_count = 0;
    }
    size_t count = 0;
    link->is_lost = !link->operations->read(
        link, link->input + link->input_count, LINK_INPUT_CAPACITY - link->input_count,
        link->output.count > 0 ? lesser(timeout_s, RETRY_OUTPUT_S) : timeout_s, &count,
        diagnostics);
    log_transfer(link, WIRE_RECEIVED, link->input + link->input_count, count, diagnostics);
    link->input_count += count;
    return !link->is_lost;
}

void link_consume(struct link *link, size_t count)
{
    link->input_count -= count;
    memmove(link->input, link->input + count, link->input_count);
}

static bool ends_line(uint8_t byte)
{
    return byte == '\r' || byte == '\n';
}

bool link_take_line(struct link *link, char line[LINK_LINE_CAPACITY])
{
    size_t length = 0;
    for (size_t index = 0; index < link->input_count; index++) {
        const uint8_t byte = link->input[index];
        if (ends_line(byte) && length > 0) {
            line[length] = '\0';
            link_consume(link, index + 1);
            return true;
        }
        if (!ends_line(byte) && length < LINK_LINE_CAPACITY - 1) {
            line[length++] = (char)(byte >= ' ' && byte <= '~' ? byte : '?');
        }
    }
    if (length == 0) {
        link->input_count = 0;
    }
    return false;
}
