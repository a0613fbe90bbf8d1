#include "base/escape.h"

#include <string.h>

#include "base/utf8.h"

/* XML has no U+FFFE or U+FFFF. */
static uint32_t next_character(const char **text)
{
    const uint32_t character = utf8_next(text);
    return (character & 0xFFFE) == 0xFFFE ? UTF8_REPLACEMENT : character;
}

static bool is_markup(uint32_t character)
{
    return character < 0x80 && strchr("<>&\"'", (int)character) != NULL;
}

static void write_character(struct writer *writer, uint32_t character)
{
    char bytes[UTF8_CAPACITY];
    writer_bytes(writer, bytes,
                 utf8_encode(bytes, utf8_is_control(character) ? UTF8_REPLACEMENT : character));
}

size_t write_plain_text(struct writer *writer, const char *text)
{
    size_t count = 0;
    for (; *text != '\0'; count++) {
        write_character(writer, next_character(&text));
    }
    return count;
}

void write_markup_text(struct writer *writer, const char *text)
{
    while (*text != '\0') {
        const uint32_t character = next_character(&text);
        if (is_markup(character)) {
            writer_format(writer, "&#%u;", (unsigned)character);
        } else {
            write_character(writer, character);
        }
    }
}

void write_json_string(struct writer *writer, const char *text)
{
    writer_text(writer, "\"");
    while (*text != '\0') {
        const uint32_t character = next_character(&text);
        if (character == '"' || character == '\\') {
            writer_format(writer, "\\%c", (char)character);
        } else if (character == '<' || utf8_is_control(character)) {
            writer_format(writer, "\\u%04x", (unsigned)character);
        } else {
            write_character(writer, character);
        }
    }
    writer_text(writer, "\"");
}
