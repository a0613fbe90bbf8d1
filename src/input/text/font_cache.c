#include "input/text/font_cache.h"

#include <fontconfig/fontconfig.h>
#include <string.h>

#include "base/ascii.h"
#include "input/text/hershey.h"
#include "input/text/outline_font.h"
#include "input/text/svg_font.h"

enum {
    /* Each costs a few hundred kilobytes, and one font can be spelt in endless ways. */
    FONT_LIMIT = 1000
};

struct font_cache {
    ARRAY(struct cached_font) fonts;
    size_t points_drawn;
    FcConfig *installed; /* NULL until it is needed: loading it can take longer than a whole job */
};

/* The properties by which a user may name an installed font. */
static const char *const name_properties[] = {FC_FAMILY, FC_FULLNAME, FC_POSTSCRIPT_NAME};

struct font_cache *font_cache_create(void)
{
    return calloc(1, sizeof(struct font_cache));
}

bool font_cache_count_points(struct font_cache *cache, size_t points)
{
    cache->points_drawn += points;
    return cache->points_drawn <= TEXT_POINT_LIMIT;
}

void font_cache_free(struct font_cache *cache)
{
    if (cache == NULL) {
        return;
    }
    for (size_t index = 0; index < cache->fonts.count; index++) {
        struct cached_font *entry = &cache->fonts.items[index];
        entry->font->kind->free(entry->font);
        ARRAY_FREE(&entry->reported);
        free(entry->name);
    }
    ARRAY_FREE(&cache->fonts);
    if (cache->installed != NULL) {
        FcConfigDestroy(cache->installed);
    }
    free(cache);
}

/* NULL if there are none. */
static const FcFontSet *installed_fonts(struct font_cache *cache)
{
    if (cache->installed == NULL) {
        cache->installed = FcInitLoadConfigAndFonts();
    }
    return cache->installed == NULL ? NULL : FcConfigGetFonts(cache->installed, FcSetSystem);
}

/* Like Fontconfig, this ignores case and blanks. */
static bool same_name(const char *first, const char *second)
{
    for (;; first++, second++) {
        first += strspn(first, " ");
        second += strspn(second, " ");
        if (to_lower(*first) != to_lower(*second)) {
            return false;
        }
        if (*first == '\0') {
            return true;
        }
    }
}

static const char *text_property(const FcPattern *font, const char *property, int index)
{
    FcChar8 *text = NULL;
    return FcPatternGetString(font, property, index, &text) == FcResultMatch ? (char *)text : NULL;
}

static int number_property(const FcPattern *font, const char *property, int otherwise)
{
    int number = 0;
    return FcPatternGetInteger(font, property, 0, &number) == FcResultMatch ? number : otherwise;
}

static int wanted_weight(struct font_style style)
{
    if (style.weight != 0) {
        return FcWeightFromOpenType(style.weight);
    }
    return style.bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR;
}

/* As in CSS, width counts before weight, and what is asked to be light, heavy, narrow or wide is
 * rather more so than less. */
static int style_mismatch(const FcPattern *font, struct font_style style)
{
    enum {
        FOR_THE_WRONG_SIDE = 250,
        FOR_EACH_PERCENT = 2 * FOR_THE_WRONG_SIDE
    };
    const int heavier = number_property(font, FC_WEIGHT, FC_WEIGHT_MEDIUM) - wanted_weight(style);
    const int wider = number_property(font, FC_WIDTH, FC_WIDTH_NORMAL) -
                      (style.stretch != 0 ? style.stretch : FC_WIDTH_NORMAL);
    const bool wants_heavy = wanted_weight(style) > FC_WEIGHT_MEDIUM;
    const int by_weight =
        abs(heavier) +
        (style.weight != 0 && (wants_heavy ? heavier < 0 : heavier > 0) ? FOR_THE_WRONG_SIDE : 0);
    if (style.stretch == 0) {
        return by_weight + abs(wider) * (style.weight != 0 ? FOR_EACH_PERCENT : 1);
    }
    const bool is_wrong_way = style.stretch > FC_WIDTH_NORMAL ? wider < 0 : wider > 0;
    return by_weight + FOR_EACH_PERCENT * (abs(wider) + (is_wrong_way ? FOR_THE_WRONG_SIDE : 0));
}

