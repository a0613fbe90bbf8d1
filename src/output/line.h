/* One line of G-code or HP-GL, being built. */
#ifndef OUTPUT_LINE_H
#define OUTPUT_LINE_H

#include "output/gcode.h"

enum {
    LINE_CAPACITY = 256
};

/* The first failure of the sink sticks, and later lines are dropped. */
struct line_output {
    struct gcode_line_sink next;
    struct diagnostics *diagnostics;
    const struct action *action;
    const struct move *move;
    bool failed;
    size_t length;
    char text[LINE_CAPACITY];
};

/* Starts the lines of an action. */
void line_output_begin(struct line_output *output, const struct action *action,
                       struct diagnostics *diagnostics);

/* A line that grows too long is a failure. */
void line_add_bytes(struct line_output *output, const char *bytes, size_t length);
void line_add(struct line_output *output, const char *text);
void line_add_number(struct line_output *output, const char *prefix, double value, int decimals);

/* Passes the line on, unless it is empty. */
void line_end(struct line_output *output);

/* Adds `text` and ends the line. */
void line_put(struct line_output *output, const char *text);

#endif
