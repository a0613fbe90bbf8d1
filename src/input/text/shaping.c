/* An OpenType font shapes a whole item by its own rules. Any other font, and simple text in a job,
 * is set character by character and kerned in pairs. */
#include "input/text/shaping.h"

#include "base/utf8.h"
#include "input/text/accents.h"
#include "input/text/compose.h"
#include "input/text/font_cache.h"
#include "input/text/hershey.h"
#include "model/drawing.h"

enum {
    SPACES_IN_A_TAB = 4,
    MOST_MISSING_REPORTED = 50, /* for each font */
};

/* In ems. */
#define USUAL_SPACE 0.3
#define MISSING_GLYPH_ADVANCE 0.5

struct setter {
    struct font_cache *cache;
    struct cached_font *entry;
    const struct text_request *request;
    const struct paragraph *paragraph;
    struct text_item item;
    struct clusters *clusters;
    struct paths *paths; /* those of the clusters */
    struct diagnostics *diagnostics;
};

void clusters_clear(struct clusters *clusters)
{
    clusters->count = 0;
    paths_truncate(&clusters->strokes, 0);
}

void clusters_free(struct clusters *clusters)
{
    paths_free(&clusters->strokes);
    ARRAY_FREE(clusters);
}

/* Soft hyphens, joiners, direction marks and variation selectors. */
static bool is_invisible(char32_t character)
{
    return character == 0xAD || character == 0xFEFF || character == 0x2060 ||
           (character >= 0x200B && character <= 0x200F) || character == 0x61C ||
           (character >= 0x202A && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069) ||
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
            "the font \"%.200s\" has no \"%s\" (U+%04X), so it is left out%s%s", entry->name, text,
            (unsigned)character, entry->font->is_outline ? "" : hershey_advice(character),
            entry->reported.count > MOST_MISSING_REPORTED
                ? "; further characters that this font lacks are not listed"
                : "");
}

/* Some systems store an accented letter as the letter followed by its accents. */
static char32_t read_combined(const struct setter *setter, size_t *next)
{
    const char32_t *text = setter->paragraph->characters.items;
    char32_t character = text[(*next)++];
    for (; *next < setter->item.end && accent_is_known(text[*next]); ++*next) {
        const char32_t combined = accent_combine(character, text[*next]);
        if (combined == 0) {
            break;
        }
        character = combined;
    }
    return setter->item.level % 2 != 0 ? character_mirrored(character) : character;
}

/* Draws the accents that follow a letter but have no character in common with it. Outline fonts
 * have glyphs of their own for these. */
static void add_loose_accents(struct setter *setter, char32_t letter, size_t *next,
                              size_t first_stroke)
{
    enum {
        MOST_ACCENTS = 8
    };
    const struct font *font = setter->entry->font;
    const char32_t *text = setter->paragraph->characters.items;
    for (int count = 0; count < MOST_ACCENTS && !font->is_outline && *next < setter->item.end &&
                        accent_is_known(text[*next]);
         count++) {
        accent_draw(font, letter, text[(*next)++], setter->paths, first_stroke);
    }
}

/* Hershey's Greek and Cyrillic lie where ASCII should, so text that spells them properly takes its
 * Latin letters and its signs from another font. */
static struct font *font_for(const struct setter *setter, char32_t character)
{
    struct font *font = setter->entry->font;
    const bool is_spelt = (font->alphabet == ALPHABET_GREEK && setter->paragraph->has_greek) ||
                          (font->alphabet == ALPHABET_CYRILLIC && setter->paragraph->has_cyrillic);
    return is_spelt && hershey_alphabet_of(character) == ALPHABET_LATIN ? font->latin : font;
}

static void add_cluster(struct setter *setter, struct cluster cluster, size_t first_node)
{
    struct paths *paths = setter->paths;
    cluster.end_stroke = paths->strokes.count;
    cluster.is_joined = script_is_joined(setter->item.script) &&
                        blank_width(setter->paragraph->characters.items[cluster.character]) == 0;
    if (!font_cache_count_points(setter->cache, paths->nodes.count - first_node)) {
        (void)FAIL_AT(setter->diagnostics, setter->request->place,
                      "the text is over the limit of %d points", TEXT_POINT_LIMIT);
        paths->failed = true;
    }
    if (!ARRAY_PUSH(setter->clusters, cluster)) {
        paths->failed = true;
    }
}

/* Adds the character at *next, and moves past it. Returns it, or 0 if it takes no room. */
static char32_t set_character(struct setter *setter, size_t *next)
{
    const size_t first_node = setter->paths->nodes.count;
    struct cluster cluster = {.character = *next, .first_stroke = setter->paths->strokes.count};
    const char32_t character = read_combined(setter, next);
    if (is_invisible(character)) {
        return 0;
    }
    if (character == '\t') {
        cluster.is_tab = true;
        cluster.advance = SPACES_IN_A_TAB * space_advance(setter);
    } else if (blank_width(character) > 0) {
        cluster.advance = blank_width(character) * space_advance(setter);
    } else if (compose_character(font_for(setter, character), character, setter->paths,
                                 &cluster.advance)) {
        add_loose_accents(setter, character, next, cluster.first_stroke);
    } else {
        report_missing(setter, character);
        cluster.advance = MISSING_GLYPH_ADVANCE * setter->entry->font->em;
    }
    add_cluster(setter, cluster, first_node);
    return character;
}

