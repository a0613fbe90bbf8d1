/* Allen Hershey's stroke fonts, in James Hurt's .jhf format. */
#ifndef INPUT_TEXT_HERSHEY_H
#define INPUT_TEXT_HERSHEY_H

#include "base/suggest.h"
#include "input/text/font.h"

bool hershey_is_name(const char *name);
void hershey_offer_names(struct suggestion *suggestion);

/* Loads the nearest style of a font for which hershey_is_name holds. NULL on failure. */
struct font *hershey_open(const char *name, struct font_style style,
                          struct diagnostics *diagnostics);

/* Reads a file whose glyphs are those of ASCII, in order from the space. NULL on failure. */
struct font *hershey_read(struct source *source, struct diagnostics *diagnostics);

#endif
