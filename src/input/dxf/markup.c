#include "input/dxf/markup.h"

#include <stdlib.h>
#include <string.h>

#include "base/ascii.h"
#include "base/number.h"
#include "base/utf8.h"

enum {
    DEGREE_SIGN = 0xB0,
    PLUS_MINUS_SIGN = 0xB1,
    /* The fonts of plotters have the letter, but seldom the diameter sign that looks like it. */
    O_WITH_STROKE = 0xD8,
    DIAMETER_SIGN = 0x2300,
    EMPTY_SET_SIGN = 0x2205, /* which AutoCAD writes for a diameter */
    NO_BREAK_SPACE = 0xA0,
    UNICODE_ESCAPE_LENGTH = 7,
};

/* No code is shorter than what it stands for, so the output fits in the input's length. */
struct resolver {
    const char *input;
    char *start;
    char *output;
    struct text_format *format;
};

static void put(struct resolver *resolver, uint32_t character)
{
    char bytes[UTF8_CAPACITY];
    const size_t length = utf8_encode(bytes, character);
    memcpy(resolver->output, bytes, length);
    resolver->output += length;
}

static bool read_unicode_escape(const char *text, uint32_t *character)
{
    if (text[0] != '\\' || (text[1] != 'U' && text[1] != 'u') || text[2] != '+') {
        return false;
    }
    char digits[5] = "";
    for (size_t index = 0; index < 4; index++) {
        digits[index] = text[3 + index];
        if (!is_hexadecimal(digits[index])) {
            return false;
        }
    }
    *character = (uint32_t)strtoul(digits, NULL, 16);
    return *character != 0;
}

/* Each of these returns whether the input was at a code of its kind, and has then passed it. */
static bool take_unicode(struct resolver *resolver, enum markup markup)
{
    uint32_t character = 0;
    if (!read_unicode_escape(resolver->input, &character)) {
        return false;
    }
    resolver->input += UNICODE_ESCAPE_LENGTH;
    uint32_t low = 0;
    if (character >> 10 == 0xD800 >> 10 && read_unicode_escape(resolver->input, &low) &&
        low >> 10 == 0xDC00 >> 10) {
        character = 0x10000 + ((character & 0x3FF) << 10 | (low & 0x3FF));
        resolver->input += UNICODE_ESCAPE_LENGTH;
    }
    const bool is_diameter = character == DIAMETER_SIGN || character == EMPTY_SET_SIGN;
    put(resolver, is_diameter && markup != MARKUP_OF_NAMES ? O_WITH_STROKE : character);
    return true;
}

static bool take_percent_code(struct resolver *resolver)
{
    static const char letters[] = "dpc%";
    static const uint32_t symbols[] = {DEGREE_SIGN, PLUS_MINUS_SIGN, O_WITH_STROKE, '%'};
    const char *code = resolver->input;
    if (code[0] != '%' || code[1] != '%' || code[2] == '\0') {
        return false;
    }
    const char letter = to_lower(code[2]);
    const char *known = strchr(letters, letter);
    if (known != NULL) {
        put(resolver, symbols[known - letters]);
    } else if (strchr("uok", letter) != NULL) {
        resolver->format->is_simplified = true;
    } else if (is_digit(letter) && is_digit(code[3]) && is_digit(code[4])) {
        const int number = 100 * (code[2] - '0') + 10 * (code[3] - '0') + (code[4] - '0');
        put(resolver, number < ' ' ? ' ' : (uint32_t)number);
        resolver->input += 2;
    } else {
        return false;
    }
    resolver->input += 3;
    return true;
}

/* Control characters are written as ^J, and a caret as "^ ". */
static bool take_caret(struct resolver *resolver, enum markup markup)
{
    const char *code = resolver->input;
    if (code[0] != '^' || code[1] == '\0' || strchr(" IJM", code[1]) == NULL) {
        return false;
    }
    if (code[1] == ' ') {
        put(resolver, '^');
    } else if (code[1] != 'M') {
        put(resolver, code[1] == 'J' && markup == MARKUP_OF_MTEXT ? '\n' : ' ');
    }
    resolver->input += 2;
    return true;
}

/* A fraction, or an upper and a lower tolerance, is set on one line. */
static void put_stack(struct resolver *resolver, const char *stack, size_t length)
{
    if (resolver->output > resolver->start && is_digit(resolver->output[-1])) {
        put(resolver, NO_BREAK_SPACE);
    }
    for (size_t index = 0; index < length; index++) {
        const bool is_bar = stack[index] == '#' || stack[index] == '^';
        const size_t skipped = stack[index] == '^' && stack[index + 1] == ' ';
        if (!is_bar) {
            *resolver->output++ = stack[index];
        } else if (index > 0 && index + skipped + 1 < length) {
            *resolver->output++ = '/';
        }
        index += skipped;
    }
}

static void change_height(struct resolver *resolver, const char *argument)
{
    double height = 0;
    const char *rest = number_parse(argument, &height);
    if (rest != NULL && height > 0 && resolver->output == resolver->start) {
        const bool is_factor = *rest == 'x' || *rest == 'X';
        resolver->format->height = is_factor ? height * resolver->format->height : height;
    } else {
        resolver->format->is_simplified = true;
    }
}

static bool take_format(struct resolver *resolver)
{
    const char *code = resolver->input;
    if (code[0] == '{' || code[0] == '}') {
        resolver->input++;
        return true;
    }
    if (code[0] != '\\' || code[1] == '\0') {
        return false;
    }
    size_t length = 2;
    if (strchr("PNX", code[1]) != NULL) {
        put(resolver, '\n');
    } else if (code[1] == '~') {
        put(resolver, NO_BREAK_SPACE);
    } else if (strchr("\\{}", code[1]) != NULL) {
        put(resolver, (uint32_t)code[1]);
    } else if (strchr("LlOoKk", code[1]) != NULL) {
        resolver->format->is_simplified = true;
    } else if (strchr("SHWQTACcFfp", code[1]) != NULL) {
        const size_t argument_length = strcspn(code + 2, ";");
        length += argument_length + (code[2 + argument_length] == ';');
        if (code[1] == 'S') {
            put_stack(resolver, code + 2, argument_length);
        } else if (code[1] == 'H') {
            change_height(resolver, code + 2);
        } else if (strchr("WQT", code[1]) != NULL) {
            resolver->format->is_simplified = true;
        }
    } else {
        return false;
    }
    resolver->input += length;
    return true;
}

char *markup_resolve(const char *text, enum markup markup, struct text_format *format)
{
    char *plain = malloc(strlen(text) + 1);
    if (plain == NULL) {
        return NULL;
    }
    struct resolver resolver = {text, plain, plain, format};
    while (*resolver.input != '\0') {
        const bool was_code = take_unicode(&resolver, markup) ||
                              (markup != MARKUP_OF_NAMES &&
                               (take_percent_code(&resolver) || take_caret(&resolver, markup))) ||
                              (markup == MARKUP_OF_MTEXT && take_format(&resolver));
        if (!was_code) {
            *resolver.output++ = *resolver.input++;
        }
    }
    *resolver.output = '\0';
    return plain;
}
