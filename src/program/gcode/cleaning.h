/* Makes another program's G-code fit for streaming, line for line. */
#ifndef PROGRAM_GCODE_CLEANING_H
#define PROGRAM_GCODE_CLEANING_H

#include "base/array.h"
#include "base/source.h"
#include "program/gcode/messages.h"

struct line_note {
    float duration_s;
    float drawn_mm;
    bool pauses; /* the session waits for the user after it */
    enum pause_reason pause;
};

/* By line number, so the first is of no line. */
struct line_notes {
    ARRAY(struct line_note) lines;
    struct pause_messages messages; /* also of a file that is redrawn */
};

/* Replaces the text by the lines to send, and adds a note for each, as yet without its time. */
bool gcode_clean(struct source *text, const struct machine *machine, struct line_notes *notes,
                 struct diagnostics *diagnostics);

#endif
