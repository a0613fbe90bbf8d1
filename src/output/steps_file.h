/* .steps files: a plot's timed steps and the machine they are for. The format is in
 * docs/outputs.md. */
#ifndef OUTPUT_STEPS_FILE_H
#define OUTPUT_STEPS_FILE_H

#include "base/source.h"
#include "base/writer.h"
#include "model/plan.h"
#include "motion/step_stream.h"

bool steps_file_write_plan(const struct plan *plan, struct writer *writer,
                           struct diagnostics *diagnostics);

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
