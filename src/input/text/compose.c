#include "input/text/compose.h"

#include "input/text/accents.h"
#include "input/text/hershey.h"

enum treatment {
    PLAIN,
    TOUCHING,
    TURNED,
    RAISED,   /* small, at the height of the capitals */
    ENCLOSED, /* small, in the middle of the figure */
    FRACTION,
    DOTLESS,
};

/* Lengths are in the unit of figures, where capitals are 21 high and small letters 14. */
struct recipe {
    char32_t character;
    const char *letters; /* the font's own, in a row */
    const char *figure;  /* about the middle of the advance; may be NULL */
    double advance;      /* 0: that of the letters */
    enum treatment treatment;
    bool is_heavy; /* the figure is a letter, whose weight should match the font's */
};

#define RING "M0 0a10.5 10.5 0 0 0 0 21 10.5 10.5 0 0 0 0-21"
#define DIAMETER "M0 3a7 7 0 0 0 0 14 7 7 0 0 0 0-14M-8 1L8 19"
#define MU "M-5.5 14V-7M-5.5 4C-5.5-1 1-2 5.5 4M5.5 14V0"
#define OMEGA "M-8 0H-3V2C-11 6-9 21 0 21S11 6 3 2V0H8"

static const struct recipe recipes[] = {
    {U'ß', "", "M-6 0V15C-6 23 4.5 23 4.5 16.5Q4.5 12.5-.5 12C9.5 11.5 8.5-2.5-2 .5", 20,
     .is_heavy = true},
    {U'ẞ', "", "M-7 0V14Q-7 21 0 21H6L0 12.5C11 12.5 9.5-3-2.5 .7", 22, .is_heavy = true},
    {U'æ', "",
     "M-10 12C-7 15.5 0 15 0 9V5C0-1.5-11-2-11 3.5Q-11 8 0 8H11C11 16 0 16 0 8"
     "C0-1 7.5-1.5 11 2.5",
     28, .is_heavy = true},
    {U'Æ', "", "M-13 0L-1 21H12M1 21V0H12M1 11H9M-9 7H1", 29, .is_heavy = true},
    {U'œ', "oe", .treatment = TOUCHING},
    {U'Œ', "", "M12 21H-2C-15.5 21-15.5 0-2 0H12M1 21V0M1 11H9", 29, .is_heavy = true},
    {U'ø', "o", .figure = "M-7-1.5L7 15.5"},
    {U'Ø', "O", .figure = "M-8-1.5L8 22.5"},
    {U'⌀', "", DIAMETER, .advance = 22},
    {U'∅', "", DIAMETER, .advance = 22},
    {U'ł', "l", .figure = "M-3.5 9L3.5 14"},
    {U'Ł', "L", .figure = "M-8 8L1 14"},
    {U'đ', "d", .figure = "M0 17.5H9"},
    {U'Đ', "D", .figure = "M-9.5 11H-1"},
    {U'Ð', "D", .figure = "M-9.5 11H-1"},
    {U'ħ', "h", .figure = "M-8.5 17.5H1"},
    {U'Ħ', "H", .figure = "M-10 16H10"},
    {U'ŧ', "t", .figure = "M-4 8H3"},
    {U'Ŧ', "T", .figure = "M-4 10H4"},
    {U'ð', "", "M-3 21C4 18 6.5 12 6.5 7C6.5-2.3-6.5-2.3-6.5 6.5S4 15 6.4 9M-3 16.5L5 20.5", 19,
     .is_heavy = true},
    {U'þ', "", "M-6 21V-7M-6 11C-2 16 6 15 6 7S-2-2-6 3", 19, .is_heavy = true},
    {U'Þ', "", "M-6 21V0M-6 16H1C9 16 9 5 1 5H-6", 20, .is_heavy = true},
    {U'ŋ', "", "M-5.5 14V0M-5.5 10C-1 16 5.5 15 5.5 10V-3Q5.5-7 1-7", 19, .is_heavy = true},
    {U'Ŋ', "", "M-7 0V21L7 0M7 21V-3Q7-7 2-7", 22, .is_heavy = true},
    {U'ı', "i", .treatment = DOTLESS},
    {U'ȷ', "j", .treatment = DOTLESS},
    {U'ŀ', "l", .figure = FIGURE_DOT(4, 10)},
    {U'Ŀ', "L", .figure = FIGURE_DOT(2, 10)},
    {U'ĳ', .letters = "ij"},
    {U'Ĳ', .letters = "IJ"},
    {U'ﬁ', .letters = "fi"},
    {U'ﬂ', .letters = "fl"},
    {U'¡', "!", .treatment = TURNED},
    {U'¿', "?", .treatment = TURNED},
    {U'‘', "", "M1 22Q-1.5 20-1 16", .advance = 8},
    {U'’', "", "M1 22Q1.5 18-1 16", .advance = 8},
    {U'‚', "", "M1 2Q1.5-2-1-4", .advance = 8},
    {U'“', "", "M-1 22Q-3.5 20-3 16M3 22Q.5 20 1 16", .advance = 12},
    {U'”', "", "M-1 22Q-.5 18-3 16M3 22Q3.5 18 1 16", .advance = 12},
    {U'„', "", "M-1 2Q-.5-2-3-4M3 2Q3.5-2 1-4", .advance = 12},
    {U'‹', "", "M2 12L-2 7.5 2 3", .advance = 10},
    {U'›', "", "M-2 12L2 7.5-2 3", .advance = 10},
    {U'«', "", "M-1 12L-5 7.5-1 3M5 12L1 7.5 5 3", .advance = 16},
    {U'»', "", "M1 12L5 7.5 1 3M-5 12L-1 7.5-5 3", .advance = 16},
    {U'′', "", "M1.5 21L-1 14", .advance = 8},
    {U'″', "", "M-.5 21L-3 14M3.5 21L1 14", .advance = 12},
    {U'´', "", "M-2 17L2 21", .advance = 10},
    {0x2010, .letters = "-"}, /* hyphen */
    {0x2011, .letters = "-"}, /* non-breaking hyphen */
    {0x2212, .letters = "-"}, /* minus */
    {U'–', "", "M-9 9H9", .advance = 22},
    {U'—', "", "M-15 9H15", .advance = 32},
    {U'…', .letters = "..."},
    {U'·', "", FIGURE_DOT(0, 8), .advance = 10},
    {U'•', "", "M0 7a2 2 0 0 0 0 4 2 2 0 0 0 0-4" FIGURE_DOT(0, 8), .advance = 12},
    {U'°', "", "M0 14a3.5 3.5 0 0 0 0 7 3.5 3.5 0 0 0 0-7", .advance = 13},
    {U'±', "", "M0 18V4M-8 11H8M-8 0H8", .advance = 24},
    {U'×', "", "M-6 3L6 15M-6 15L6 3", .advance = 20},
    {U'÷', "", "M-8 9H8" FIGURE_DOT(0, 14) FIGURE_DOT(0, 2), .advance = 24},
    {U'≤', "", "M8 19L-8 12 8 5M-8 0H8", .advance = 24},
    {U'≥', "", "M-8 19L8 12-8 5M-8 0H8", .advance = 24},
    {U'≠', "=", .figure = "M-5 0L5 18"},
    {U'≈', "", "M-8 11C-3 18 3 6 8 13M-8 5C-3 12 3 0 8 7", .advance = 24},
    {U'¬', "", "M-8 11H8V5", .advance = 24},
    {U'←', "", "M10 9H-10M-5 14L-10 9-5 4", .advance = 26},
    {U'→', "", "M-10 9H10M5 14L10 9 5 4", .advance = 26},
    {U'↑', "", "M0 0V20M-5 15L0 20 5 15", .advance = 16},
    {U'↓', "", "M0 20V0M-5 5L0 0 5 5", .advance = 16},
    {U'€', "", "M8 19C-9 29-11-8 8 2M-9 12.5H4M-9 8.5H3", .advance = 22},
    {U'£', "", "M6 18C4 23-3 22-3 15V7Q-3 2-6 0H7M-7 11H3", .advance = 20},
    {U'¥', "Y", .figure = "M-5 9H5M-5 5H5"},
    {U'¢', "c", .figure = "M.5 18V-4"},
    {U'§', "", "M4.5 19.5C-1 24-9 17.5 0 14S6 6 2.5 5M-4.5-1.5C1-6 9 .5 0 4S-6 12-2.5 13",
     .advance = 18},
    {U'¶', "", "M1-3V21M5-3V21H-1C-8 21-8 11-1 11H1", .advance = 18},
    {U'†', "", "M0 21V-3M-5 15H5", .advance = 16},
    {0xB5, "", MU, 19, .is_heavy = true},      /* micro */
    {0x3BC, "", MU, 19, .is_heavy = true},     /* mu */
    {0x3A9, "", OMEGA, 22, .is_heavy = true},  /* omega */
    {0x2126, "", OMEGA, 22, .is_heavy = true}, /* ohm */
    {U'π', "", "M-7 14H7M-3 14L-4 0M3 14V3Q3-1 7 .5", 19, .is_heavy = true},
    {U'ς', "", "M6 12C2 17-6 12-6 6C-6 0 4 1 3-4Q2-7-2-6", 17, .is_heavy = true},
    {U'©', "C", RING, 26, .treatment = ENCLOSED},
    {U'®', "R", RING, 26, .treatment = ENCLOSED},
    {U'™', "TM", .treatment = RAISED},
    {U'¹', "1", .treatment = RAISED},
    {U'²', "2", .treatment = RAISED},
    {U'³', "3", .treatment = RAISED},
    {U'ª', "a", .treatment = RAISED},
    {U'º', "o", .treatment = RAISED},
    {U'¼', "14", "M-6 0L6 21", .treatment = FRACTION},
    {U'½', "12", "M-6 0L6 21", .treatment = FRACTION},
    {U'¾', "34", "M-6 0L6 21", .treatment = FRACTION},
};

