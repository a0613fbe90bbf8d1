/* Reads a G-code file through the interpreter, line by line, in the order in which it runs. */
#ifndef PROGRAM_GCODE_LINES_H
#define PROGRAM_GCODE_LINES_H

#include "program/gcode/cursor.h"
#include "program/gcode/interpreter.h"

struct gcode_lines {
    struct line_cursor cursor;
    struct gcode_state state;
    struct flow *flow; /* from the first parameter or O word on */
    bool is_scouted;   /* the program is known to end within the limit */
    bool has_stopped;

    /* The line that was read last. One with a drilling cycle comes again, without its text, for
     * each few moves. A fault that leaves the next line unknown comes with GCODE_END. */
    uint32_t number;
    const char *text;
    size_t length;
    struct gcode_outcome outcome;
};

struct gcode_lines gcode_lines_start(const struct source *source, const struct machine *machine);

/* False at the end of the program. Lines end in LF, CR LF or CR. */
bool gcode_lines_next(struct gcode_lines *lines);

/* Releases the memory of a reading that is left before its end. */
void gcode_lines_stop(struct gcode_lines *lines);

#endif
