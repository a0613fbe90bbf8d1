/* The G-code reader in every dialect. */
#include "support/file_fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A long loop is read once, since a dry run would read it several times. */
static bool is_brief(const struct source *source, const struct machine *machine)
{
    struct gcode_lines lines = gcode_lines_start(source, machine);
    bool is_endless = false;
    while (gcode_lines_next(&lines)) {
        is_endless = lines.has_stopped && lines.outcome.error == GCODE_ERROR_TOO_LARGE;
    }
    return !is_endless && lines.cursor.repeats < FUZZ_MOST_ACTIONS;
}

/* No message may hold what drives a terminal. */
static void check_messages(const struct source *source, const struct machine *machine)
{
    struct diagnostics diagnostics = {0};
    struct pause_messages messages = {0};
    if (!pause_messages_find(&messages, source, machine, &diagnostics)) {
        abort();
    }
    for (const char *rest = messages.text.items; rest != NULL && *rest != '\0';) {
        char message[PAUSE_MESSAGE_CAPACITY];
        pause_messages_next(&rest, message);
        if (strpbrk(message, "\a\b\n\r\x1B\x7F") != NULL) {
            abort();
        }
    }
    ARRAY_FREE(&messages.text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct machine machine = {.controller = CONTROLLER_EBB};
    struct diagnostics diagnostics = {0};
    struct source source;
    if (!source_copy(&source, "file", data, size, &diagnostics)) {
        abort();
    }
    if (is_brief(&source, &machine)) {
        fuzz_plot_file(FILE_GCODE, data, size);
        check_messages(&source, &machine);
    }
    source_free(&source);
    return 0;
}
