/* TrueType, OpenType and the other outline fonts that FreeType reads. */
#ifndef INPUT_TEXT_OUTLINE_FONT_H
#define INPUT_TEXT_OUTLINE_FONT_H

#include "input/text/font.h"

/* `face_index` chooses within a collection, as FreeType and Fontconfig count. NULL on failure. */
struct font *outline_font_open(const char *path, int face_index, struct diagnostics *diagnostics);

#endif
