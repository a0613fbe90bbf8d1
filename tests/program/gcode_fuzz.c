/* The G-code reader in every dialect. */
#include "support/file_fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* No message may hold what drives a terminal. */
static void fuzz_messages(const uint8_t *data, size_t size)
{
    const struct machine machine = {.controller = CONTROLLER_EBB};
    struct diagnostics diagnostics = {0};
    struct pause_messages messages = {0};
    struct source source;
    if (!source_copy(&source, "file", data, size, &diagnostics) ||
        !pause_messages_find(&messages, &source, &machine, &diagnostics)) {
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
    source_free(&source);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_plot_file(FILE_GCODE, data, size);
    fuzz_messages(data, size);
    return 0;
}
