#include "base/utf8.h"

#include "base/array.h"

#include <string.h>

/* Unicode ends at U+10FFFF, and keeps a range for the surrogate pairs of UTF-16. */
static bool is_allowed(uint32_t character)
{
    return character <= 0x10FFFF && (character < 0xD800 || character > 0xDFFF);
}

uint32_t utf8_next(const char **text)
{
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const char *bytes = (*text)++;
    const unsigned char lead = (unsigned char)bytes[0];
    if (lead < 0xC0 || lead >= 0xF8) {
        return lead < 0x80 ? lead : UTF8_REPLACEMENT;
    }
    const int following = 1 + (lead >= 0xE0) + (lead >= 0xF0);
    uint32_t character = lead & (0x3FU >> following);
    for (int index = 1; index <= following; index++) {
        if (!utf8_is_continuation(bytes[index])) {
            return UTF8_REPLACEMENT;
        }
        character = character << 6 | ((unsigned char)bytes[index] & 0x3FU);
    }
    if (character < smallest[following] || !is_allowed(character)) {
        return UTF8_REPLACEMENT;
    }
    *text += following;
    return character;
}

size_t utf8_encode(char text[UTF8_CAPACITY], uint32_t character)
{
    static const unsigned char leads[UTF8_CAPACITY] = {0, 0, 0xC0, 0xE0, 0xF0};
    if (!is_allowed(character)) {
        character = UTF8_REPLACEMENT;
    }
    const size_t length = 1U + (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t index = length - 1; index > 0; index--) {
        text[index] = (char)(0x80 | (character & 0x3F));
        character >>= 6;
    }
    text[0] = (char)(leads[length] | character);
    text[length] = '\0';
    return length;
}

int utf8_excerpt_length(const char *text, int most)
{
    size_t length = strnlen(text, (size_t)most);
    while (length > 0 && utf8_is_continuation(text[length])) {
        length--;
    }
    return (int)length;
}

bool utf8_is_control(uint32_t character)
{
    static const uint32_t ranges[][2] = {{0, 0x1F},        {0x7F, 0x9F},     {0x61C, 0x61C},
                                         {0x200E, 0x200F}, {0x2028, 0x202E}, {0x2066, 0x2069}};
    for (size_t index = 0; index < COUNT_OF(ranges); index++) {
        if (character >= ranges[index][0] && character <= ranges[index][1]) {
            return true;
        }
    }
    return false;
}

void utf8_blank_controls(char *text)
{
    char *kept = text;
    for (const char *next = text; *next != '\0';) {
        const char *start = next;
        if (utf8_is_control(utf8_next(&next))) {
            *kept++ = ' ';
            continue;
        }
        while (start < next) {
            *kept++ = *start++;
        }
    }
    *kept = '\0';
}