/* How badly an installed font serves a name and a style: 0 is perfect, and -1 is another font. */
static int mismatch(const FcPattern *font, const char *name, struct font_style style)
{
    enum {
        FOR_A_LESSER_NAME = 10000000,
        FOR_THE_WRONG_SLANT = 1000000
    };
    FcBool is_outline = FcFalse;
    if (FcPatternGetBool(font, FC_OUTLINE, 0, &is_outline) != FcResultMatch || !is_outline ||
        text_property(font, FC_FILE, 0) == NULL) {
        return -1;
    }
    for (int kind = 0; kind < (int)COUNT_OF(name_properties); kind++) {
        const char *own = NULL;
        for (int index = 0; (own = text_property(font, name_properties[kind], index)) != NULL;
             index++) {
            if (!same_name(own, name)) {
                continue;
            }
            const bool is_italic = number_property(font, FC_SLANT, 0) != FC_SLANT_ROMAN;
            return kind * FOR_A_LESSER_NAME + (is_italic != style.italic) * FOR_THE_WRONG_SLANT +
                   style_mismatch(font, style);
        }
    }
    return -1;
}

/* Fontconfig's own matching always finds something, so it is not used here. Ties go by file name,
 * because the order of the list is that of the disk. */
static const FcPattern *find_named(const FcFontSet *fonts, const char *name,
                                   struct font_style style)
{
    const FcPattern *best = NULL;
    int least = 0;
    for (int index = 0; index < fonts->nfont; index++) {
        const FcPattern *font = fonts->fonts[index];
        const int score = mismatch(font, name, style);
        if (score >= 0 && (best == NULL || score < least ||
                           (score == least && strcmp(text_property(font, FC_FILE, 0),
                                                     text_property(best, FC_FILE, 0)) < 0))) {
            best = font;
            least = score;
        }
    }
    return best;
}

/* These names ask for the system's choice. */
static const FcPattern *find_generic(struct font_cache *cache, const FcFontSet *fonts,
                                     const char *name, struct font_style style)
{
    if (!same_name(name, "serif") && !same_name(name, "sans-serif") && !same_name(name, "sans") &&
        !same_name(name, "monospace")) {
        return NULL;
    }
    FcPattern *wanted = FcPatternBuild(NULL, FC_FAMILY, FcTypeString, name, FC_LANG, FcTypeString,
                                       "en", FC_OUTLINE, FcTypeBool, FcTrue, NULL);
    FcPattern *chosen = NULL;
    if (wanted != NULL) {
        FcResult result = FcResultNoMatch;
        if (FcConfigSubstitute(cache->installed, wanted, FcMatchPattern)) {
            FcDefaultSubstitute(wanted);
            chosen = FcFontMatch(cache->installed, wanted, &result);
        }
        FcPatternDestroy(wanted);
    }
    if (chosen == NULL) {
        return NULL;
    }
    const char *family = text_property(chosen, FC_FAMILY, 0);
    const FcPattern *font = family == NULL ? NULL : find_named(fonts, family, style);
    FcPatternDestroy(chosen);
    return font;
}

static const FcPattern *find_installed(struct font_cache *cache, const char *name,
                                       struct font_style style)
{
    const FcFontSet *fonts = installed_fonts(cache);
    if (fonts == NULL) {
        return NULL;
    }
    const FcPattern *font = find_named(fonts, name, style);
    return font != NULL ? font : find_generic(cache, fonts, name, style);
}

bool font_is_installed(struct font_cache *cache, const char *name)
{
    return hershey_is_name(name) || find_installed(cache, name, (struct font_style){0}) != NULL;
}

static void fail_unknown(struct font_cache *cache, const char *name,
                         struct diagnostics *diagnostics)
{
    struct suggestion suggestion = {.typed = name};
    hershey_offer_names(&suggestion);
    const FcFontSet *fonts = installed_fonts(cache);
    for (int index = 0; fonts != NULL && index < fonts->nfont; index++) {
        const char *family = text_property(fonts->fonts[index], FC_FAMILY, 0);
        if (family != NULL) {
            suggestion_offer(&suggestion, family);
        }
    }
    (void)FAIL(diagnostics, "unknown font \"%.200s\"%s", name,
               suggestion.best != NULL ? suggestion_text(&suggestion)
                                       : "; use a Hershey font such as \"" DEFAULT_FONT
                                         "\", a family that fc-list shows, or a font file");
}

