/* What a file has to say at its pauses: the text or comment of an M0, and a MSG comment or an M117
 * beside it. */
#ifndef PROGRAM_GCODE_MESSAGES_H
#define PROGRAM_GCODE_MESSAGES_H

#include "base/array.h"
#include "program/gcode/lines.h"

enum {
    PAUSE_MESSAGE_CAPACITY = 200
};

/* All zero is empty. */
struct pause_messages {
    ARRAY(char) text; /* terminated; a line for each pause that the file asks for, in their order */
    char notice[PAUSE_MESSAGE_CAPACITY]; /* said since the last feed move or pause */
    bool follows_silent_pause;
};

/* Takes each line of a file in turn. False without memory. */
bool pause_messages_take(struct pause_messages *messages, const struct gcode_lines *lines,
                         bool pauses);

/* The same for a whole file, whose pauses are those that the interpreter finds. */
bool pause_messages_find(struct pause_messages *messages, const struct source *source,
                         const struct machine *machine, struct diagnostics *diagnostics);

/* Copies the next message of such a text, fit for a terminal, and moves past it. There may be none,
 * or the text may be NULL. */
void pause_messages_next(const char **text, char message[PAUSE_MESSAGE_CAPACITY]);

#endif
