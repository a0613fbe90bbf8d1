#include "input/svg/declarations.h"

#include <string.h>

#include "base/number.h"
#include "input/svg/scan.h"
#include "input/svg/values.h"

/* From an opening quote to just after the closing one. */
static char *skip_string(char *text)
{
    const char quote = *text++;
    for (; *text != '\0' && *text != quote; text++) {
        text += text[0] == '\\' && text[1] != '\0';
    }
    return text + (*text == quote);
}

void css_remove_comments(char *text)
{
    if (strstr(text, "/*") == NULL) {
        return;
    }
    char *kept = text;
    while (*text != '\0') {
        if (text[0] == '/' && text[1] == '*') {
            for (text += 2; *text != '\0' && !(text[0] == '*' && text[1] == '/');) {
                text++;
            }
            text += *text == '\0' ? 0 : 2;
            continue;
        }
        const char *end = *text == '"' || *text == '\'' ? skip_string(text) : text + 1;
        while (text < end) {
            *kept++ = *text++;
        }
    }
    *kept = '\0';
}

char *css_find(char *text, const char *stops)
{
    size_t depth = 0;
    for (;;) {
        text += strcspn(text, "\"'()[]{};,");
        if (*text == '\0' || (depth == 0 && strchr(stops, *text) != NULL)) {
            return text;
        }
        if (*text == '"' || *text == '\'') {
            text = skip_string(text);
            continue;
        }
        if (*text == '(' || *text == '[' || *text == '{') {
            depth++;
        } else if (depth > 0 && *text != ';' && *text != ',') {
            depth--;
        }
        text++;
    }
}

static char *trim(char *start, char *end)
{
    while (start < end && is_space(*start)) {
        start++;
    }
    while (end > start && is_space(end[-1])) {
        end--;
    }
    *end = '\0';
    return start;
}

static void declare(struct declarations *declarations, enum svg_attribute property,
                    const char *value, bool is_important)
{
    if (is_important || !declarations->is_important[property]) {
        declarations->values[property] = value;
        declarations->is_important[property] = is_important;
    }
}

/* [style] [variant] [weight] [stretch] size[/height] family. An empty value stands for "normal". */
static void declare_font(struct declarations *declarations, char *text, bool is_important)
{
    const char *normal = text + strlen(text);
    const char *style = normal;
    const char *weight = normal;
    const char *variant = normal;
    const char *stretch = normal;
    for (char *end = strpbrk(text, " \t\n/"); end != NULL; end = strpbrk(text, " \t\n/")) {
        char *rest = end + strspn(end, " \t\n");
        if (*rest == '/') {
            char *height = rest + strspn(rest, "/ \t\n");
            rest = height + strcspn(height, " \t\n");
            if (*rest != '\0') {
                *rest++ = '\0';
                declare(declarations, SVG_LINE_HEIGHT, height, is_important);
            }
        }
        *end = '\0';
        double number = 0;
        const char *unit = number_parse(text, &number);
        if (is_keyword(text, "italic") || is_keyword(text, "oblique")) {
            style = text;
        } else if (is_keyword(text, "small-caps")) {
            variant = text;
        } else if (strstr(text, "condensed") != NULL || strstr(text, "expanded") != NULL) {
            stretch = text;
        } else if (unit != NULL ? *unit == '\0' : skip_word(text, "bold") != NULL) {
            weight = text;
        } else if (unit != NULL || font_size_keyword(text) > 0) {
            declare(declarations, SVG_FONT_STYLE, style, is_important);
            declare(declarations, SVG_FONT_WEIGHT, weight, is_important);
            declare(declarations, SVG_FONT_VARIANT, variant, is_important);
            declare(declarations, SVG_FONT_STRETCH, stretch, is_important);
            declare(declarations, SVG_FONT_KERNING, normal, is_important);
            declare(declarations, SVG_FONT_SIZE, text, is_important);
            declare(declarations, SVG_FONT_FAMILY, rest, is_important);
            return;
        }
        text = rest;
    }
}

/* Properties that move or reshape something in a browser, and that only attributes can set here. */
static bool is_unsupported(const char *name)
{
    static const char *const names[] = {
        "x",    "y",          "width",       "height",    "cx",     "cy",    "r",
        "rx",   "ry",         "d",           "translate", "rotate", "scale", "text-transform",
        "clip", "mask-image", "offset-path", "zoom"};
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        if (name[0] == names[index][0] && strcmp(name, names[index]) == 0) {
            return true;
        }
    }
    return false;
}

static void read_declaration(char *text, char *end, const struct svg_names *names,
                             struct declarations *declarations)
{
    char *colon = text;
    for (; colon < end && *colon != ':'; colon++) {
        *colon = to_lower(*colon);
    }
    if (colon == end) {
        return;
    }
    const char *name = trim(text, colon);
    const enum svg_attribute property = svg_find_attribute(names, name);
    char *mark = strrchr(colon + 1, '!');
    const bool is_important = mark != NULL && is_keyword(mark + 1, "important");
    char *value = trim(colon + 1, is_important ? mark : end);
    if (*value == '\0') {
        return;
    }
    if (property != SVG_UNKNOWN && property < SVG_PROPERTY_COUNT) {
        declare(declarations, property, value, is_important);
    } else if (strcmp(name, "marker") == 0) {
        declare(declarations, SVG_MARKER_START, value, is_important);
        declare(declarations, SVG_MARKER_MID, value, is_important);
        declare(declarations, SVG_MARKER_END, value, is_important);
    } else if (strcmp(name, "font") == 0) {
        declare_font(declarations, value, is_important);
    } else if (strcmp(name, "text-decoration-line") == 0) {
        declare(declarations, SVG_TEXT_DECORATION, value, is_important);
    } else if (strcmp(name, "font-variant-caps") == 0) {
        /* Inkscape writes this as "normal" beside a font-variant that is not. */
        if (!is_keyword(value, "normal") || declarations->values[SVG_FONT_VARIANT] == NULL) {
            declare(declarations, SVG_FONT_VARIANT, value, is_important);
        }
    } else if (is_unsupported(name) && !is_keyword(value, "none") && !is_keyword(value, "auto")) {
        declare(declarations, SVG_UNSUPPORTED, name, is_important);
    }
}

void css_read_declarations(char *text, const struct svg_names *names,
                           struct declarations *declarations)
{
    *declarations = (struct declarations){0};
    for (bool is_last = false; !is_last;) {
        char *end = css_find(text, ";");
        is_last = *end == '\0';
        *end = '\0';
        read_declaration(text, end, names, declarations);
        text = end + 1;
    }
}

size_t declarations_list(const struct declarations *declarations, const char *text,
                         enum svg_origin origin, struct svg_value values[SVG_PROPERTY_COUNT])
{
    const enum svg_origin important =
        origin == ORIGIN_RULE ? ORIGIN_IMPORTANT_RULE : ORIGIN_IMPORTANT_INLINE;
    size_t count = 0;
    for (enum svg_attribute name = 0; name < SVG_PROPERTY_COUNT; name++) {
        if (declarations->values[name] != NULL) {
            values[count++] = (struct svg_value){
                (uint32_t)(declarations->values[name] - text), (uint8_t)name,
                (uint8_t)(declarations->is_important[name] ? important : origin)};
        }
    }
    return count;
}
