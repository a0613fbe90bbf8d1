/* A place among the lines of a file, which loops and calls may move back and forth. */
#ifndef PROGRAM_GCODE_CURSOR_H
#define PROGRAM_GCODE_CURSOR_H

#include "base/source.h"

/* Between two lines. */
struct line_mark {
    size_t offset;
    uint32_t lines_before;
};

struct line_cursor {
    const struct source *source;
    struct line_mark next;
    uint32_t furthest; /* the highest number of a line that has been read */
    uint64_t repeats;  /* lines read again; a long one counts as several */

    /* The line that was read last. */
    struct line_mark last;
    const char *text;
    size_t length;
};

/* False at the end of the file. Lines end in LF, CR LF or CR. */
bool cursor_advance(struct line_cursor *cursor);

#endif
