#include "input/text/svg_font.h"

#include <expat.h>
#include <string.h>

#include "base/number.h"
#include "base/utf8.h"
#include "input/encoding.h"
#include "input/svg/path_data.h"

enum {
    DEFAULT_EM = 1000,
    MOST_KERNING_PAIRS = 1000000,
    MOST_KERNING_COMPARISONS = 100000000,
};

#define USUAL_LINE_HEIGHT 1.2 /* in ems */

struct glyph {
    char32_t character;
    uint32_t first_stroke;
    uint32_t stroke_count;
    uint32_t position; /* in the file: the first of two alike counts */
    double advance;
    char *name; /* may be NULL */
};

struct kerning_pair {
    char32_t left;
    char32_t right;
    double closer;
};

struct svg_font {
    struct font font;
    struct paths paths;
    ARRAY(struct glyph) glyphs;
    ARRAY(struct kerning_pair) pairs;
};

struct characters {
    ARRAY_OF(char32_t);
};

struct reader {
    XML_Parser parser;
    const char *file;
    struct svg_font *font;
    struct diagnostics *diagnostics;
    double default_advance;
    size_t comparisons;
    bool in_font;
    bool in_glyph;
    bool is_done;
    bool failed;
};

static int compare_characters(const void *first_item, const void *second_item)
{
    const struct glyph *first = first_item;
    const struct glyph *second = second_item;
    return (first->character > second->character) - (first->character < second->character);
}

static int compare_glyphs(const void *first_item, const void *second_item)
{
    const struct glyph *first = first_item;
    const struct glyph *second = second_item;
    const int order = compare_characters(first, second);
    return order != 0 ? order : (int)first->position - (int)second->position;
}

static int compare_pairs(const void *first_item, const void *second_item)
{
    const struct kerning_pair *first = first_item;
    const struct kerning_pair *second = second_item;
    return first->left != second->left ? (int)first->left - (int)second->left
                                       : (int)first->right - (int)second->right;
}

static bool draw(struct font *font, char32_t character, struct paths *paths, double *advance)
{
    const struct svg_font *svg = (struct svg_font *)font;
    const struct glyph *glyph = bsearch(&(struct glyph){.character = character}, svg->glyphs.items,
                                        svg->glyphs.count, sizeof *glyph, compare_characters);
    if (glyph == NULL) {
        return false;
    }
    while (glyph > svg->glyphs.items && glyph[-1].character == character) {
        glyph--;
    }
    for (uint32_t index = 0; index < glyph->stroke_count; index++) {
        paths_add_path(paths, paths_get(&svg->paths, glyph->first_stroke + index), false);
    }
    *advance = glyph->advance;
    return true;
}

static double kerning(struct font *font, char32_t left, char32_t right)
{
    const struct svg_font *svg = (struct svg_font *)font;
    if (svg->pairs.count == 0) {
        return 0;
    }
    const struct kerning_pair *pair =
        bsearch(&(struct kerning_pair){left, right, 0}, svg->pairs.items, svg->pairs.count,
                sizeof *pair, compare_pairs);
    return pair == NULL ? 0 : -pair->closer;
}

static void free_font(struct font *font)
{
    struct svg_font *svg = (struct svg_font *)font;
    for (size_t index = 0; index < svg->glyphs.count; index++) {
        free(svg->glyphs.items[index].name);
    }
    ARRAY_FREE(&svg->glyphs);
    ARRAY_FREE(&svg->pairs);
    paths_free(&svg->paths);
    free(svg);
}

static const struct font_kind svg_kind = {.draw = draw, .kerning = kerning, .free = free_font};

static struct place here(const struct reader *reader)
{
    return (struct place){reader->file, (uint32_t)XML_GetCurrentLineNumber(reader->parser),
                          (uint32_t)XML_GetCurrentColumnNumber(reader->parser) + 1};
}

static const char *attribute(const char **attributes, const char *name)
{
    for (; attributes[0] != NULL; attributes += 2) {
        if (strcmp(attributes[0], name) == 0) {
            return attributes[1];
        }
    }
    return NULL;
}

/* Leaves the value alone if the attribute is absent. */
static bool read_number(struct reader *reader, const char **attributes, const char *name,
                        double *value)
{
    const char *text = attribute(attributes, name);
    if (text == NULL) {
        return true;
    }
    const char *end = number_parse(text + strspn(text, " "), value);
    return (end != NULL && end[strspn(end, " ")] == '\0') ||
           FAIL_AT(reader->diagnostics, here(reader), "%s must be a number, not \"%.40s\"", name,
                   text);
}

