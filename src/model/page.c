#include "model/page.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/suggest.h"
#include "base/text.h"
#include "base/typing.h"
#include "base/units.h"

#define TIMES_SIGN "\xC3\x97"

/* Nobody plots on a page as small as a fingernail. */
#define SMALLEST_LIKELY_PAGE_MM 20.0

enum {
    SIDE_CAPACITY = 64
};

const char *const page_spot_names[] = {"bottom-left", "top-left", "bottom-right",
                                       "top-right",   "center",   NULL};

static const struct {
    const char *name;
    struct point size_mm;
} named_sizes[] = {
    {"a0", {841, 1189}},        {"a1", {594, 841}},        {"a2", {420, 594}},
    {"a3", {297, 420}},         {"a4", {210, 297}},        {"a5", {148, 210}},
    {"a6", {105, 148}},         {"b3", {353, 500}},        {"b4", {250, 353}},
    {"b5", {176, 250}},         {"legal", {215.9, 355.6}}, {"tabloid", {279.4, 431.8}},
    {"letter", {215.9, 279.4}},
};

const char *const mirror_names[] = {"none", "x", "y", NULL};
const char *const alignment_names[] = {"none", "bottom-left", "bottom", "bottom-right",
                                       "left", "center",      "right",  "top-left",
                                       "top",  "top-right",   NULL};

/* Papers that are known by their sides in inches. */
static const struct point inch_papers[] = {
    {17, 22}, {18, 24}, {19, 24}, {19, 25}, {20, 26}, {22, 28},
    {22, 30}, {22, 34}, {24, 36}, {34, 44}, {36, 48},
};

/* The sign between the sides, as opposed to the "x" in "px". */
static const char *find_separator(const char *text)
{
    for (const char *cursor = text + 1; *cursor != '\0'; cursor++) {
        if (((*cursor == 'x' || *cursor == 'X') && cursor[-1] != 'p' && cursor[-1] != 'P') ||
            text_starts_with(cursor, TIMES_SIGN)) {
            return cursor;
        }
    }
    return NULL;
}

/* NULL if the side does not start with a number. */
static const char *unit_of(const char *side)
{
    const char *rest = typing_parse_number(typing_skip_spaces(side), &(double){0}, &(bool){false});
    return rest != NULL ? typing_skip_spaces(rest) : NULL;
}

static bool parse_sides(const char *text, const char *separator, struct point *size_mm,
                        struct diagnostics *diagnostics)
{
    const char *height = separator + (*separator == TIMES_SIGN[0] ? strlen(TIMES_SIGN) : 1);
    if (!quantity_parse(height, QUANTITY_LENGTH, &size_mm->y, diagnostics)) {
        return false;
    }
    char width[SIDE_CAPACITY];
    char width_with_unit[2 * SIDE_CAPACITY];
    (void)snprintf(width, sizeof width, "%.*s", (int)(separator - text), text);
    const char *width_unit = unit_of(width);
    const char *height_unit = unit_of(height);
    const bool shares_unit = width_unit != NULL && height_unit != NULL && width_unit[0] == '\0';
    (void)snprintf(width_with_unit, sizeof width_with_unit, "%s%.20s", width,
                   shares_unit ? height_unit : "");
    if (!quantity_parse(width_with_unit, QUANTITY_LENGTH, &size_mm->x, diagnostics)) {
        return false;
    }
    return (size_mm->x > 0 && size_mm->y > 0) ||
           FAIL(diagnostics, "the page \"%.60s\" needs a width and a height above 0", text);
}

bool page_size_parse(const char *text, struct point *size_mm, struct diagnostics *diagnostics)
{
    struct suggestion suggestion = {.typed = text};
    for (size_t index = 0; index < COUNT_OF(named_sizes); index++) {
        if (strcasecmp(text, named_sizes[index].name) == 0) {
            *size_mm = named_sizes[index].size_mm;
            return true;
        }
        suggestion_offer(&suggestion, named_sizes[index].name);
    }
    const char *separator = unit_of(text) != NULL ? find_separator(text) : NULL;
    if (separator != NULL) {
        return parse_sides(text, separator, size_mm, diagnostics);
    }
    return FAIL(diagnostics,
                "unknown page size \"%.60s\" (use a0 to a6, b3 to b5, letter, legal, tabloid or "
                "WIDTHxHEIGHT)%s",
                text, suggestion_text(&suggestion));
}

bool rotation_parse(const char *text, struct rotation *rotation, struct diagnostics *diagnostics)
{
    *rotation = (struct rotation){.is_auto = strcasecmp(text, "auto") == 0};
    if (!rotation->is_auto && unit_of(text) == NULL) {
        return FAIL(diagnostics, "expected an angle or \"auto\", not \"%.60s\"", text);
    }
    return rotation->is_auto ||
           quantity_parse(text, QUANTITY_ANGLE, &rotation->degrees, diagnostics);
}

void page_warn_of_inches(const char *text, struct point size_mm, struct place place,
                         struct diagnostics *diagnostics)
{
    const struct point sides = {lesser(size_mm.x, size_mm.y), greater(size_mm.x, size_mm.y)};
    bool is_suspect = sides.y <= SMALLEST_LIKELY_PAGE_MM;
    for (size_t index = 0; index < COUNT_OF(inch_papers); index++) {
        is_suspect |= point_equal(sides, inch_papers[index]);
    }
    if (is_suspect && text[strspn(text, "0123456789. xX" TIMES_SIGN)] == '\0') {
        warn_at(diagnostics, place,
                "the page is %g x %g mm; write %gx%gin if inches were meant, or add mm", size_mm.x,
                size_mm.y, size_mm.x, size_mm.y);
    }
}
