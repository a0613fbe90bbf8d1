#include "program/gcode/cleaning.h"

#include <string.h>

#include "base/ascii.h"
#include "base/writer.h"
#include "program/gcode/lines.h"
#include "program/gcode/spelling.h"
#include "program/gcode/words.h"

enum {
    CHANGE_TOOL = 6,
    SET_LINE_NUMBER = 110,
    LONGEST_MARLIN_COMMAND = 82 /* what its 95 characters leave beside a number and a checksum */
};

static bool remove_word(char *line, char letter, double least, double most)
{
    const char *word = gcode_find_word(line, letter, least, most);
    if (word != NULL) {
        const char *rest = word + 1 + strspn(word + 1, " .0123456789");
        memmove(line + (word - line), rest, strlen(rest) + 1);
    }
    return word != NULL;
}

/* The session takes over pauses and tool changes, which GRBL lacks, and the numbering of lines. */
static void clean_line(char *line, bool is_marlin, struct line_note *note)
{
    if (line[0] == '$') {
        return;
    }
    /* An exponent keeps its small e, which tells it from a word. Backwards, since the case of
     * the letter before it counts. */
    const size_t length = strlen(line);
    for (size_t index = length; index-- > 0;) {
        if (spelling_exponent_at(line, length, index) != EXPONENT) {
            line[index] = to_upper(line[index]);
        }
    }
    if (line[0] == 'N') {
        (void)remove_word(line, 'N', 0, HUGE_VAL);
    }
    /* Marlin has one command on a line, and what follows it may be a message. */
    if (is_marlin) {
        note->pauses = gcode_find_word(line, 'M', 0, 1) == line;
    }
    if (line[0] == '%' || note->pauses ||
        (is_marlin && gcode_find_word(line, 'M', SET_LINE_NUMBER, SET_LINE_NUMBER) == line)) {
        line[0] = '\0';
    }
    note->pause = PAUSE_REQUESTED;
    if (!is_marlin && remove_word(line, 'M', CHANGE_TOOL, CHANGE_TOOL)) {
        note->pause = PAUSE_PEN_CHANGE;
    }
    if (!is_marlin) {
        note->pauses = remove_word(line, 'M', 0, 0) || note->pause == PAUSE_PEN_CHANGE;
    }
}

static bool write_clean_lines(const struct source *text, const struct machine *machine,
                              struct line_notes *notes, struct writer *writer,
                              struct diagnostics *diagnostics)
{
    const bool is_marlin = machine->controller == CONTROLLER_MARLIN;
    const size_t longest = is_marlin ? LONGEST_MARLIN_COMMAND : GCODE_LINE_CAPACITY / 2;
    struct gcode_lines lines = gcode_lines_start(text, machine);
    bool has_memory = ARRAY_PUSH(&notes->lines, (struct line_note){0});
    while (has_memory && gcode_lines_next(&lines)) {
        char line[GCODE_LINE_CAPACITY];
        struct line_note note = {0};
        const bool fits = gcode_strip(lines.text, lines.length, line) < GCODE_LINE_CAPACITY;
        clean_line(line, is_marlin, &note);
        if (!fits || strlen(line) >= longest) {
            return FAIL_AT(diagnostics, ((struct place){text->name, lines.number, 0}),
                           "the line is too long for the controller");
        }
        writer_text(writer, line);
        writer_text(writer, "\n");
        has_memory = ARRAY_PUSH(&notes->lines, note) &&
                     pause_messages_take(&notes->messages, &lines,
                                         note.pauses && note.pause == PAUSE_REQUESTED);
    }
    return (has_memory || FAIL_MEMORY(diagnostics)) && writer_check(writer, diagnostics);
}

bool gcode_clean(struct source *text, const struct machine *machine, struct line_notes *notes,
                 struct diagnostics *diagnostics)
{
    struct writer *writer = writer_open_memory(diagnostics);
    bool is_clean = writer != NULL && write_clean_lines(text, machine, notes, writer, diagnostics);
    if (is_clean) {
        const char *name = text->name;
        size_t length = 0;
        const char *lines = writer_contents(writer, &length);
        source_free(text);
        is_clean = source_copy(text, name, lines, length, diagnostics);
    }
    writer_discard(writer);
    return is_clean;
}