#define SMALL_SIZE 0.55
/* In capital heights: the dot of an i or j lies wholly above this, and its stem does not. */
#define DOT_FLOOR 0.72

static void remove_dot(const struct font *font, struct paths *paths, size_t first_stroke)
{
    struct paths stem = {0};
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        if (path_bounds(path).min.y < DOT_FLOOR * font->capital_height) {
            paths_add_path(&stem, path, false);
        }
    }
    paths_truncate(paths, first_stroke);
    for (size_t index = 0; index < stem.strokes.count; index++) {
        paths_add_path(paths, paths_get(&stem, index), false);
    }
    paths->failed = paths->failed || stem.failed;
    paths_free(&stem);
}

/* Where the letter at `position` in a recipe goes, from the start of its own place in the row. */
static struct transform treat(const struct font *font, enum treatment treatment, size_t position,
                              double advance)
{
    const double height = font->capital_height;
    const double spare = (1 - SMALL_SIZE) * height;
    double rise = 0;
    switch (treatment) {
    case TURNED:
        return (struct transform){{-1, 0}, {0, -1}, {advance, height * 2 / 3}};
    case RAISED:
        rise = spare;
        break;
    case ENCLOSED:
        rise = spare / 2;
        break;
    case FRACTION:
        rise = position == 0 ? spare : 0;
        break;
    default:
        return TRANSFORM_IDENTITY;
    }
    return (struct transform){{SMALL_SIZE, 0}, {0, SMALL_SIZE}, {rise * font->slant, rise}};
}

