/* Decodes the bytes of a .steps file. */
#ifndef OUTPUT_STEPS_RECORDS_H
#define OUTPUT_STEPS_RECORDS_H

#include "model/layer.h"
#include "motion/step_stream.h"

/* The first fault sticks, and everything read after it is zero. */
struct steps_cursor {
    const uint8_t *bytes;
    size_t offset;
    size_t end;
    const char *fault; /* NULL while there is none */
};

struct steps_text {
    const char *bytes; /* not terminated, and without zero bytes */
    size_t length;
};

uint64_t steps_read_number(struct steps_cursor *cursor, uint64_t largest);
uint64_t steps_read_word(struct steps_cursor *cursor);
struct steps_text steps_read_text(struct steps_cursor *cursor);

/* Gives the layer for the file's `index`th layer record, or NULL with the reason. */
struct steps_layer_source {
    const struct layer *(*get)(size_t index, const struct layer_settings *settings,
                               struct steps_text name, void *user, struct diagnostics *diagnostics);
    void *user;
};

/* Passes the records from the cursor to its end as events. On false, either the cursor has a fault
 * or the diagnostics have the reason. */
bool steps_read_records(struct steps_cursor *cursor, struct steps_layer_source layers,
                        struct step_sink sink, struct diagnostics *diagnostics);

#endif
