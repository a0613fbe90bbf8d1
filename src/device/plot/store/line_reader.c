/* Stored G-code and HP-GL become a file again, whose own source restores its modes on resuming. */
#include <string.h>

#include "device/plot/store/reader.h"
#include "program/gcode/words.h"

#define MISPLACED_RECORD "a record is out of place"
#define MALFORMED_LINE "a line is malformed"

struct loading {
    struct program_file *file;
    struct writer *text;
    uint32_t line;
};

static bool is_as_sent(struct steps_text text)
{
    char stripped[GCODE_LINE_CAPACITY];
    return text.length < GCODE_LINE_CAPACITY / 2 &&
           gcode_strip(text.bytes, text.length, stripped) == text.length &&
           memcmp(stripped, text.bytes, text.length) == 0;
}

static bool load_line(struct steps_cursor *cursor, unsigned tag, void *user,
                      struct diagnostics *diagnostics)
{
    struct loading *loading = user;
    struct program_file *file = loading->file;
    struct line_note note = {0};
    if (tag == TAG_PAUSE && file->notes.lines.count > 1) {
        ARRAY_LAST(&file->notes.lines).pauses = true;
        ARRAY_LAST(&file->notes.lines).pause =
            (enum pause_reason)steps_read_number(cursor, PAUSE_LAST);
        return true;
    }
    if (tag == TAG_LINE) {
        note.duration_s =
            (float)((double)steps_read_number(cursor, STEPS_LATEST_US) / STORE_MILLION);
        note.drawn_mm = (float)((double)steps_read_number(cursor, INT64_MAX) / STORE_UNITS);
        const struct steps_text text = steps_read_text(cursor);
        if (!is_as_sent(text)) {
            return steps_set_fault(cursor, MALFORMED_LINE);
        }
        writer_bytes(loading->text, text.bytes, text.length);
    } else if (tag != TAG_BLANK_LINE) {
        return steps_set_fault(cursor, MISPLACED_RECORD);
    }
    writer_text(loading->text, "\n");
    return ARRAY_PUSH(&file->notes.lines, note) || FAIL_MEMORY(diagnostics);
}

static bool load_instruction(struct steps_cursor *cursor, unsigned tag, void *user,
                             struct diagnostics *diagnostics)
{
    struct loading *loading = user;
    if (tag != TAG_INSTRUCTION) {
        return steps_set_fault(cursor, MISPLACED_RECORD);
    }
    loading->line += (uint32_t)steps_read_number(cursor, UINT32_MAX - loading->line);
    const struct steps_text text = steps_read_text(cursor);
    if (text.length < 2) {
        return steps_set_fault(cursor, MALFORMED_LINE);
    }
    writer_bytes(loading->text, text.bytes, text.length);
    writer_bytes(loading->text, "", 1);
    return ARRAY_PUSH(&loading->file->instruction_lines, loading->line) || FAIL_MEMORY(diagnostics);
}

bool store_load_lines(struct store *store, struct diagnostics *diagnostics)
{
    struct program_file *file = &store->lines;
    const bool is_gcode = store->form == FORM_GCODE;
    struct loading loading = {.file = file, .text = writer_open_memory(diagnostics)};
    /* Lines count from 1, so the first note is of none. */
    bool is_loaded =
        loading.text != NULL &&
        (ARRAY_PUSH(&file->notes.lines, (struct line_note){0}) || FAIL_MEMORY(diagnostics)) &&
        store_read_records(store, is_gcode ? load_line : load_instruction, &loading, diagnostics) &&
        writer_check(loading.text, diagnostics);
    if (is_loaded) {
        size_t length = 0;
        const char *text = writer_contents(loading.text, &length);
        is_loaded = source_copy(&file->text, file->text.name, text, length, diagnostics);
    }
    writer_discard(loading.text);
    if (is_loaded) {
        file->kind = is_gcode ? FILE_GCODE : FILE_HPGL;
        store->source = plot_source_of_file(file, false);
    }
    return is_loaded;
}
