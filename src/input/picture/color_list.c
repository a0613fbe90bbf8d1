#include "input/picture/color_list.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "input/color.h"

#define WHITE 0xFFFFFFU

/* A colour keeps the name that it was given: CSS has two for cyan. */
static bool add_color(uint32_t color, const char *text, struct pen_colors *colors,
                      struct diagnostics *diagnostics)
{
    char name[COLOR_NAME_CAPACITY];
    for (uint32_t index = 0; index < colors->count; index++) {
        if (colors->items[index] == color) {
            return FAIL(diagnostics, "the colour %s is listed twice", color_name(name, color));
        }
    }
    if (color == WHITE) {
        return FAIL(diagnostics, "white is the paper's colour, and cannot be a pen's; for white "
                                 "ink, draw the picture in one colour with \"invert\"");
    }
    if (colors->count == MOST_PEN_COLORS) {
        return FAIL(diagnostics, "a picture can have at most %d colours", MOST_PEN_COLORS);
    }
    const size_t letters = strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    const bool is_named = letters > 0 && text[letters] != '(';
    (void)snprintf(colors->names[colors->count], PEN_NAME_CAPACITY, "%.*s",
                   is_named ? (int)letters : PEN_NAME_CAPACITY - 1,
                   is_named ? text : color_name(name, color));
    colors->items[colors->count++] = color;
    return true;
}

bool color_list_add(const char *text, struct pen_colors *colors, struct diagnostics *diagnostics)
{
    for (const char *rest = strcasecmp(text, "cmyk") == 0 ? "cyan,magenta,yellow,black" : text;;) {
        uint32_t color = 0;
        double alpha = 1;
        rest += strspn(rest, " ");
        const char *end = color_scan(rest, &color, &alpha);
        end = end != NULL ? end + strspn(end, " ") : NULL;
        if (end == NULL || alpha != 1 || (*end != ',' && *end != '\0')) {
            return FAIL(diagnostics,
                        "expected cmyk, or opaque colours such as orange or \"#102080\", not "
                        "\"%.60s\"",
                        rest);
        }
        if (!add_color(color, rest, colors, diagnostics)) {
            return false;
        }
        if (*end == '\0') {
            return true;
        }
        rest = end + 1;
    }
}