bool font_is_path(const char *name)
{
    static const char *const extensions[] = {".svg", ".jhf", ".ttf",  ".otf",   ".ttc",
                                             ".otc", ".pfb", ".woff", ".woff2", ".pfa"};
    for (size_t index = 0; index < COUNT_OF(extensions); index++) {
        if (path_has_extension(name, extensions[index])) {
            return true;
        }
    }
    return strchr(name, '/') != NULL;
}

static struct font *open_file(const char *path, struct diagnostics *diagnostics)
{
    if (!path_check_regular(path, NULL, diagnostics)) {
        return NULL;
    }
    const bool is_svg = path_has_extension(path, ".svg");
    if (!is_svg && !path_has_extension(path, ".jhf")) {
        return outline_font_open(path, 0, diagnostics);
    }
    struct source source;
    if (!source_read(&source, path, diagnostics)) {
        return NULL;
    }
    struct font *font =
        is_svg ? svg_font_read(&source, diagnostics) : hershey_read(&source, diagnostics);
    source_free(&source);
    return font;
}

static struct font *open_font(struct font_cache *cache, const struct cached_font *wanted,
                              struct place place, struct diagnostics *diagnostics)
{
    if (hershey_is_name(wanted->name)) {
        return hershey_open(wanted->name, wanted->style, diagnostics);
    }
    if (wanted->source == FONT_ANY && font_is_path(wanted->name)) {
        return open_file(wanted->name, diagnostics);
    }
    const FcPattern *installed = find_installed(cache, wanted->name, wanted->style);
    if (installed == NULL) {
        fail_unknown(cache, wanted->name, diagnostics);
        return NULL;
    }
    struct font *font = outline_font_open(text_property(installed, FC_FILE, 0),
                                          number_property(installed, FC_INDEX, 0), diagnostics);
    if (font == NULL) {
        return NULL;
    }
    font->is_bold |= number_property(installed, FC_WEIGHT, 0) >= FC_WEIGHT_DEMIBOLD;
    if (font->is_variable && (style_mismatch(installed, wanted->style) > 0 ||
                              (wanted->style.italic && font->slant == 0))) {
        warn_at(diagnostics, place,
                "the variable font \"%.200s\" is drawn in the nearest of its named styles",
                wanted->name);
    }
    return font;
}

struct cached_font *font_cache_get(struct font_cache *cache, const struct text_request *request,
                                   struct diagnostics *diagnostics)
{
    const char *name = request->font != NULL ? request->font : DEFAULT_FONT;
    for (size_t index = 0; index < cache->fonts.count; index++) {
        struct cached_font *entry = &cache->fonts.items[index];
        if (entry->source == request->font_source && entry->style.bold == request->bold &&
            entry->style.italic == request->italic && entry->style.weight == request->weight &&
            entry->style.stretch == request->stretch && strcmp(entry->name, name) == 0) {
            return entry;
        }
    }
    if (cache->fonts.count == FONT_LIMIT) {
        (void)FAIL(diagnostics, "the text is over the limit of %d fonts and styles", FONT_LIMIT);
        return NULL;
    }
    struct cached_font entry = {
        strdup(name), request->font_source,
        .style = {request->bold, request->italic, request->weight, request->stretch}};
    if (entry.name == NULL || !ARRAY_RESERVE(&cache->fonts, cache->fonts.count + 1)) {
        (void)FAIL_MEMORY(diagnostics);
    } else {
        entry.font = open_font(cache, &entry, request->place, diagnostics);
    }
    if (entry.font == NULL) {
        free(entry.name);
        return NULL;
    }
    if (request->bold && !entry.font->is_bold) {
        warn_at(diagnostics, request->place, "the font \"%.200s\" has no bold style", name);
    }
    if (entry.font->is_colored) {
        warn_at(diagnostics, request->place,
                "the font \"%.200s\" has coloured pictures, which are not drawn", name);
    }
    cache->fonts.items[cache->fonts.count++] = entry;
    return &ARRAY_LAST(&cache->fonts);
}
