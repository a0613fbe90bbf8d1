/* Decodes the bytes of a .steps file. */
#ifndef PROGRAM_STEPS_RECORDS_H
#define PROGRAM_STEPS_RECORDS_H

#include "model/layer.h"
#include "motion/step_stream.h"
#include "output/steps_format.h"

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

/* Returns 0. */
uint64_t steps_set_fault(struct steps_cursor *cursor, const char *fault);

uint64_t steps_read_byte(struct steps_cursor *cursor);
uint64_t steps_read_number(struct steps_cursor *cursor, uint64_t largest);
uint64_t steps_read_word(struct steps_cursor *cursor);
struct steps_text steps_read_text(struct steps_cursor *cursor);
double steps_read_real(struct steps_cursor *cursor);
void steps_read_motors(struct steps_cursor *cursor, struct motor_position *motors);

/* All zero at the start of a file. */
struct tick_reader {
    struct tick_model model;
    inkstep_tick ticks[STEPS_MOST_TICKS];
    uint64_t times_us[STEPS_MOST_TICKS];
};

/* Reads a count and that many ticks into the event, whose time moves on to that of the last. */
void steps_read_ticks(struct steps_cursor *cursor, struct tick_reader *reader,
                      struct step_event *event);

/* Reads a profile as machine_write gave it. The caller frees the machine, also on failure. */
bool steps_parse_machine(struct steps_text name, struct steps_text profile, struct machine *machine,
                         struct diagnostics *diagnostics);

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
