/* Reads the input as a .steps file. It gets a right checksum, or no record would ever be reached,
 * and input without the signature is taken as the records for a fixed machine. */
#include <string.h>

#include "base/checksum.h"
#include "program/steps/reader.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool check_event(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    uint64_t *last_us = user;
    for (size_t index = 0; index < event->tick_count; index++) {
        if (event->tick_times_us[index] <= *last_us) {
            abort();
        }
        *last_us = event->tick_times_us[index];
    }
    if (event->layer != NULL && strlen(event->layer->name) > SOURCE_LIMIT_BYTES) {
        abort();
    }
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char header[] = "\x89STEPS\r\n\x01\x01m\x30"
                                 "controller: ebb\ntravel: [9, 9]\nsteps_per_mm: 80\n";
    const size_t header_length = size > 0 && data[0] == 0x89 ? 0 : sizeof header - 1;
    const size_t length = header_length + size;
    struct source source = {"fuzz.steps", calloc(length + 9, 1), length + 8};
    if (source.bytes == NULL) {
        return 0;
    }
    memcpy(source.bytes, header, header_length);
    memcpy(source.bytes + header_length, data, size);
    const uint64_t checksum = checksum_add(CHECKSUM_START, source.bytes, length);
    for (size_t index = 0; index < 8; index++) {
        source.bytes[length + index] = (char)(checksum >> 8 * index);
    }
    struct diagnostics diagnostics = {0};
    struct steps_file file;
    if (steps_file_open(&file, &source, &diagnostics)) {
        uint64_t last_us = 0;
        if (!steps_file_play(&file, (struct step_sink){check_event, &last_us}, &diagnostics)) {
            abort();
        }
        steps_file_free(&file);
    } else if (diagnostics.failure == FAILURE_NONE) {
        abort();
    }
    source_free(&source);
    return 0;
}
