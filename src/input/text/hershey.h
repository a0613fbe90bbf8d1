/* Allen Hershey's stroke fonts, in James Hurt's .jhf format. */
#ifndef INPUT_TEXT_HERSHEY_H
#define INPUT_TEXT_HERSHEY_H

#include "base/suggest.h"
#include "input/text/font.h"

bool hershey_is_name(const char *name);
void hershey_offer_names(struct suggestion *suggestion);

/* ALPHABET_LATIN for all that is neither Greek nor Cyrillic. */
enum alphabet hershey_alphabet_of(char32_t character);

/* The end of a warning that names a font for the character's alphabet, or "". */
const char *hershey_advice(char32_t character);

/* Loads the nearest style of a font for which hershey_is_name holds. NULL on failure. */
struct font *hershey_open(const char *name, struct font_style style,
                          struct diagnostics *diagnostics);

/* Reads a file whose glyphs are those of ASCII, in order from the space. NULL on failure. */
struct font *hershey_read(struct source *source, struct diagnostics *diagnostics);

#endif