static void set_one_by_one(struct setter *setter)
{
    struct font *font = setter->entry->font;
    struct clusters *clusters = setter->clusters;
    const bool is_backwards = setter->item.level % 2 != 0;
    const bool kerns =
        font->kind->kerning != NULL && !setter->request->is_unkerned && !is_backwards;
    size_t first = clusters->count;
    char32_t previous = 0;
    for (size_t next = setter->item.first; next < setter->item.end && !setter->paths->failed;) {
        const char32_t character = set_character(setter, &next);
        if (kerns && character != 0 && previous != 0 && !setter->paths->failed) {
            clusters->items[clusters->count - 2].advance +=
                font->kind->kerning(font, previous, character);
        }
        previous = character != 0 ? character : previous;
    }
    for (size_t end = clusters->count; is_backwards && first + 1 < end; first++, end--) {
        const struct cluster kept = clusters->items[first];
        clusters->items[first] = clusters->items[end - 1];
        clusters->items[end - 1] = kept;
    }
}

/* Adds the cluster that starts at a glyph, and returns the first glyph of the next. */
static size_t set_glyphs(struct setter *setter, const struct glyphs *glyphs, size_t index)
{
    struct font *font = setter->entry->font;
    const size_t first_node = setter->paths->nodes.count;
    struct cluster cluster = {.character = glyphs->items[index].character,
                              .first_stroke = setter->paths->strokes.count};
    const char32_t *text = setter->paragraph->characters.items;
    size_t end = index + 1;
    while (end < glyphs->count && glyphs->items[end].character == cluster.character) {
        end++;
    }
    size_t next = cluster.character;
    if (end == index + 1 && (glyphs->items[index].number == 0 || text[next] == '\t')) {
        (void)set_character(setter, &next);
        return end;
    }
    for (; index < end; index++) {
        const struct placed_glyph *glyph = &glyphs->items[index];
        const size_t first_stroke = setter->paths->strokes.count;
        if (!font->kind->draw_glyph(font, glyph->number, setter->paths)) {
            while (next + 1 < setter->item.end && font_has(font, text[next]) &&
                   character_is_mark(text[next + 1])) {
                next++;
            }
            report_missing(setter, text[next]);
        }
        const struct transform shift = transform_translation(
            (struct point){cluster.advance + glyph->offset.x, glyph->offset.y});
        paths_transform(setter->paths, first_stroke, &shift);
        cluster.advance += glyph->advance;
    }
    add_cluster(setter, cluster, first_node);
    return end;
}

static void set_by_rules(struct setter *setter)
{
    struct font *font = setter->entry->font;
    const struct text_request *request = setter->request;
    const struct shaping_order order = {.paragraph = setter->paragraph,
                                        .item = setter->item,
                                        .language = request->language,
                                        .has_ligatures = request->has_ligatures ||
                                                         !script_is_simple(setter->item.script),
                                        .is_unkerned = request->is_unkerned,
                                        .has_small_capitals = request->has_small_capitals};
    struct glyphs glyphs = {0};
    if (!font->kind->shape(font, &order, &glyphs)) {
        setter->paths->failed = true;
    }
    for (size_t index = 0; index < glyphs.count && !setter->paths->failed;) {
        index = set_glyphs(setter, &glyphs, index);
    }
    ARRAY_FREE(&glyphs);
}

bool typeface_find(struct font_cache *cache, const struct text_request *request,
                   struct typeface *typeface, struct diagnostics *diagnostics)
{
    const struct cached_font *entry = font_cache_get(cache, request, diagnostics);
    if (entry == NULL) {
        diagnostics_locate(diagnostics, request->place);
        return false;
    }
    struct font *font = entry->font;
    const double scale =
        request->size / (request->measure == SIZE_OF_EM ? font->em : font->capital_height);
    const double slant = request->italic && font->slant == 0 ? ITALIC_SLANT : 0;
    *typeface = (struct typeface){font, {{scale, 0}, {scale * slant, scale}, {0, 0}}};
    return true;
}

bool clusters_shape(struct clusters *clusters, struct font_cache *cache,
                    const struct text_request *request, const struct paragraph *paragraph,
                    struct text_item item, struct diagnostics *diagnostics)
{
    struct setter setter = {cache,
                            font_cache_get(cache, request, diagnostics),
                            request,
                            paragraph,
                            item,
                            clusters,
                            &clusters->strokes,
                            diagnostics};
    if (setter.entry == NULL) {
        return false;
    }
    const struct font *font = setter.entry->font;
    if (font->has_rules &&
        (!paragraph->is_simple || request->has_ligatures || request->has_small_capitals)) {
        set_by_rules(&setter);
    } else {
        set_one_by_one(&setter);
    }
    if (!font->has_rules && script_is_joined(item.script) && !setter.entry->is_known_not_to_join &&
        font_has(setter.entry->font, paragraph->characters.items[item.first])) {
        setter.entry->is_known_not_to_join = true;
        warn_at(diagnostics, request->place,
                "the font \"%.200s\" cannot join its letters; use an OpenType font",
                setter.entry->name);
    }
    return paths_check(setter.paths, diagnostics);
}

double clusters_draw_row(const struct clusters *clusters, size_t first, size_t end, double spacing,
                         struct paths *paths)
{
    double x = 0;
    for (size_t index = first; index < end; index++) {
        const struct cluster *cluster = &clusters->items[index];
        const size_t first_stroke = paths->strokes.count;
        x += index > first && !cluster[-1].is_joined ? spacing : 0;
        for (size_t stroke = cluster->first_stroke; stroke < cluster->end_stroke; stroke++) {
            paths_add_path(paths, paths_get(&clusters->strokes, stroke), false);
        }
        const struct transform shift = transform_translation((struct point){x, 0});
        paths_transform(paths, first_stroke, &shift);
        x += cluster->is_tab ? (floor(x / cluster->advance) + 1) * cluster->advance - x
                             : cluster->advance;
    }
    return x;
}
