#include "device/driver/ebb/line.h"

#include <stdio.h>
#include <string.h>

/* A reply waits for at most one queued command, and none is sent that lasts over a second. */
#define REPLY_LIMIT_S 4.0

static bool is_command(const struct ebb_line *line, const char *name)
{
    return strncmp(line->command, name, 2) == 0;
}

static double deadline_s(const struct ebb_line *line)
{
    return line->sent_s + REPLY_LIMIT_S;
}

bool ebb_line_send_list(struct ebb_line *line, struct diagnostics *diagnostics, const char *format,
                        va_list arguments)
{
    (void)vsnprintf(line->command, sizeof line->command, format, arguments);
    line->is_waiting = true;
    line->has_data = false;
    line->sent_s = link_now_s(line->driver->link);
    char ended[EBB_COMMAND_CAPACITY + 1];
    (void)snprintf(ended, sizeof ended, "%s\r", line->command);
    return link_send_text(line->driver->link, ended, diagnostics);
}

bool ebb_line_send(struct ebb_line *line, struct diagnostics *diagnostics, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const bool is_sent = ebb_line_send_list(line, diagnostics, format, arguments);
    va_end(arguments);
    return is_sent;
}

static void keep_data(struct ebb_line *line, const char *data)
{
    (void)snprintf(line->data, sizeof line->data, "%s", data);
    line->has_data = true;
}

/* False if the text is no reply to the command. In the legacy syntax QG and PI have data and no OK,
 * the other queries and ES from 2.8 on have both, and the rest only OK. PI and QU repeat their
 * name. */
static bool take_reply(struct ebb_line *line, const char *text)
{
    if (line->has_future_syntax) {
        if (!is_command(line, text) || (text[2] != '\0' && text[2] != ',')) {
            return false;
        }
        keep_data(line, text[2] == ',' ? text + 3 : "");
        line->is_waiting = false;
        return true;
    }
    const bool lacks_ok = is_command(line, "QG") || is_command(line, "PI");
    const bool has_data =
        lacks_ok || line->command[0] == 'Q' || (is_command(line, "ES") && strcmp(text, "OK") != 0);
    if (has_data && !line->has_data) {
        keep_data(line, is_command(line, text) && text[2] == ',' ? text + 3 : text);
        line->is_waiting = !lacks_ok;
        return true;
    }
    line->is_waiting = false;
    return strcmp(text, "OK") == 0;
}

bool ebb_line_listen(struct ebb_line *line, struct diagnostics *diagnostics)
{
    struct link *link = line->driver->link;
    if (!driver_wait(line->driver, deadline_s(line), diagnostics)) {
        return false;
    }
    char text[LINK_LINE_CAPACITY];
    while (line->is_waiting && link_take_line(link, text)) {
        const char *error = strchr(text, '!');
        if (error != NULL && strstr(error, "Err:") != NULL) {
            return FAIL_DEVICE(diagnostics, "the controller rejected \"%s\": %s", line->command,
                               error + 1);
        }
        if (!take_reply(line, text)) {
            return FAIL_DEVICE(diagnostics, "the controller answered \"%s\" with \"%s\"",
                               line->command, text);
        }
    }
    return !line->is_waiting || link_now_s(link) < deadline_s(line) ||
           FAIL_DEVICE(diagnostics, "the controller has not answered for %g s", REPLY_LIMIT_S);
}

bool ebb_line_numbers(const struct ebb_line *line, int base, int64_t *numbers, size_t count,
                      struct diagnostics *diagnostics)
{
    const char *text = line->data;
    for (size_t index = 0; index < count; index++) {
        char *end = NULL;
        numbers[index] = strtoll(text, &end, base);
        if (end == text || *end != (index + 1 < count ? ',' : '\0') || numbers[index] < INT32_MIN ||
            numbers[index] > UINT32_MAX) {
            return FAIL_DEVICE(diagnostics, "the controller answered \"%s\" with \"%s\"",
                               line->command, line->data);
        }
        text = end + 1;
    }
    return true;
}

static uint32_t parse_version(const char *text)
{
    uint32_t version = 0;
    for (int part = 0; part < 3; part++) {
        char *end = NULL;
        version = version * 100 + (uint32_t)(strtoul(text, &end, 10) % 100);
        text = *end == '.' ? end + 1 : end;
    }
    return version;
}

static bool skip_to(struct ebb_line *line, const char *marker, struct diagnostics *diagnostics)
{
    struct link *link = line->driver->link;
    while (link_now_s(link) < deadline_s(line)) {
        if (!driver_wait(line->driver, deadline_s(line), diagnostics)) {
            return false;
        }
        while (link_take_line(link, line->data)) {
            if (strstr(line->data, marker) != NULL) {
                line->is_waiting = false;
                return true;
            }
        }
    }
    return FAIL_DEVICE(diagnostics, "no EiBotBoard answers on this port");
}

/* The first line end closes whatever the board has heard before. That may earn an error, which
 * firmware 2 reports after the version, and the version itself may be an earlier host's. So all is
 * skipped up to the answer to a second query, which looks like no other. */
bool ebb_line_greet(struct ebb_line *line, struct diagnostics *diagnostics)
{
    static const char marker[] = "Firmware Version ";
    if (!ebb_line_send(line, diagnostics, "\rV") || !skip_to(line, marker, diagnostics)) {
        return false;
    }
    line->version = parse_version(strstr(line->data, marker) + strlen(marker));
    line->has_future_syntax = strncmp(line->data, "V,", 2) == 0;
    return ebb_line_send(line, diagnostics, "PI,E,0") && skip_to(line, "PI,", diagnostics);
}
