/* Actions as G-code, in the dialect of the machine's controller. Files and drivers use the same
 * lines. */
#ifndef OUTPUT_GCODE_H
#define OUTPUT_GCODE_H

#include "base/writer.h"
#include "model/plan.h"
#include "motion/action.h"

/* Valid only during the call that passes it. */
struct gcode_line {
    const char *text; /* printable ASCII without a line end */
    size_t length;
    const struct action *action;
    const struct move *move; /* the action's move that this line makes, or NULL */
};

struct gcode_line_sink {
    bool (*accept)(const struct gcode_line *line, void *user, struct diagnostics *diagnostics);
    void *user;
};

enum gcode_use {
    GCODE_FOR_FILE,
    GCODE_FOR_STREAM, /* no comments, no M0 for a pause and no M2: the sender sees to those */
};

struct gcode_encoder;

/* Returns NULL on failure. The machine must outlive the encoder. */
struct gcode_encoder *gcode_encoder_create(const struct machine *machine, enum gcode_use use,
                                           struct gcode_line_sink next,
                                           struct diagnostics *diagnostics);

/* ACTION_START may come again, after a controller's reset: it restates every mode and forgets the
 * remembered words. Actions need not be planned. */
struct action_sink gcode_encoder_input(struct gcode_encoder *encoder);

void gcode_encoder_free(struct gcode_encoder *encoder);

/* Turns a prepared job for a machine that takes no G-code into one for GRBL, with a warning. */
void gcode_adapt_plan(struct plan *plan, struct diagnostics *diagnostics);

/* Writes the whole program of a prepared job. */
bool gcode_write_plan(const struct plan *plan, struct writer *writer,
                      struct diagnostics *diagnostics);

#endif
