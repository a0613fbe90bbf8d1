#include "input/text/hershey.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "config.h"
#include "input/encoding.h"

/* A record is a number in five columns, a count of pairs in three, and the pairs. Each letter of a
 * pair is a coordinate counted from 'R', with y down. The first pair gives the left and right
 * edges, and " R" lifts the pen. */
enum {
    NUMBER_COLUMNS = 5,
    COUNT_COLUMNS = 3,
    ZERO_LETTER = 'R',
    BASELINE = 9,
    GLYPH_COUNT = '~' - ' ' + 1,
    CAPITAL_HEIGHT = 21,
    SMALL_HEIGHT = 14,
    ALPHABET_PLACES = 32,
    RAISED_STOP = 3,
    EM = 30,
    LINE_HEIGHT = 35, /* an accented capital just clears a descender */
};

/* The ASCII characters in whose places a file has the letters of an alphabet, in Unicode's order.
 */
struct arrangement {
    enum alphabet alphabet;
    char32_t first_capital; /* the small letters start ALPHABET_PLACES later */
    const char *capitals;   /* with a space for each that is not there */
    const char *small_letters;
    const char *file; /* if they are taken from another */
};

#define GREEK_ALPHA 0x391
#define CYRILLIC_A 0x410

static const struct arrangement greek_by_sound = {
    ALPHABET_GREEK, GREEK_ALPHA, "ABGDEZHQIKLMNXOPR STUFCYW", "abgdezhqiklmnxopr stufcyw", NULL};
static const struct arrangement greek_in_order = {
    ALPHABET_GREEK, GREEK_ALPHA, "ABCDEFGHIJKLMNOPQ RSTUVWX", "abcdefghijklmnopq rstuvwx", NULL};

/* The file's capital short I has no breve, and its small E is a capital. The other Cyrillic file is
 * of the same design, and lacks the last six letters. */
static const struct arrangement cyrillic_by_sound = {
    ALPHABET_CYRILLIC, CYRILLIC_A, "ABVGD[HZI KLMNOPRSTYFX`JQW]$_CU^",
    "abvgd{hzieklmnoprstyfx%jqw|&~ u}", "cyrillic"};

struct family_member {
    const char *name;
    int strokes_in_a_stem;
    bool is_italic;
    bool is_bold;
    const char *bold; /* the names of its relatives, if it has them */
    const char *italic;
    const struct arrangement *arrangement; /* NULL for Latin */
};

static const struct family_member members[] = {
    {"futural", 1, .bold = "futuram"},
    {"futuram", 2, .is_bold = true},
    {"rowmans", 1, .bold = "rowmand"},
    {"rowmand", 2, .is_bold = true},
    {"rowmant", 3, .is_bold = true},
    {"timesr", 2, .bold = "timesrb", .italic = "timesi"},
    {"timesrb", 3, .is_bold = true, .italic = "timesib"},
    {"timesi", 2, .is_italic = true, .bold = "timesib"},
    {"timesib", 3, .is_italic = true, .is_bold = true},
    {"scripts", 1, .is_italic = true, .bold = "scriptc"},
    {"scriptc", 2, .is_italic = true, .is_bold = true},
    {"cursive", 1, .is_italic = true, .bold = "scriptc"},
    {"gothiceng", 3, .is_bold = true},
    {"gothicger", 3, .is_bold = true},
    {"gothicita", 3, .is_bold = true},
    {"gothgbt", 3, .is_bold = true},
    {"gothgrt", 3, .is_bold = true},
    {"gothitt", 3, .is_bold = true},
    {"greek", 1, .bold = "timesg", .arrangement = &greek_by_sound},
    {"greeks", 1, .bold = "greekc", .arrangement = &greek_in_order},
    {"greekc", 2, .is_bold = true, .arrangement = &greek_in_order},
    {"timesg", 2, .is_bold = true, .arrangement = &greek_by_sound},
    {"cyrillic", 2, .arrangement = &cyrillic_by_sound},
    {"cyrilc_1", 2, .arrangement = &cyrillic_by_sound},
    {"japanese", 1, .is_bold = false},
    {"astrology", 1, .is_bold = false},
    {"markers", 1, .is_bold = false},
    {"mathlow", 1, .is_bold = false},
    {"mathupp", 1, .is_bold = false},
    {"meteorology", 1, .is_bold = false},
    {"music", 1, .is_bold = false},
    {"symbolic", 1, .is_bold = false},
};

struct hershey_font {
    struct font font;
    ARRAY(char) letters;            /* every glyph's pairs */
    size_t starts[GLYPH_COUNT + 1]; /* of each glyph in `letters`, and the end of the last */
    size_t glyph_count;
    int punctuation_drop;
    const struct arrangement *arrangement;
    struct font *lender; /* of the alphabet, if that is another file; owned */
};

