/* What people type, and what word processors and web pages make of it. */
#ifndef BASE_TYPING_H
#define BASE_TYPING_H

#include "base/diagnostics.h"

/* The first byte after any spaces, the no-break and thin ones included. */
const char *typing_skip_spaces(const char *text);

/* The length of `text` without the spaces at its end. */
size_t typing_trimmed_length(const char *text);

/* Reads a decimal number or a fraction, such as 1/8, 1 1/2 or 1-1/2, and returns the first byte
 * after it, or NULL. */
const char *typing_parse_number(const char *text, double *value, bool *is_fraction);

bool typing_starts_with_curly_quote(const char *text);

/* If the recorded error quotes text that holds curly quotes, adds that they may be its cause. */
void typing_blame_curly_quotes(struct diagnostics *diagnostics);

#endif
