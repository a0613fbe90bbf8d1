#include "model/page.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/array.h"
#include "base/number.h"
#include "base/suggest.h"
#include "base/units.h"

enum {
    SIDE_CAPACITY = 64
};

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

/* The "x" between the sides, as opposed to the one in "px". */
static const char *find_separator(const char *text)
{
    for (const char *cursor = text + 1; *cursor != '\0'; cursor++) {
        if ((*cursor == 'x' || *cursor == 'X') && cursor[-1] != 'p' && cursor[-1] != 'P') {
            return cursor;
        }
    }
    return NULL;
}

static const char *unit_of(const char *side)
{
    double ignored = 0;
    const char *rest = number_parse(side + strspn(side, " "), &ignored);
    return rest == NULL ? "" : rest + strspn(rest, " ");
}

static bool parse_sides(const char *text, const char *separator, struct point *size_mm,
                        struct diagnostics *diagnostics)
{
    const char *height = separator + 1;
    if (!quantity_parse(height, QUANTITY_LENGTH, &size_mm->y, diagnostics)) {
        return false;
    }
    char width[SIDE_CAPACITY];
    char width_with_unit[2 * SIDE_CAPACITY];
    (void)snprintf(width, sizeof width, "%.*s", (int)(separator - text), text);
    (void)snprintf(width_with_unit, sizeof width_with_unit, "%s%.20s", width,
                   unit_of(width)[0] == '\0' ? unit_of(height) : "");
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
    double ignored = 0;
    const char *separator = number_parse(text, &ignored) != NULL ? find_separator(text) : NULL;
    if (separator != NULL) {
        return parse_sides(text, separator, size_mm, diagnostics);
    }
    return FAIL(diagnostics,
                "unknown page size \"%.60s\" (use a0 to a6, b3 to b5, letter, legal, tabloid or "
                "WIDTHxHEIGHT)%s",
                text, suggestion_text(&suggestion));
}