static const struct family_member *find_member(const char *name)
{
    for (size_t index = 0; index < COUNT_OF(members); index++) {
        if (strcasecmp(name, members[index].name) == 0) {
            return &members[index];
        }
    }
    return NULL;
}

bool hershey_is_name(const char *name)
{
    return find_member(name) != NULL;
}

void hershey_offer_names(struct suggestion *suggestion)
{
    for (size_t index = 0; index < COUNT_OF(members); index++) {
        suggestion_offer(suggestion, members[index].name);
    }
}

enum alphabet hershey_alphabet_of(char32_t character)
{
    if (character >= 0x370 && character < 0x400) {
        return ALPHABET_GREEK;
    }
    return character >= 0x400 && character < 0x500 ? ALPHABET_CYRILLIC : ALPHABET_LATIN;
}

const char *hershey_advice(char32_t character)
{
    if (character >= U'Α' && character <= U'ω') {
        return "; the font \"greek\" has that alphabet";
    }
    return character >= U'А' && character <= U'я' ? "; the font \"cyrillic\" has that alphabet"
                                                  : "";
}

static bool draw_ascii(const struct font *font, char32_t character, struct paths *paths,
                       double *advance)
{
    const struct hershey_font *hershey = (const struct hershey_font *)font;
    if (character < ' ' || character - ' ' >= hershey->glyph_count) {
        return false;
    }
    const char *edges = hershey->letters.items + hershey->starts[character - ' '];
    const char *end = hershey->letters.items + hershey->starts[character - ' ' + 1];
    const int baseline =
        BASELINE - (strchr(".,:;", (int)character) != NULL ? hershey->punctuation_drop : 0);
    bool is_down = false;
    for (const char *pair = edges + 2; pair < end; pair += 2) {
        const struct point at = {pair[0] - edges[0], baseline - (pair[1] - ZERO_LETTER)};
        if (pair[0] == ' ' && pair[1] == ZERO_LETTER) {
            is_down = false;
        } else if (is_down) {
            paths_line_to(paths, at);
        } else {
            paths_move_to(paths, at);
            is_down = true;
        }
    }
    *advance = edges[1] - edges[0];
    return true;
}

/* The ASCII character in whose place a letter is, or a space. */
static char32_t place_of(const struct arrangement *arrangement, char32_t letter)
{
    const char32_t index = letter - arrangement->first_capital;
    const char *row = index < ALPHABET_PLACES ? arrangement->capitals : arrangement->small_letters;
    return index < 2 * ALPHABET_PLACES && index % ALPHABET_PLACES < strlen(row)
               ? (char32_t)row[index % ALPHABET_PLACES]
               : ' ';
}

/* The Russian and the Ukrainian E are each other's mirror image. */
static bool draw_round_e(const struct font *font, char32_t letter, struct paths *paths,
                         double *advance)
{
    const size_t first_stroke = paths->strokes.count;
    if (!draw_ascii(font, place_of(&cyrillic_by_sound, U'Э'), paths, advance)) {
        return false;
    }
    const bool is_small = letter != U'Є';
    struct transform change = is_small
                                  ? transform_scaling(0.8, (double)SMALL_HEIGHT / CAPITAL_HEIGHT)
                                  : TRANSFORM_IDENTITY;
    *advance *= change.x_axis.x;
    if (letter != U'э') {
        change.x_axis.x = -change.x_axis.x;
        change.origin.x = *advance;
    }
    paths_transform(paths, first_stroke, &change);
    return true;
}

static bool draw(struct font *font, char32_t character, struct paths *paths, double *advance)
{
    const struct hershey_font *hershey = (struct hershey_font *)font;
    if (hershey->arrangement == NULL || hershey_alphabet_of(character) != font->alphabet) {
        return draw_ascii(font, character, paths, advance);
    }
    const struct font *owner = hershey->lender != NULL ? hershey->lender : font;
    if (character == U'э' || character == U'Є' || character == U'є') {
        return draw_round_e(owner, character, paths, advance);
    }
    const char32_t place = place_of(hershey->arrangement, character);
    return place != ' ' && draw_ascii(owner, place, paths, advance);
}

static void free_font(struct font *font)
{
    if (font == NULL) {
        return;
    }
    free_font(font->latin);
    free_font(((struct hershey_font *)font)->lender);
    ARRAY_FREE(&((struct hershey_font *)font)->letters);
    free(font);
}

static const struct font_kind hershey_kind = {.draw = draw, .free = free_font};

static size_t skip_line_ends(const struct source *source, size_t offset)
{
    while (source->bytes[offset] == '\n' || source->bytes[offset] == '\r') {
        offset++;
    }
    return offset;
}

