/* The one place that turns the bytes of a text file into UTF-8. */
#ifndef INPUT_ENCODING_H
#define INPUT_ENCODING_H

#include "base/source.h"

/* Replaces the source's bytes by valid UTF-8 without a byte-order mark or zero bytes. A mark, or
 * the pattern of UTF-16 or UTF-32, decides first. Then comes `declared`, an iconv name that the
 * file gives for itself, or NULL. What is still not UTF-8 is read as Windows-1252, with a warning
 * that names the first such place. Line ends are left alone. Padding at the end is dropped, and any
 * other zero byte is an error. */
bool source_decode(struct source *source, const char *declared, struct diagnostics *diagnostics);

/* Whether the bytes are valid UTF-8 as they are. */
bool source_is_utf8(const struct source *source);

#endif
