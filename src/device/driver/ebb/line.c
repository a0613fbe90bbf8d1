#include "device/driver/ebb/line.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A reply waits for at most one queued command, and none is sent that lasts over a second. */
#define REPLY_LIMIT_S 4.0

static bool is_command(const struct ebb_line *line, const char *name)
{
    return strncmp(line->command, name, 2) == 0;
}

bool ebb_line_send(struct ebb_line *line, struct diagnostics *diagnostics, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line->command, sizeof line->command, format, arguments);
    va_end(arguments);
    line->is_waiting = true;
    line->has_data = false;
    line->deadline_s = link_now_s(line->driver->link) + REPLY_LIMIT_S;
    char ended[EBB_COMMAND_CAPACITY + 1];
    (void)snprintf(ended, sizeof ended, "%s\r", line->command);
    return link_send_text(line->driver->link, ended, diagnostics);
}

static void keep_data(struct ebb_line *line, const char *data)
{
    (void)snprintf(line->data, sizeof line->data, "%s", data);
    line->has_data = true;
}

/* False if the text is no reply to the command. In the legacy syntax QG has data and no OK, QS has
 * both, and the others that are used have only OK. */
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
    if (line->command[0] == 'Q' && !line->has_data) {
        keep_data(line, text);
        line->is_waiting = !is_command(line, "QG");
        return true;
    }
    line->is_waiting = false;
    return strcmp(text, "OK") == 0;
}

bool ebb_line_listen(struct ebb_line *line, struct diagnostics *diagnostics)
{
    struct link *link = line->driver->link;
    if (!driver_wait(line->driver, line->deadline_s, diagnostics)) {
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
    return !line->is_waiting || link_now_s(link) < line->deadline_s ||
           FAIL_DEVICE(diagnostics, "the controller has not answered for %g s", REPLY_LIMIT_S);
}

bool ebb_line_finish(struct ebb_line *line, struct diagnostics *diagnostics)
{
    while (line->is_waiting) {
        if (!ebb_line_listen(line, diagnostics)) {
            return false;
        }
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

/* Replies to an earlier host, or to a command given up on, come before the version and are
 * skipped. */
bool ebb_line_greet(struct ebb_line *line, struct diagnostics *diagnostics)
{
    static const char marker[] = "Firmware Version ";
    struct link *link = line->driver->link;
    if (!ebb_line_send(line, diagnostics, "\rV")) {
        return false;
    }
    while (link_now_s(link) < line->deadline_s) {
        if (!driver_wait(line->driver, line->deadline_s, diagnostics)) {
            return false;
        }
        char text[LINK_LINE_CAPACITY];
        while (link_take_line(link, text)) {
            const char *found = strstr(text, marker);
            if (found != NULL) {
                line->version = parse_version(found + strlen(marker));
                line->has_future_syntax = strncmp(text, "V,", 2) == 0;
                line->is_waiting = false;
                return true;
            }
        }
    }
    return FAIL_DEVICE(diagnostics, "no EiBotBoard answers on this port");
}
