#include "sim/escape.h"

#include <string.h>

#include "base/utf8.h"

#define REPLACEMENT_CHARACTER 0xFFFDU

static uint32_t next_character(const char **text)
{
    static const uint32_t least[] = {0x80, 0x800, 0x10000};
    const unsigned char lead = (unsigned char)*(*text)++;
    if (lead < 0xC0 || lead > 0xF4) {
        return lead < 0x80 ? lead : REPLACEMENT_CHARACTER;
    }
    const int more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    uint32_t character = lead & (0x3FU >> more);
    for (int count = 0; count < more; count++) {
        if (((unsigned char)**text & 0xC0) != 0x80) {
            return REPLACEMENT_CHARACTER;
        }
        character = character << 6 | ((unsigned char)*(*text)++ & 0x3FU);
    }
    const bool is_valid = character >= least[more - 1] && character <= 0x10FFFF &&
                          (character < 0xD800 || character > 0xDFFF) &&
                          (character & 0xFFFE) != 0xFFFE;
    return is_valid ? character : REPLACEMENT_CHARACTER;
}

static bool is_control(uint32_t character)
{
    return character < ' ' || (character >= 0x7F && character < 0xA0);
}

static bool is_markup(uint32_t character)
{
    return character < 0x80 && strchr("<>&\"'", (int)character) != NULL;
}

static void write_character(struct writer *writer, uint32_t character)
{
    char bytes[UTF8_CAPACITY];
    writer_bytes(writer, bytes,
                 utf8_encode(bytes, is_control(character) ? REPLACEMENT_CHARACTER : character));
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
        } else if (character == '<' || is_control(character)) {
            writer_format(writer, "\\u%04x", (unsigned)character);
        } else {
            write_character(writer, character);
        }
    }
    writer_text(writer, "\"");
}