static bool draw_letters(struct font *font, const struct recipe *recipe, struct paths *paths,
                         double *width)
{
    *width = 0;
    for (size_t position = 0; recipe->letters[position] != '\0'; position++) {
        const char32_t letter = (char32_t)recipe->letters[position];
        const size_t first_stroke = paths->strokes.count;
        double advance = 0;
        if (!font->kind->draw(font, letter, paths, &advance)) {
            return false;
        }
        if (recipe->treatment == DOTLESS) {
            remove_dot(font, paths, first_stroke);
        }
        if (position > 0 && recipe->treatment == TOUCHING) {
            const double touching =
                font_ink(font, (char32_t)recipe->letters[0]).max.x - font_ink(font, letter).min.x;
            *width = isfinite(touching) ? touching : *width;
        }
        if (position > 0 && recipe->treatment == FRACTION) {
            *width += advance * SMALL_SIZE / 3;
        }
        struct transform placement = treat(font, recipe->treatment, position, advance);
        placement.origin.x += *width;
        paths_transform(paths, first_stroke, &placement);
        *width += advance * fabs(placement.x_axis.x);
    }
    return true;
}

static bool draw_recipe(struct font *font, const struct recipe *recipe, struct paths *paths,
                        double *advance)
{
    /* A single line would look wrong among outlines, and has no inside to fill. */
    if (font->is_outline && recipe->figure != NULL) {
        return false;
    }
    const size_t first_stroke = paths->strokes.count;
    double width = 0;
    if (!draw_letters(font, recipe, paths, &width)) {
        paths_truncate(paths, first_stroke);
        return false;
    }
    const double unit = font->capital_height / FIGURE_CAPITAL_HEIGHT;
    *advance = recipe->advance > 0 ? recipe->advance * unit : width;
    const struct transform centring =
        transform_translation((struct point){(*advance - width) / 2, 0});
    paths_transform(paths, first_stroke, &centring);
    if (recipe->figure != NULL) {
        /* Slanted letters are centred at about half their height. */
        const double lean = font->slant * font->capital_height * 0.4;
        figure_draw(font, recipe->figure, (struct point){*advance / 2 - lean, 0}, recipe->is_heavy,
                    paths);
    }
    return true;
}