static bool read_face(struct reader *reader, const char **attributes)
{
    struct font *font = &reader->font->font;
    double angle_degrees = 0;
    if (!read_number(reader, attributes, "units-per-em", &font->em) ||
        !read_number(reader, attributes, "cap-height", &font->capital_height) ||
        !read_number(reader, attributes, "slope", &angle_degrees)) {
        return false;
    }
    font->slant = clamp(-tan(radians(angle_degrees)), -1, 1);
    return font->em > 0 ||
           FAIL_AT(reader->diagnostics, here(reader), "units-per-em must be above 0");
}

static bool read_strokes(struct reader *reader, const char **attributes)
{
    struct svg_font *font = reader->font;
    const char *data = attribute(attributes, "d");
    struct path_data_error error;
    if (data != NULL && !path_data_parse(data, &font->paths, &error)) {
        return FAIL_AT(reader->diagnostics, here(reader), "bad glyph data at character %zu: %s",
                       error.offset + 1, error.reason);
    }
    struct glyph *glyph = &ARRAY_LAST(&font->glyphs);
    glyph->stroke_count = (uint32_t)font->paths.strokes.count - glyph->first_stroke;
    return !font->paths.failed || FAIL_MEMORY(reader->diagnostics);
}

/* Ligatures, and glyphs that no character stands for, are passed over. */
static bool read_glyph(struct reader *reader, const char **attributes)
{
    struct svg_font *font = reader->font;
    const char *text = attribute(attributes, "unicode");
    if (text == NULL || text[0] == '\0') {
        return true;
    }
    struct glyph glyph = {.character = utf8_next(&text),
                          .first_stroke = (uint32_t)font->paths.strokes.count,
                          .position = (uint32_t)font->glyphs.count,
                          .advance = reader->default_advance};
    if (text[0] != '\0') {
        return true;
    }
    if (!read_number(reader, attributes, "horiz-adv-x", &glyph.advance)) {
        return false;
    }
    const char *name = attribute(attributes, "glyph-name");
    glyph.name = name == NULL ? NULL : strdup(name);
    if ((name != NULL && glyph.name == NULL) || !ARRAY_PUSH(&font->glyphs, glyph)) {
        free(glyph.name);
        return FAIL_MEMORY(reader->diagnostics);
    }
    reader->in_glyph = true;
    return read_strokes(reader, attributes);
}

/* One entry of a list: a character, or U+41, U+41-5A or U+4?. */
static bool names_character(const char *entry, size_t length, char32_t character)
{
    if (length <= 2 || strncmp(entry, "U+", 2) != 0) {
        const char *end = entry;
        return utf8_next(&end) == character && end == entry + length;
    }
    char *end = NULL;
    unsigned long low = strtoul(entry + 2, &end, 16);
    unsigned long high = *end == '-' ? strtoul(end + 1, NULL, 16) : low;
    for (; *end == '?'; end++) {
        low *= 16;
        high = high * 16 + 15;
    }
    return low <= character && character <= high;
}

static bool is_listed(const char *list, const struct glyph *glyph, bool by_name)
{
    while (list != NULL && *list != '\0') {
        const size_t length = 1 + strcspn(list + 1, ","); /* an entry may itself be a comma */
        const size_t blanks = length > 1 && list[0] == ' ' ? 1 : 0;
        const char *entry = list + blanks;
        if (by_name ? glyph->name != NULL && strncmp(glyph->name, entry, length - blanks) == 0 &&
                          glyph->name[length - blanks] == '\0'
                    : names_character(entry, length - blanks, glyph->character)) {
            return true;
        }
        list += length + (list[length] == ',');
    }
    return false;
}

static bool fail_kerning_limit(struct reader *reader)
{
    return FAIL_AT(reader->diagnostics, here(reader), "the font has too much kerning to read");
}

static bool list_side(struct reader *reader, const char *characters, const char *names,
                      struct characters *side)
{
    const struct svg_font *font = reader->font;
    reader->comparisons += font->glyphs.count * ((characters == NULL ? 0 : strlen(characters)) +
                                                 (names == NULL ? 0 : strlen(names)) + 1);
    if (reader->comparisons > MOST_KERNING_COMPARISONS) {
        return fail_kerning_limit(reader);
    }
    for (size_t index = 0; index < font->glyphs.count; index++) {
        const struct glyph *glyph = &font->glyphs.items[index];
        if ((is_listed(characters, glyph, false) || is_listed(names, glyph, true)) &&
            !ARRAY_PUSH(side, glyph->character)) {
            return FAIL_MEMORY(reader->diagnostics);
        }
    }
    return true;
}

