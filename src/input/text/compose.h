/* Draws a character with what a font has: its own glyph, or else one made from other glyphs. */
#ifndef INPUT_TEXT_COMPOSE_H
#define INPUT_TEXT_COMPOSE_H

#include "input/text/font.h"

/* As a font's own `draw`. Nothing is added if it returns false. */
bool compose_character(struct font *font, char32_t character, struct paths *paths, double *advance);

#endif
