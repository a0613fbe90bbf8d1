/* Reads .steps files. */
#ifndef PROGRAM_STEPS_READER_H
#define PROGRAM_STEPS_READER_H

#include "base/source.h"
#include "model/layer.h"
#include "model/machine.h"
#include "motion/step_stream.h"

/* A file that has been checked from end to end. */
struct steps_file {
    struct machine machine; /* that it was written for */
    uint64_t tick_count;
    uint64_t duration_us;
    uint64_t checksum; /* of all of it, so it also tells files apart */

    /* The rest is private. */
    const struct source *source;
    size_t first_record;
    ARRAY(struct layer) layers;
};

/* Whether the bytes start as a .steps file does. */
bool steps_file_is_recognized(const struct source *source);

/* Checks the checksum, every record, and that the steps keep to the travel and the step rate of the
 * file's machine. The source must outlive the file. On failure nothing is left to free. */
bool steps_file_open(struct steps_file *file, const struct source *source,
                     struct diagnostics *diagnostics);

/* False, naming the first difference, if the steps would mean something else on `machine`, or would
 * overrun it. */
bool steps_file_check_machine(const struct steps_file *file, const struct machine *machine,
                              struct diagnostics *diagnostics);

/* Passes the events from STEP_START to STEP_END. Their layers have names and pens but no strokes,
 * and last as long as the file. */
bool steps_file_play(const struct steps_file *file, struct step_sink sink,
                     struct diagnostics *diagnostics);

void steps_file_free(struct steps_file *file);

#endif
