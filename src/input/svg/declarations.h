/* CSS declarations, as in a style attribute or between a rule's braces. Text is cut up in place. */
#ifndef INPUT_SVG_DECLARATIONS_H
#define INPUT_SVG_DECLARATIONS_H

#include "input/svg/document.h"

struct declarations {
    const char *values[SVG_PROPERTY_COUNT]; /* within the text; NULL if not declared */
    bool is_important[SVG_PROPERTY_COUNT];
};

/* Closes up the text over its comments. */
void css_remove_comments(char *text);

/* The first byte that is one of `stops` and outside strings and brackets, or else the end. The
 * stops may be braces, semicolons and commas. */
char *css_find(char *text, const char *stops);

/* Reads text without comments. The shorthands `font` and `marker` are given as their parts. */
void css_read_declarations(char *text, const struct svg_names *names,
                           struct declarations *declarations);

/* Lists what is declared, as places in `text`, and returns how many. `origin` is that of the ones
 * that are not important: ORIGIN_RULE or ORIGIN_INLINE. */
size_t declarations_list(const struct declarations *declarations, const char *text,
                         enum svg_origin origin, struct svg_value values[SVG_PROPERTY_COUNT]);

#endif
