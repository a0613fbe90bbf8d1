/* The reader of machine profiles. What it accepts must be accepted again once it is written out. */
#include "input/machine/machine_file.h"
#include "input/machine/machine_keys.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool read_bytes(const void *bytes, size_t length, struct machine *machine)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    const bool is_read = source_copy(&source, "machine.yaml", bytes, length, &diagnostics) &&
                         machine_read(&source, machine, &diagnostics);
    if (is_read != (diagnostics.failure == FAILURE_NONE)) {
        abort();
    }
    source_free(&source);
    return is_read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct diagnostics diagnostics = {0};
    struct machine machine;
    struct writer *writer = writer_open_memory(&diagnostics);
    if (writer != NULL && read_bytes(data, size, &machine)) {
        machine_write(&machine, writer);
        machine_free(&machine);
        size_t length = 0;
        const char *text = writer_contents(writer, &length);
        if (!read_bytes(text, length, &machine)) {
            abort();
        }
        machine_free(&machine);
    }
    writer_discard(writer);
    return 0;
}
