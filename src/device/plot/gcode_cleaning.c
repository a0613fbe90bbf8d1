/* Prepares another program's G-code for streaming, line for line, and times each line. */
#include <ctype.h>

#include "device/driver/gcode_queue.h"
#include "device/plot/gcode_source.h"
#include "motion/planner.h"
#include "program/gcode/lines.h"
#include "program/gcode/words.h"

enum {
    CHANGE_TOOL = 6,
    SET_LINE_NUMBER = 110,
    LONGEST_MARLIN_COMMAND = 82 /* what its 95 characters leave beside a number and a checksum */
};

/* The planner passes actions on some calls later, but each once and in order. */
struct timing {
    struct program_file *file;
    struct planner *planner;
    const uint32_t *line;
    ARRAY(uint32_t) lines;
    size_t planned_count;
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
    for (char *byte = line; *byte != '\0'; byte++) {
        *byte = (char)toupper((unsigned char)*byte);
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

static bool write_clean_lines(struct program_file *file, struct writer *writer,
                              struct diagnostics *diagnostics)
{
    const bool is_marlin = file->machine->controller == CONTROLLER_MARLIN;
    const size_t longest = is_marlin ? LONGEST_MARLIN_COMMAND : QUEUED_LINE_CAPACITY / 2;
    struct gcode_lines lines = gcode_lines_start(&file->text, file->machine);
    bool has_memory = ARRAY_PUSH(&file->notes, (struct line_note){0});
    while (has_memory && gcode_lines_next(&lines)) {
        char line[QUEUED_LINE_CAPACITY];
        struct line_note note = {0};
        const bool fits = gcode_strip(lines.text, lines.length, line) < QUEUED_LINE_CAPACITY;
        clean_line(line, is_marlin, &note);
        if (!fits || strlen(line) >= longest) {
            return FAIL_AT(diagnostics, ((struct place){file->text.name, lines.number, 0}),
                           "the line is too long for the controller");
        }
        writer_text(writer, line);
        writer_text(writer, "\n");
        has_memory = ARRAY_PUSH(&file->notes, note);
    }
    return (has_memory || FAIL_MEMORY(diagnostics)) && writer_check(writer, diagnostics);
}

static bool clean(struct program_file *file, struct diagnostics *diagnostics)
{
    struct writer *writer = writer_open_memory(diagnostics);
    bool is_clean = writer != NULL && write_clean_lines(file, writer, diagnostics);
    if (is_clean) {
        const char *name = file->text.name;
        size_t length = 0;
        const char *text = writer_contents(writer, &length);
        source_free(&file->text);
        is_clean = source_copy(&file->text, name, text, length, diagnostics);
    }
    writer_discard(writer);
    return is_clean;
}

static bool note_line(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    struct timing *timing = user;
    const struct action_sink planner = planner_input(timing->planner);
    return (ARRAY_PUSH(&timing->lines, *timing->line) || FAIL_MEMORY(diagnostics)) &&
           planner.accept(action, planner.user, diagnostics);
}

static bool note_time(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct timing *timing = user;
    const uint32_t line = timing->lines.items[timing->planned_count++];
    struct line_note *note = &timing->file->notes.items[line];
    note->duration_s += (float)action->duration_s;
    for (size_t index = 0; action->kind == ACTION_DRAW && index < action->move_count; index++) {
        note->drawn_mm += (float)action->moves[index].length_mm;
    }
    return true;
}

bool gcode_file_prepare(struct program_file *file, struct diagnostics *diagnostics)
{
    struct timing timing = {.file = file};
    timing.planner =
        planner_create(file->machine, (struct action_sink){note_time, &timing}, diagnostics);
    const bool is_prepared =
        timing.planner != NULL && clean(file, diagnostics) &&
        program_file_read(file, &file->findings, (struct action_sink){note_line, &timing},
                          &timing.line, diagnostics);
    planner_free(timing.planner);
    ARRAY_FREE(&timing.lines);
    return is_prepared;
}
