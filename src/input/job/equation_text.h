/* Polynomial equations in x and y, as people write them. */
#ifndef INPUT_JOB_EQUATION_TEXT_H
#define INPUT_JOB_EQUATION_TEXT_H

#include "base/diagnostics.h"
#include "geom/polynomial.h"

/* Gives the left side minus the right; without "=" the right side is 0. The error has no place,
 * but says where in the text it is. docs/internals/inputs.md has the grammar. */
bool equation_text_parse(const char *text, struct polynomial *polynomial,
                         struct diagnostics *diagnostics);

/* The same with a third variable, z, which stands for another polynomial. */
bool equation_text_parse_in_space(const char *text, const struct polynomial *z,
                                  struct polynomial *polynomial, struct diagnostics *diagnostics);

#endif
