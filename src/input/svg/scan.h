/* The small pieces of syntax that SVG attributes and CSS share. None depends on the locale. A
 * scan_ function returns the first byte after what it read, or NULL if that is not there. */
#ifndef INPUT_SVG_SCAN_H
#define INPUT_SVG_SCAN_H

#include <stddef.h>
#include <stdint.h>

#include "base/ascii.h"
#include "geom/point.h"

static inline const char *skip_space(const char *text)
{
    while (is_space(*text)) {
        text++;
    }
    return text;
}

/* White space with at most one comma in it. */
static inline const char *skip_separator(const char *text)
{
    text = skip_space(text);
    return *text == ',' ? skip_space(text + 1) : text;
}

/* What follows `word`, which is in lower case, if the text starts with it in either case. */
static inline const char *skip_word(const char *text, const char *word)
{
    for (; *word != '\0'; text++, word++) {
        if (to_lower(*text) != *word) {
            return NULL;
        }
    }
    return text;
}

/* Whether the text, which may be NULL, is `word` and white space alone. */
bool is_keyword(const char *text, const char *word);

struct keyword {
    const char *name; /* NULL ends a list */
    double value;
};

/* Leaves the value alone if the text is none of the keywords. */
bool read_keyword(const char *text, const struct keyword *keywords, double *value);

/* A number with deg, grad, rad, turn or no unit. */
const char *scan_angle(const char *text, double *angle_degrees);

#endif