/* The Latin letter that looks like a Cyrillic one which Russian does not have, or 0. */
static char32_t latin_twin(const struct font *font, char32_t character)
{
    static const char32_t letters[] = U"ІіЈјЅѕ";
    for (size_t index = 0; font->alphabet == ALPHABET_CYRILLIC && letters[index] != 0; index++) {
        if (letters[index] == character) {
            return (char32_t)"IiJjSs"[index];
        }
    }
    return 0;
}

static bool draw_accented(struct font *font, char32_t character, struct paths *paths,
                          double *advance)
{
    char32_t letter = 0;
    char32_t accent = 0;
    if (font->is_outline || !accent_separate(character, &letter, &accent)) {
        return false;
    }
    const size_t first_stroke = paths->strokes.count;
    letter = latin_twin(font, letter) != 0 ? latin_twin(font, letter) : letter;
    char32_t bare = letter;
    if ((letter == 'i' || letter == 'j') && accent_is_above(accent)) {
        bare = letter == 'i' ? U'ı' : U'ȷ';
    }
    if (hershey_alphabet_of(character) != hershey_alphabet_of(letter)) {
        font = font->latin;
    }
    if (!compose_character(font, bare, paths, advance)) {
        return false;
    }
    accent_draw(font, letter, accent, paths, first_stroke);
    return true;
}

bool compose_character(struct font *font, char32_t character, struct paths *paths, double *advance)
{
    if (font->kind->draw(font, character, paths, advance)) {
        return true;
    }
    if (latin_twin(font, character) != 0) {
        return compose_character(font->latin, latin_twin(font, character), paths, advance);
    }
    for (size_t index = 0; index < COUNT_OF(recipes); index++) {
        if (recipes[index].character == character) {
            return draw_recipe(font, &recipes[index], paths, advance);
        }
    }
    return draw_accented(font, character, paths, advance);
}