/* Returns the count of pairs, or 0 if this is not the start of a record. */
static size_t read_heading(const char *heading)
{
    size_t count = 0;
    for (int column = 0; column < NUMBER_COLUMNS + COUNT_COLUMNS; column++) {
        if (heading[column] != ' ' && (heading[column] < '0' || heading[column] > '9')) {
            return 0;
        }
        if (column >= NUMBER_COLUMNS && heading[column] != ' ') {
            count = count * 10 + (size_t)(heading[column] - '0');
        }
    }
    return count;
}

/* Long records may be wrapped over several lines. */
static bool read_glyph(struct hershey_font *font, const struct source *source, size_t *offset,
                       struct diagnostics *diagnostics)
{
    const size_t pair_count = read_heading(source->bytes + *offset);
    if (pair_count == 0) {
        return FAIL_AT(diagnostics, source_place(source, *offset),
                       "expected a Hershey glyph: a number and a count of points in 8 columns");
    }
    *offset += NUMBER_COLUMNS + COUNT_COLUMNS;
    for (size_t index = 0; index < 2 * pair_count; index++) {
        const char letter = source->bytes[*offset];
        if (letter < ' ' || letter > '~') {
            return FAIL_AT(diagnostics, source_place(source, *offset),
                           "this Hershey glyph ends before its %zu points", pair_count);
        }
        if (!ARRAY_PUSH(&font->letters, letter)) {
            return FAIL_MEMORY(diagnostics);
        }
        *offset = skip_line_ends(source, *offset + 1);
    }
    font->starts[++font->glyph_count] = font->letters.count;
    return true;
}

struct font *hershey_read(struct source *source, struct diagnostics *diagnostics)
{
    if (!source_decode(source, NULL, diagnostics)) {
        return NULL;
    }
    struct hershey_font *font = calloc(1, sizeof *font);
    if (font == NULL) {
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    font->font =
        (struct font){&hershey_kind, EM, CAPITAL_HEIGHT, LINE_HEIGHT, .strokes_in_a_stem = 1};
    size_t offset = skip_line_ends(source, 0);
    do {
        if (!read_glyph(font, source, &offset, diagnostics)) {
            free_font(&font->font);
            return NULL;
        }
    } while (offset < source->length && font->glyph_count < GLYPH_COUNT);
    return &font->font;
}

static struct font *open_member(const struct family_member *member, struct diagnostics *diagnostics)
{
    char path[sizeof HERSHEY_FONT_DIRECTORY "/meteorology.jhf"];
    (void)snprintf(path, sizeof path, "%s/%s.jhf", HERSHEY_FONT_DIRECTORY, member->name);
    struct source source;
    struct diagnostics reading = {0};
    if (!source_read(&source, path, &reading)) {
        (void)FAIL(diagnostics, "%.700s; install the Hershey fonts (hershey-fonts-data)",
                   reading.message);
        return NULL;
    }
    struct font *font = hershey_read(&source, diagnostics);
    source_free(&source);
    if (font != NULL) {
        font->strokes_in_a_stem = member->strokes_in_a_stem;
        font->slant = member->is_italic ? ITALIC_SLANT : 0;
        font->is_bold = member->is_bold;
        /* Some files have their full stop above the baseline, where it reads as a middle dot. */
        const double gap = font_ink(font, '.').min.y;
        ((struct hershey_font *)font)->punctuation_drop = gap == RAISED_STOP ? RAISED_STOP : 0;
    }
    return font;
}

static bool add_alphabet(struct hershey_font *hershey, const struct family_member *member,
                         struct diagnostics *diagnostics)
{
    const struct arrangement *arrangement = member->arrangement;
    hershey->arrangement = arrangement;
    hershey->font.alphabet = arrangement->alphabet;
    hershey->font.latin = open_member(
        find_member(member->strokes_in_a_stem == 1 ? "rowmans" : "timesr"), diagnostics);
    if (arrangement->file == NULL || strcmp(arrangement->file, member->name) == 0) {
        return hershey->font.latin != NULL;
    }
    hershey->lender = open_member(find_member(arrangement->file), diagnostics);
    return hershey->font.latin != NULL && hershey->lender != NULL;
}

struct font *hershey_open(const char *name, struct font_style style,
                          struct diagnostics *diagnostics)
{
    const struct family_member *member = find_member(name);
    if (style.bold && member->bold != NULL) {
        member = find_member(member->bold);
    }
    if (style.italic && member->italic != NULL) {
        member = find_member(member->italic);
    }
    struct font *font = open_member(member, diagnostics);
    if (font != NULL && member->arrangement != NULL &&
        !add_alphabet((struct hershey_font *)font, member, diagnostics)) {
        free_font(font);
        return NULL;
    }
    return font;
}
