/* Accented Latin letters: which there are, and how to draw them in a stroke font. */
#ifndef INPUT_TEXT_ACCENTS_H
#define INPUT_TEXT_ACCENTS_H

#include "input/text/font.h"

/* Accents are Unicode's combining characters. */
bool accent_is_known(char32_t accent);

/* Whether a known accent takes the place of the dot of an i. */
bool accent_is_above(char32_t accent);

/* The one character for a letter with an accent, or 0. */
char32_t accent_combine(char32_t letter, char32_t accent);

/* Takes the last accent off a character. False if it has none. */
bool accent_separate(char32_t character, char32_t *letter, char32_t *accent);

/* Puts a known accent on `letter`, whose strokes are those from `first_stroke` on. */
void accent_draw(const struct font *font, char32_t letter, char32_t accent, struct paths *paths,
                 size_t first_stroke);

/* The unit of accents and symbols is that of the Hershey fonts. */
#define FIGURE_CAPITAL_HEIGHT 21.0
#define FIGURE_DOT(x, y) "M" #x " " #y "l-1 1 1 1 1-1z"

/* Adds path data in that unit, slanted like the font, with its origin at `origin`. If `is_heavy`,
 * it gets as many strokes side by side as the font's stems have. */
void figure_draw(const struct font *font, const char *data, struct point origin, bool is_heavy,
                 struct paths *paths);

#endif
