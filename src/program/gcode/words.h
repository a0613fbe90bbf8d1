/* A line of G-code as it is sent, and what its words show without interpreting them. */
#ifndef PROGRAM_GCODE_WORDS_H
#define PROGRAM_GCODE_WORDS_H

#include "program/gcode/interpreter.h"

enum {
    GCODE_LINE_CAPACITY = 256
};

/* Copies a line without its comments, or any byte that a controller could take for a real-time
 * command or a checksum. Returns its length, which is the capacity or more if it does not fit. */
size_t gcode_strip(const char *text, size_t length, char stripped[GCODE_LINE_CAPACITY]);

/* The rest take a line that has no comments and is in capitals. */

/* The first word with this letter and a value from `least` to `most`, or NULL. */
const char *gcode_find_word(const char *line, char letter, double least, double most);

bool gcode_has_word(const char *line, char letter, double value);

/* Those whose letters are on the line, as in motion/axes.h. */
unsigned gcode_named_axes(const char *line);

/* Whether the line may end where no interpreter can follow: it is rejected, or it homes, probes, or
 * goes to a stored position or to machine coordinates. */
bool gcode_leads_elsewhere(const char *line, const struct gcode_outcome *outcome);

#endif
