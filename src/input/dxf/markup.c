#include "input/dxf/markup.h"

#include <math.h>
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
    DEEPEST_BRACES = 8, /* as in AutoCAD */
};

/* No code is shorter than what it stands for, so the output fits in the input's length. */
struct resolver {
    const char *input;
    char *start;
    char *output;
    struct text_format *format;
    struct paragraph paragraph; /* as the codes so far have set it */
    struct paragraph outer[DEEPEST_BRACES];
    size_t depth;
    bool failed;
};

static void start_paragraph(struct resolver *resolver)
{
    struct paragraphs *paragraphs = resolver->format->paragraphs;
    resolver->failed =
        resolver->failed || (paragraphs != NULL && !ARRAY_PUSH(paragraphs, resolver->paragraph));
}

static void restyle_paragraph(struct resolver *resolver, bool starts_column)
{
    if (resolver->format->paragraphs != NULL && !resolver->failed) {
        struct paragraph *current = &ARRAY_LAST(resolver->format->paragraphs);
        starts_column = starts_column || current->starts_column;
        *current = resolver->paragraph;
        current->starts_column = starts_column;
    }
}

static void put(struct resolver *resolver, uint32_t character)
{
    if (character == '\n') {
        start_paragraph(resolver);
    }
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

static void change_paragraph(struct resolver *resolver, const char *argument, const char *end)
{
    struct paragraph *paragraph = &resolver->paragraph;
    while (argument < end) {
        const char letter = *argument++;
        double value = 0;
        if (letter == 'q' && argument < end) {
            paragraph->alignment = *argument++;
        } else if (letter == 't' || letter == 'b' || letter == 'a' || letter == 's') {
            /* Tab stops, which come last, and spacing. */
            resolver->format->is_simplified |= argument < end && strchr("*z", *argument) == NULL;
            argument = letter == 't' ? end : argument;
        } else if (letter == 'i' || letter == 'l' || letter == 'r') {
            const char *rest = number_parse(argument, &value);
            value = rest != NULL && isfinite(value) ? value : 0;
            paragraph->first_indent = letter == 'i' ? value : paragraph->first_indent;
            paragraph->left_indent = letter == 'l' ? value : paragraph->left_indent;
            paragraph->right_indent = letter == 'r' ? value : paragraph->right_indent;
        }
    }
    restyle_paragraph(resolver, false);
}

static void take_brace(struct resolver *resolver)
{
    if (*resolver->input++ == '{') {
        if (resolver->depth++ < DEEPEST_BRACES) {
            resolver->outer[resolver->depth - 1] = resolver->paragraph;
        }
    } else if (resolver->depth > 0 && --resolver->depth < DEEPEST_BRACES) {
        resolver->paragraph = resolver->outer[resolver->depth];
        if (resolver->output == resolver->start || resolver->output[-1] == '\n') {
            restyle_paragraph(resolver, false);
        }
    }
}

/* A code should end in a semicolon. One with a number ends after it even so, and any other is then
 * taken for text, as the \f in C:\files. Returns the length with the semicolon, or 0. */
static size_t measure_argument(char letter, const char *argument)
{
    if (letter == 'f' || letter == 'F' || letter == 'p') {
        const size_t length = letter == 'p' ? strspn(argument, "abcdeijlmqrstxzCDR0123456789.,+-* ")
                                            : strcspn(argument, ";{}\\");
        return argument[length] == ';' ? length + 1 : 0;
    }
    const size_t length = strspn(argument, "0123456789.,+-eExX");
    if (argument[length] == ';') {
        return length + 1;
    }
    if (strchr("ACc", letter) != NULL) {
        return letter == 'A' ? is_digit(*argument) : strspn(argument, "0123456789");
    }
    double value = 0;
    const char *rest = number_parse(argument, &value);
    return rest == NULL ? 0 : (size_t)(rest - argument) + (*rest == 'x' || *rest == 'X');
}

static bool take_setting(struct resolver *resolver)
{
    const char letter = resolver->input[1];
    const char *argument = resolver->input + 2;
    const size_t length = measure_argument(letter, argument);
    if (length == 0) {
        return false;
    }
    if (letter == 'H') {
        change_height(resolver, argument);
    } else if (letter == 'p') {
        change_paragraph(resolver, argument, argument + length - 1);
    } else if (strchr("WQT", letter) != NULL) {
        resolver->format->is_simplified = true;
    }
    resolver->input = argument + length;
    return true;
}

static bool take_format(struct resolver *resolver)
{
    const char *code = resolver->input;
    if (code[0] == '{' || code[0] == '}') {
        take_brace(resolver);
        return true;
    }
    if (code[0] != '\\' || code[1] == '\0') {
        return false;
    }
    size_t length = 2;
    if (strchr("PNX", code[1]) != NULL) {
        put(resolver, '\n');
        restyle_paragraph(resolver, code[1] == 'N');
    } else if (code[1] == '~') {
        put(resolver, NO_BREAK_SPACE);
    } else if (strchr("\\{}", code[1]) != NULL) {
        put(resolver, (uint32_t)code[1]);
    } else if (strchr("LlOoKk", code[1]) != NULL) {
        resolver->format->is_simplified = true;
    } else if (code[1] == 'S') {
        const size_t stack_length = strcspn(code + 2, ";");
        length += stack_length + (code[2 + stack_length] == ';');
        put_stack(resolver, code + 2, stack_length);
    } else {
        return strchr("HWQTACcFfp", code[1]) != NULL && take_setting(resolver);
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
    struct resolver resolver = {.input = text, .start = plain, .output = plain, .format = format};
    start_paragraph(&resolver);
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
    if (resolver.failed) {
        free(plain);
        return NULL;
    }
    return plain;
}
