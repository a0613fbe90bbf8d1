#include "input/text/font.h"

enum {
    REPLACEMENT_CHARACTER = 0xFFFD,
    LAST_CHARACTER = 0x10FFFF
};

struct box font_ink(struct font *font, char32_t character)
{
    struct paths paths = {0};
    double advance = 0;
    const bool drawn = font->kind->draw(font, character, &paths, &advance) && !paths.failed;
    const struct box ink = drawn ? paths_bounds(&paths) : BOX_EMPTY;
    paths_free(&paths);
    return ink;
}

char32_t font_next_character(const char **text)
{
    static const char32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80) {
        return bytes[0];
    }
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) {
        return REPLACEMENT_CHARACTER;
    }
    const int following = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    char32_t character = bytes[0] & (0x3FU >> following);
    for (int index = 1; index <= following; index++) {
        if ((bytes[index] & 0xC0) != 0x80) {
            return REPLACEMENT_CHARACTER;
        }
        character = character << 6 | (bytes[index] & 0x3FU);
    }
    if (character < smallest[following] || character > LAST_CHARACTER ||
        (character >= 0xD800 && character <= 0xDFFF)) {
        return REPLACEMENT_CHARACTER;
    }
    *text += following;
    return character;
}
