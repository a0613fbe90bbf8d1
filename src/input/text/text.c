#include "input/text/text.h"

#include "base/utf8.h"
#include "input/text/accents.h"
#include "input/text/compose.h"
#include "input/text/font_cache.h"
#include "model/drawing.h"

enum {
    SPACES_IN_A_TAB = 4,
    MOST_MISSING_REPORTED = 50, /* for each font */
};

/* In ems. */
#define USUAL_SPACE 0.3
#define MISSING_GLYPH_ADVANCE 0.5

/* The state of one line. Lengths are in the font's units. */
struct setter {
    struct font_cache *cache;
    struct cached_font *entry;
    const struct text_request *request;
    struct paths *paths;
    struct diagnostics *diagnostics;
    double letter_spacing;
    double x;
    char32_t previous; /* 0 at the start of the line */
};

/* Soft hyphens, joiners, direction marks and variation selectors. */
static bool is_invisible(char32_t character)
{
    return character == 0xAD || character == 0xFEFF || character == 0x2060 ||
           (character >= 0x200B && character <= 0x200F) ||
           (character >= 0xFE00 && character <= 0xFE0F);
}

/* In ordinary spaces; 0 for other characters. */
static double blank_width(char32_t character)
{
    switch (character) {
    case ' ':
    case 0xA0: /* no-break */
        return 1;
    case 0x2003: /* em */
    case 0x3000: /* ideographic */
        return 2;
    case 0x2009: /* thin */
    case 0x200A: /* hair */
    case 0x202F: /* narrow no-break */
        return 0.5;
    default:
        return character >= 0x2000 && character <= 0x2008 ? 1 : 0;
    }
}

static double space_advance(struct setter *setter)
{
    struct font *font = setter->entry->font;
    const size_t first_stroke = setter->paths->strokes.count;
    double advance = 0;
    const bool found = font->kind->draw(font, ' ', setter->paths, &advance);
    paths_truncate(setter->paths, first_stroke);
    return found && advance > 0 ? advance : USUAL_SPACE * font->em;
}

static void report_missing(struct setter *setter, char32_t character)
{
    struct cached_font *entry = setter->entry;
    for (size_t index = 0; index < entry->reported.count; index++) {
        if (entry->reported.items[index] == character) {
            return;
        }
    }
    if (entry->reported.count > MOST_MISSING_REPORTED) {
        return;
    }
    if (!ARRAY_PUSH(&entry->reported, character)) {
        setter->paths->failed = true;
    }
    char text[UTF8_CAPACITY];
    (void)utf8_encode(text, character);
    warn_at(setter->diagnostics, setter->request->place,
            "the font \"%.200s\" has no \"%s\" (U+%04X), so it is left out%s", entry->name, text,
            (unsigned)character,
            entry->reported.count > MOST_MISSING_REPORTED
                ? "; further characters that this font lacks are not listed"
                : "");
}

/* Some systems store an accented letter as the letter followed by its accents. */
static char32_t read_combined(const char **text)
{
    char32_t character = utf8_next(text);
    for (;;) {
        const char *after = *text;
        const char32_t accent = utf8_next(&after);
        const char32_t combined = accent_is_known(accent) ? accent_combine(character, accent) : 0;
        if (combined == 0) {
            return character;
        }
        character = combined;
        *text = after;
    }
}

/* Draws the accents that follow a letter but have no character in common with it. Outline fonts
 * have glyphs of their own for these. */
static void add_loose_accents(struct setter *setter, char32_t letter, const char **text,
                              size_t first_stroke)
{
    enum {
        MOST_ACCENTS = 8
    };
    const struct font *font = setter->entry->font;
    for (int count = 0; count < MOST_ACCENTS && !font->is_outline; count++) {
        const char *after = *text;
        const char32_t accent = utf8_next(&after);
        if (!accent_is_known(accent)) {
            return;
        }
        accent_draw(font, letter, accent, setter->paths, first_stroke);
        *text = after;
    }
}

static void set_character(struct setter *setter, const char **text)
{
    struct font *font = setter->entry->font;
    const char32_t character = read_combined(text);
    if (is_invisible(character)) {
        return;
    }
    if (setter->previous != 0) {
        setter->x += setter->letter_spacing;
        if (font->kind->kerning != NULL) {
            setter->x += font->kind->kerning(font, setter->previous, character);
        }
    }
    setter->previous = character;
    const size_t first_stroke = setter->paths->strokes.count;
    double advance = 0;
    if (character == '\t') {
        const double pitch = SPACES_IN_A_TAB * space_advance(setter);
        advance = (floor(setter->x / pitch) + 1) * pitch - setter->x;
    } else if (blank_width(character) > 0) {
        advance = blank_width(character) * space_advance(setter);
    } else if (compose_character(font, character, setter->paths, &advance)) {
        add_loose_accents(setter, character, text, first_stroke);
        const struct transform shift = transform_translation((struct point){setter->x, 0});
        paths_transform(setter->paths, first_stroke, &shift);
    } else {
        report_missing(setter, character);
        advance = MISSING_GLYPH_ADVANCE * font->em;
    }
    setter->x += advance;
}

/* Sets one line from the origin, and moves `text` past its end. Returns its width. */
static double set_line(struct setter setter, const char **text)
{
    while (**text != '\0' && **text != '\n' && **text != '\r' && !setter.paths->failed) {
        const size_t first_node = setter.paths->nodes.count;
        set_character(&setter, text);
        if (!font_cache_count_points(setter.cache, setter.paths->nodes.count - first_node)) {
            (void)FAIL_AT(setter.diagnostics, setter.request->place,
                          "the text is over the limit of %d points", TEXT_POINT_LIMIT);
            setter.paths->failed = true;
        }
    }
    *text += **text == '\r';
    *text += **text == '\n';
    return setter.x;
}

bool text_draw(struct font_cache *cache, const struct text_request *request, struct paths *paths,
               struct text_metrics *metrics, struct diagnostics *diagnostics)
{
    if (!(request->size > 0) || !isfinite(request->size)) {
        return FAIL_AT(diagnostics, request->place, "the size of text must be above 0");
    }
    struct cached_font *entry = font_cache_get(cache, request, diagnostics);
    if (entry == NULL) {
        diagnostics_locate(diagnostics, request->place);
        return false;
    }
    const struct font *font = entry->font;
    const double scale =
        request->size / (request->measure == SIZE_OF_EM ? font->em : font->capital_height);
    const double line_pitch = request->line_spacing != 0 ? request->line_spacing * request->size
                                                         : font->line_height * scale;
    const double slant = request->italic && font->slant == 0 ? ITALIC_SLANT : 0;
    const double share_before = request->align == ALIGN_LEFT    ? 0
                                : request->align == ALIGN_RIGHT ? 1
                                                                : 0.5;
    const struct setter setter = {cache,       entry,
                                  request,     paths,
                                  diagnostics, .letter_spacing = request->letter_spacing / scale};
    double longest = 0;
    size_t line = 0;
    for (const char *text = request->string; *text != '\0' && !paths->failed; line++) {
        const size_t first_stroke = paths->strokes.count;
        const double width = set_line(setter, &text) * scale;
        const struct transform placement = {{scale, 0},
                                            {scale * slant, scale},
                                            {-share_before * width, -(double)line * line_pitch}};
        paths_transform(paths, first_stroke, &placement);
        longest = greater(longest, width);
    }
    if (metrics != NULL) {
        *metrics = (struct text_metrics){longest, font->is_outline};
    }
    if (!paths_check(paths, diagnostics)) {
        diagnostics_locate(diagnostics, request->place);
        return false;
    }
    return true;
}
