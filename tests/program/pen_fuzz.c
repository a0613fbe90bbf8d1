/* The first line is a value of --pen-down, and the rest a G-code file. */
#include "program/gcode/pen_option.h"
#include "support/file_fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What a refusal suggests must be accepted. */
static void check_suggestion(const struct pen_rule *rule)
{
    struct diagnostics diagnostics = {0};
    char text[PEN_OPTION_CAPACITY];
    pen_option_write(rule, text);
    if (!pen_option_check(text, &diagnostics)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct machine machine;
    char option[2 * PEN_OPTION_CAPACITY] = "";
    struct diagnostics diagnostics = {0};
    struct pen_rule rule;
    size_t length = 0;
    while (length < size && length + 1 < sizeof option && data[length] != '\n') {
        option[length] = (char)data[length];
        length++;
    }
    const bool is_rule = pen_option_read(option, &rule, &diagnostics);
    struct program_file file = {
        .kind = FILE_GCODE, .machine = &machine, .options.pen_down = is_rule ? option : NULL};
    if (is_rule && fabs(rule.threshold) < 1e300) {
        check_suggestion(&rule);
    }
    diagnostics = (struct diagnostics){0};
    if ((machine.name == NULL && !machine_load("axidraw-v3", &machine, &diagnostics)) ||
        !source_copy(&file.text, "file", data + length, size - length, &diagnostics)) {
        abort();
    }
    if (program_file_prepare(&file, &diagnostics)) {
        fuzz_prepared_file(&file);
    }
    program_file_free(&file);
    return 0;
}
