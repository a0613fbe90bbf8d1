#include "base/diagnostics.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

/* A very long path must leave room for the reason. */
enum {
    LONGEST_FILE_NAME = 400
};

static size_t format_place(char message[MESSAGE_CAPACITY], struct place place)
{
    message[0] = '\0';
    if (place.file == NULL) {
        return 0;
    }
    const size_t name_length = strlen(place.file);
    const char *name = place.file;
    if (name_length > LONGEST_FILE_NAME) {
        name += name_length - LONGEST_FILE_NAME;
    }
    if (place.line == 0) {
        (void)snprintf(message, MESSAGE_CAPACITY, "%s: ", name);
    } else if (place.column == 0) {
        (void)snprintf(message, MESSAGE_CAPACITY, "%s:%" PRIu32 ": ", name, place.line);
    } else {
        (void)snprintf(message, MESSAGE_CAPACITY, "%s:%" PRIu32 ":%" PRIu32 ": ", name, place.line,
                       place.column);
    }
    return strlen(message);
}

void diagnostics_record(struct diagnostics *diagnostics, enum failure failure, struct place place,
                        const char *format, ...)
{
    if (diagnostics->failure != FAILURE_NONE) {
        return;
    }
    diagnostics->failure = failure;
    diagnostics->has_place = place.file != NULL;
    const size_t used = format_place(diagnostics->message, place);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(diagnostics->message + used, MESSAGE_CAPACITY - used, format, arguments);
    va_end(arguments);
    utf8_blank_controls(diagnostics->message);
}

void warn_at(struct diagnostics *diagnostics, struct place place, const char *format, ...)
{
    if (diagnostics->on_warning == NULL) {
        return;
    }
    static const char label[] = "warning: ";
    char message[MESSAGE_CAPACITY];
    size_t used = format_place(message, place);
    memcpy(message + used, label, sizeof label);
    used += sizeof label - 1;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message + used, MESSAGE_CAPACITY - used, format, arguments);
    va_end(arguments);
    utf8_blank_controls(message);
    diagnostics->on_warning(message, diagnostics->user);
}

void diagnostics_locate(struct diagnostics *diagnostics, struct place place)
{
    if (diagnostics->failure == FAILURE_NONE || diagnostics->has_place) {
        return;
    }
    const struct diagnostics unplaced = *diagnostics;
    diagnostics_clear(diagnostics);
    diagnostics_record(diagnostics, unplaced.failure, place, "%s", unplaced.message);
}

void diagnostics_clear(struct diagnostics *diagnostics)
{
    diagnostics->failure = FAILURE_NONE;
    diagnostics->has_place = false;
    diagnostics->message[0] = '\0';
}
