#include "base/typing.h"

#include <stdio.h>

#include "base/array.h"
#include "base/ascii.h"
#include "base/number.h"
#include "base/text.h"

#define MINUS_SIGN "\xE2\x88\x92"

static const char *const spaces[] = {" ", "\t", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\xAF"};
static const char *const curly_quotes[] = {"\xE2\x80\x9C", "\xE2\x80\x9D", "\xE2\x80\x98",
                                           "\xE2\x80\x99", "\xE2\x80\x9E"};

static const struct {
    const char *character;
    double value;
} fraction_characters[] = {
    {"\xC2\xBC", 0.25},      {"\xC2\xBD", 0.5},       {"\xC2\xBE", 0.75},
    {"\xE2\x85\x9B", 0.125}, {"\xE2\x85\x9C", 0.375}, {"\xE2\x85\x9D", 0.625},
    {"\xE2\x85\x9E", 0.875},
};

/* The length of the one of `words` that the text starts with, or 0. */
static size_t opening_length(const char *text, const char *const *words, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        if (text[0] == words[index][0] && text_starts_with(text, words[index])) {
            return strlen(words[index]);
        }
    }
    return 0;
}

const char *typing_skip_spaces(const char *text)
{
    for (size_t length = 1; length > 0; text += length) {
        length = opening_length(text, spaces, COUNT_OF(spaces));
    }
    return text;
}

size_t typing_trimmed_length(const char *text)
{
    const char *end = text;
    while (*typing_skip_spaces(end) != '\0') {
        end = typing_skip_spaces(end) + 1;
    }
    return (size_t)(end - text);
}

/* The first byte after the digits, or NULL if there are none. */
static const char *parse_digits(const char *text, double *value)
{
    const char *end = text;
    for (*value = 0; is_digit(*end); end++) {
        *value = *value * 10 + (*end - '0');
    }
    return end > text ? end : NULL;
}

static const char *parse_fraction(const char *text, double *value)
{
    for (size_t index = 0; index < COUNT_OF(fraction_characters); index++) {
        if (text_starts_with(text, fraction_characters[index].character)) {
            *value = fraction_characters[index].value;
            return text + strlen(fraction_characters[index].character);
        }
    }
    double numerator = 0;
    double denominator = 0;
    const char *slash = parse_digits(text, &numerator);
    const char *end = slash != NULL && *slash == '/' ? parse_digits(slash + 1, &denominator) : NULL;
    if (end == NULL || denominator == 0) {
        return NULL;
    }
    *value = numerator / denominator;
    return end;
}

/* With or without a whole number before it. "1 3/2" is more likely a slip than two and a half. */
static const char *parse_mixed_fraction(const char *text, double *value)
{
    const char *end = parse_fraction(text, value);
    double whole = 0;
    const char *gap = end == NULL ? parse_digits(text, &whole) : NULL;
    if (gap == NULL) {
        return end;
    }
    double part = 0;
    end = parse_fraction(*gap == '-' ? gap + 1 : typing_skip_spaces(gap), &part);
    *value = whole + part;
    return part < 1 ? end : NULL;
}

const char *typing_parse_number(const char *text, double *value, bool *is_fraction)
{
    *is_fraction = false;
    const char *end = number_parse(text, value);
    if (end != NULL && *end == '\0') {
        return end;
    }
    const size_t minus_length = text_starts_with(text, MINUS_SIGN) ? strlen(MINUS_SIGN) : 0;
    const double sign = minus_length > 0 || *text == '-' ? -1 : 1;
    const char *digits = text + (*text == '-' || *text == '+' ? 1 : minus_length);
    if (*digits == '-' || *digits == '+') {
        return NULL;
    }
    end = parse_mixed_fraction(digits, value);
    *is_fraction = end != NULL;
    end = end != NULL ? end : number_parse(digits, value);
    *value *= sign;
    return end;
}

bool typing_starts_with_curly_quote(const char *text)
{
    return opening_length(text, curly_quotes, COUNT_OF(curly_quotes)) > 0;
}

void typing_blame_curly_quotes(struct diagnostics *diagnostics)
{
    char *message = diagnostics->message;
    if (diagnostics->failure == FAILURE_NONE || strstr(message, "curly quotes") != NULL) {
        return;
    }
    for (size_t index = 0; index < COUNT_OF(curly_quotes); index++) {
        if (strstr(message, curly_quotes[index]) != NULL) {
            const size_t used = strlen(message);
            (void)snprintf(message + used, MESSAGE_CAPACITY - used,
                           " (curly quotes such as %s count as text; type straight ones)",
                           curly_quotes[index]);
            return;
        }
    }
}