static bool read_kerning(struct reader *reader, const char **attributes)
{
    struct svg_font *font = reader->font;
    struct characters left = {0};
    struct characters right = {0};
    double closer = 0;
    bool ok = read_number(reader, attributes, "k", &closer) &&
              list_side(reader, attribute(attributes, "u1"), attribute(attributes, "g1"), &left) &&
              list_side(reader, attribute(attributes, "u2"), attribute(attributes, "g2"), &right);
    if (ok && font->pairs.count + left.count * right.count > MOST_KERNING_PAIRS) {
        ok = fail_kerning_limit(reader);
    }
    for (size_t first = 0; ok && first < left.count; first++) {
        for (size_t second = 0; ok && second < right.count; second++) {
            const struct kerning_pair pair = {left.items[first], right.items[second], closer};
            ok = ARRAY_PUSH(&font->pairs, pair) || FAIL_MEMORY(reader->diagnostics);
        }
    }
    ARRAY_FREE(&left);
    ARRAY_FREE(&right);
    return ok;
}

static bool is_element(const char *name, const char *wanted)
{
    const char *colon = strrchr(name, ':');
    return strcmp(colon == NULL ? name : colon + 1, wanted) == 0;
}

static bool read_element(struct reader *reader, const char *name, const char **attributes)
{
    if (!reader->in_font) {
        reader->in_font = !reader->is_done && is_element(name, "font");
        return !reader->in_font ||
               read_number(reader, attributes, "horiz-adv-x", &reader->default_advance);
    }
    if (reader->in_glyph) {
        return !is_element(name, "path") || read_strokes(reader, attributes);
    }
    if (is_element(name, "font-face")) {
        return read_face(reader, attributes);
    }
    if (is_element(name, "glyph")) {
        return read_glyph(reader, attributes);
    }
    return !is_element(name, "hkern") || read_kerning(reader, attributes);
}

static void on_start(void *user, const char *name, const char **attributes)
{
    struct reader *reader = user;
    if (!reader->failed && !read_element(reader, name, attributes)) {
        reader->failed = true;
        (void)XML_StopParser(reader->parser, XML_FALSE);
    }
}

static void on_end(void *user, const char *name)
{
    struct reader *reader = user;
    if (is_element(name, "glyph")) {
        reader->in_glyph = false;
    } else if (reader->in_font && is_element(name, "font")) {
        reader->in_font = false;
        reader->is_done = true;
    }
}

static bool parse(struct svg_font *font, const struct source *source,
                  struct diagnostics *diagnostics)
{
    struct reader reader = {XML_ParserCreate("UTF-8"), source->name, font,
                            .diagnostics = diagnostics};
    if (reader.parser == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    const int length = (int)(source->length < INT32_MAX ? source->length : INT32_MAX);
    const bool ok = XML_Parse(reader.parser, source->bytes, length, XML_TRUE) == XML_STATUS_OK ||
                    FAIL_AT(diagnostics, here(&reader), "not an SVG font: %s",
                            XML_ErrorString(XML_GetErrorCode(reader.parser)));
    XML_ParserFree(reader.parser);
    return ok && (font->glyphs.count > 0 ||
                  FAIL(diagnostics, "%.500s is not an SVG font: it has no <font> with glyphs",
                       source->name));
}

/* Many fonts state a capital height that their editor made up, so the H has the last word. */
static void measure(struct font *font)
{
    const struct box ink = font_ink(font, 'H');
    if (ink.max.y > 0) {
        font->capital_height = ink.max.y;
    } else if (font->capital_height <= 0) {
        font->capital_height = USUAL_CAPITAL_HEIGHT * font->em;
    }
    font->line_height = USUAL_LINE_HEIGHT * font->em;
}

struct font *svg_font_read(struct source *source, struct diagnostics *diagnostics)
{
    struct svg_font *font = calloc(1, sizeof *font);
    if (font == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    font->font = (struct font){&svg_kind, DEFAULT_EM, .strokes_in_a_stem = 1};
    if (!source_decode(source, NULL, diagnostics) || !parse(font, source, diagnostics)) {
        free_font(&font->font);
        return NULL;
    }
    qsort(font->glyphs.items, font->glyphs.count, sizeof(struct glyph), compare_glyphs);
    if (font->pairs.count > 0) {
        qsort(font->pairs.items, font->pairs.count, sizeof(struct kerning_pair), compare_pairs);
    }
    measure(&font->font);
    return &font->font;
}
