#include "program/gcode/messages.h"

#include <stdio.h>
#include <strings.h>

#include "base/ascii.h"
#include "base/utf8.h"
#include "program/gcode/spelling.h"

enum {
    LINE_CAPACITY = 1024,
    MOST_BYTES = 10000000 /* a loop of pauses must not fill the memory */
};

/* Text that is not UTF-8 keeps its ASCII. */
static void copy_message(char message[PAUSE_MESSAGE_CAPACITY], const char *text, size_t length)
{
    size_t kept = 0;
    for (const char *rest = text + strspn(text, " \t"); rest < text + length;) {
        char bytes[UTF8_CAPACITY];
        const uint32_t character = utf8_next(&rest);
        const size_t size = utf8_encode(bytes, utf8_is_control(character) ? ' ' : character);
        if (kept + size >= PAUSE_MESSAGE_CAPACITY) {
            break;
        }
        memcpy(message + kept, bytes, size);
        kept += size;
    }
    while (kept > 0 && message[kept - 1] == ' ') {
        kept--;
    }
    message[kept] = '\0';
}

/* What follows an M code at the start of the line, or NULL. */
static const char *after_code(const char *line, long *code)
{
    char *rest = NULL;
    line += strspn(line, " \tNn0123456789");
    if (to_upper(line[0]) != 'M' || !is_digit(line[1])) {
        return NULL;
    }
    *code = strtol(line + 1, &rest, 10);
    return rest;
}

/* Marlin's, after the P or S of a pause that ends by itself. */
static bool copy_free_text(char message[PAUSE_MESSAGE_CAPACITY], const char *text)
{
    text += strspn(text, " \t");
    if (is_one_of(text[0], "PS") && is_digit(text[1])) {
        text += 1 + strspn(text + 1, "0123456789.");
    }
    for (const char *byte = text; !is_one_of(*byte, "(;") && *byte != '\0'; byte++) {
        if ((is_letter(byte[0]) && is_letter(byte[1])) || (unsigned char)*byte >= 0x80) {
            copy_message(message, text, strcspn(text, ";"));
            return true;
        }
    }
    return false;
}

/* Returns whether the comment is one that LinuxCNC shows. */
static bool copy_comment(char message[PAUSE_MESSAGE_CAPACITY], const char *line)
{
    const size_t length = strlen(line);
    const size_t start = strcspn(line, "(;");
    if (start == length) {
        return false;
    }
    const char *end =
        line + (line[start] == ';' ? length
                                   : spelling_comment_end(line, length, start,
                                                          spelling_comments_nest(line, length)));
    const char *text = line + start + 1 + strspn(line + start + 1, " \t");
    const bool is_shown = strncasecmp(text, "MSG", 3) == 0 && is_one_of(text[3], ",: ");
    text += is_shown ? 3 + strspn(text + 3, ",: ") : 0;
    copy_message(message, text, (size_t)(end - text));
    return is_shown;
}

/* Returns whether the line would show its message also without a pause. */
static bool read_message(char message[PAUSE_MESSAGE_CAPACITY], const struct gcode_lines *lines)
{
    enum {
        SHOW_TEXT = 117
    };
    char line[LINE_CAPACITY];
    long code = -1;
    const size_t length = lines->length < sizeof line ? lines->length : sizeof line - 1;
    memcpy(line, lines->text, length);
    line[length] = '\0';
    const char *rest = after_code(line, &code);
    if (rest != NULL && (code <= 1 || code == SHOW_TEXT) && copy_free_text(message, rest)) {
        return code == SHOW_TEXT;
    }
    return copy_comment(message, line);
}

static bool add_line(struct pause_messages *messages, const char *first, const char *second)
{
    const size_t room = (size_t)2 * PAUSE_MESSAGE_CAPACITY + sizeof "; \n";
    if (!ARRAY_RESERVE(&messages->text, messages->text.count + room)) {
        return false;
    }
    messages->text.count +=
        (size_t)snprintf(messages->text.items + messages->text.count, room, "%s%s%s\n", first,
                         first[0] != '\0' && second[0] != '\0' ? "; " : "", second);
    return true;
}

static bool feeds(const struct gcode_outcome *outcome)
{
    for (size_t index = 0; index < outcome->effect_count; index++) {
        if (outcome->effects[index].move.kind != MOVE_RAPID) {
            return true;
        }
    }
    return false;
}

bool pause_messages_take(struct pause_messages *messages, const struct gcode_lines *lines,
                         bool pauses)
{
    char message[PAUSE_MESSAGE_CAPACITY];
    message[0] = '\0';
    if (messages->text.count > MOST_BYTES || (lines->length == 0 && !pauses)) {
        return true;
    }
    const bool is_shown = read_message(message, lines);
    const bool follows_silent_pause = messages->follows_silent_pause;
    messages->follows_silent_pause = pauses && message[0] == '\0' && messages->notice[0] == '\0';
    if (pauses) {
        const bool is_added = add_line(messages, messages->notice, message);
        messages->notice[0] = '\0';
        return is_added;
    }
    if (is_shown && follows_silent_pause) {
        messages->text.count--;
        return add_line(messages, message, "");
    }
    if (is_shown) {
        memcpy(messages->notice, message, strlen(message) + 1);
    } else if (feeds(&lines->outcome)) {
        messages->notice[0] = '\0';
    }
    return true;
}

bool pause_messages_find(struct pause_messages *messages, const struct source *source,
                         const struct machine *machine, struct diagnostics *diagnostics)
{
    struct gcode_lines lines = gcode_lines_start(source, machine);
    bool has_memory = true;
    while (has_memory && gcode_lines_next(&lines)) {
        const struct gcode_outcome *outcome = &lines.outcome;
        const size_t count = outcome->effect_count;
        has_memory = pause_messages_take(
            messages, &lines, count > 0 && outcome->effects[count - 1].kind == GCODE_PAUSE);
    }
    gcode_lines_stop(&lines);
    return has_memory || FAIL_MEMORY(diagnostics);
}

void pause_messages_next(const char **text, char message[PAUSE_MESSAGE_CAPACITY])
{
    const char *line = *text != NULL ? *text : "";
    const size_t length = strcspn(line, "\n");
    copy_message(message, line, length);
    *text = line + length + (line[length] == '\n');
}
