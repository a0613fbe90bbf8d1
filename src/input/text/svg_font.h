/* Single-line SVG fonts, such as those that come with Inkscape's Hershey Text. */
#ifndef INPUT_TEXT_SVG_FONT_H
#define INPUT_TEXT_SVG_FONT_H

#include "input/text/font.h"

/* Reads the first <font> of the file, whose bytes it decodes in place. NULL on failure. */
struct font *svg_font_read(struct source *source, struct diagnostics *diagnostics);

#endif
