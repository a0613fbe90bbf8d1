#include "input/text/font.h"

bool font_has(struct font *font, char32_t character)
{
    struct paths paths = {0};
    double advance = 0;
    const bool is_drawn = font->kind->draw(font, character, &paths, &advance);
    paths_free(&paths);
    return is_drawn;
}

struct box font_ink(struct font *font, char32_t character)
{
    struct paths paths = {0};
    double advance = 0;
    const bool drawn = font->kind->draw(font, character, &paths, &advance) && !paths.failed;
    const struct box ink = drawn ? paths_bounds(&paths) : BOX_EMPTY;
    paths_free(&paths);
    return ink;
}
