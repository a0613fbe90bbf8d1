/* How a line is written: its comments, its numbers, and what a controller keeps of it. */
#ifndef PROGRAM_GCODE_SPELLING_H
#define PROGRAM_GCODE_SPELLING_H

#include "program/gcode/dialect.h"

/* Whether a line's parentheses pair up, so that its comments can be taken as nested. */
bool spelling_comments_nest(const char *text, size_t length);

/* The index of the parenthesis that closes the comment at `start`, or `length`. */
size_t spelling_comment_end(const char *text, size_t length, size_t start, bool nests);

/* G-code has no exponents: in X1E3, E3 is a word. Yet scripts print them. In a kept line, which is
 * otherwise in capitals, these letters stand for the E. */
enum exponent {
    NO_EXPONENT = 0,
    EXPONENT = 'e',
    EXPONENT_OR_WORD = 'w', /* it could as well be a move of Marlin's E axis */
};

enum exponent spelling_exponent_at(const char *text, size_t length, size_t index);

/* Says why the number of this word is not taken, and returns false. */
bool spelling_reject_exponent(const struct gcode_dialect *dialect, enum exponent exponent,
                              struct gcode_outcome *outcome);

/* Returns the text after the number, or NULL if there is no digit. */
const char *spelling_read_number(const struct gcode_dialect *dialect, const char *text,
                                 double *value);

/* Keeps the line in capitals, without blanks and comments. False if it is rejected. */
bool spelling_keep(const struct gcode_dialect *dialect, const char *text, size_t length,
                   char line[LONGEST_LINE + 1], struct gcode_outcome *outcome);

#endif
