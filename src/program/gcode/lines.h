/* Reads a G-code file through the interpreter, line by line. */
#ifndef PROGRAM_GCODE_LINES_H
#define PROGRAM_GCODE_LINES_H

#include "base/source.h"
#include "program/gcode/interpreter.h"

struct gcode_lines {
    const struct source *source;
    size_t offset;
    struct gcode_state state;

    /* The line that was read last. */
    uint32_t number;
    const char *text;
    size_t length;
    struct gcode_outcome outcome;
};

struct gcode_lines gcode_lines_start(const struct source *source, const struct machine *machine);

/* False at the end of the file. Lines end in LF, CR LF or CR. */
bool gcode_lines_next(struct gcode_lines *lines);

#endif
