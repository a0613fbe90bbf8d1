/* Writes users' text so that it stays text. Bytes that are not UTF-8 become U+FFFD. */
#ifndef BASE_ESCAPE_H
#define BASE_ESCAPE_H

#include "base/writer.h"

/* These two write control characters, those for the direction of text included, as U+FFFD too. The
 * first returns the number of characters. */
size_t write_plain_text(struct writer *writer, const char *text);
void write_markup_text(struct writer *writer, const char *text);

/* With its quotes, and safe inside an HTML script element. */
void write_json_string(struct writer *writer, const char *text);

#endif
