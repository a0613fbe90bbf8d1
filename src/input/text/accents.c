#include "input/text/accents.h"

#include "input/svg/path_data.h"

enum attachment {
    ABOVE,
    BELOW,
    BELOW_RIGHT,
    ABOVE_RIGHT,
};

struct accent {
    char32_t code;
    enum attachment attachment;
    const char *figure;
    const char32_t *letters;
    const char32_t *accented; /* one for each of `letters` */
};

enum {
    CARON = 0x30C,
    CEDILLA = 0x327
};

static const struct accent accents[] = {
    {0x300, ABOVE, "M-2.5 7L1.5 3", U"AEIOUYNWaeiouynwÜüÂâÊêÔôĂăƠơƯư",
     U"ÀÈÌÒÙỲǸẀàèìòùỳǹẁǛǜẦầỀềỒồẰằỜờỪừ"},
    {0x301, ABOVE, "M-1.5 3L2.5 7",
     U"AEIOUYCLNRSZGWKMPaeiouyclnrszgwkmpÜüÅåÆæØøÂâÊêÔôĂăƠơƯưΑΕΗΙΟΥΩαεηιουωϊϋГгКк",
     U"ÁÉÍÓÚÝĆĹŃŔŚŹǴẂḰḾṔáéíóúýćĺńŕśźǵẃḱḿṕǗǘǺǻǼǽǾǿẤấẾếỐốẮắỚớỨứΆΈΉΊΌΎΏάέήίόύώΐΰЃѓЌќ"},
    {0x302, ABOVE, "M-4 3L0 7 4 3", U"AEIOUCGHJSWYaeioucghjswyẠạẸẹỌọ",
     U"ÂÊÎÔÛĈĜĤĴŜŴŶâêîôûĉĝĥĵŝŵŷẬậỆệỘộ"},
    {0x303, ABOVE, "M-4.5 3.5C-2 10 2 0 4.5 6.5", U"AEIOUNYaeiounyÂâÊêÔôĂăƠơƯư",
     U"ÃẼĨÕŨÑỸãẽĩõũñỹẪẫỄễỖỗẴẵỠỡỮữ"},
    {0x304, ABOVE, "M-4.5 4H4.5", U"AEIOUYaeiouyÜüÆæ", U"ĀĒĪŌŪȲāēīōūȳǕǖǢǣ"},
    {0x306, ABOVE, "M-4 7C-3.5 2 3.5 2 4 7", U"AEIOUGaeiougẠạИиУу", U"ĂĔĬŎŬĞăĕĭŏŭğẶặЙйЎў"},
    {0x307, ABOVE, FIGURE_DOT(0, 3.5), U"CEGIZBDFMNPSTcegzbdfmnpst", U"ĊĖĠİŻḂḊḞṀṄṖṠṪċėġżḃḋḟṁṅṗṡṫ"},
    {0x308, ABOVE, FIGURE_DOT(-3.5, 3.5) FIGURE_DOT(3.5, 3.5), U"AEIOUYWaeiouywЕеІіΙιΥυ",
     U"ÄËÏÖÜŸẄäëïöüÿẅЁёЇїΪϊΫϋ"},
    {0x309, ABOVE, "M-2 6.5C0 9.5 5 6 0 4.5V3", U"AEIOUYaeiouyÂâÊêÔôĂăƠơƯư",
     U"ẢẺỈỎỦỶảẻỉỏủỷẨẩỂểỔổẲẳỞởỬử"},
    {0x30A, ABOVE, "M0 2a2.5 2.5 0 0 0 0 5 2.5 2.5 0 0 0 0-5", U"AUau", U"ÅŮåů"},
    {0x30B, ABOVE, "M-3.5 3L-.5 7M1.5 3L4.5 7", U"OUou", U"ŐŰőű"},
    {CARON, ABOVE, "M-4 7L0 3 4 7", U"CDELNRSTZAIOUGcdelnrstzaiougÜü",
     U"ČĎĚĽŇŘŠŤŽǍǏǑǓǦčďěľňřšťžǎǐǒǔǧǙǚ"},
    {0x31B, ABOVE_RIGHT, "M-1-3Q3-3 3 2", U"OUou", U"ƠƯơư"},
    {0x323, BELOW, FIGURE_DOT(0, -5.5), U"AEIOUYDHLMNRSTZaeiouydhlmnrstzƠơƯư",
     U"ẠẸỊỌỤỴḌḤḶṂṆṚṢṬẒạẹịọụỵḍḥḷṃṇṛṣṭẓỢợỰự"},
    {0x326, BELOW, "M.5-3Q1-5.5-1.5-7", U"STst", U"ȘȚșț"},
    {CEDILLA, BELOW, "M.5 0L-.5-2.5C4.5-2.5 3-8.5-2.5-6.5", U"CSTEGKLNRcstegklnr",
     U"ÇŞŢȨĢĶĻŅŖçşţȩģķļņŗ"},
    {0x328, BELOW_RIGHT, "M0 0C-5-3-3-7.5 1.5-5.5", U"AEIOUaeiou", U"ĄĘĮǪŲąęįǫų"},
};

/* Where a letter takes an accent in another form. */
static const struct accent variants[] = {
    {CARON, ABOVE_RIGHT, "M3 1Q3.5-1.5 2-4", U"dl", NULL},
    {CARON, ABOVE_RIGHT, "M0 1Q.5-1.5-1-4", U"t", NULL},
    {CARON, ABOVE, "M1 0Q1.5-2.5 0-5", U"L", NULL},
    {CEDILLA, BELOW, "M.5-3Q1-5.5-1.5-7", U"GKLNRklnr", NULL},
    {CEDILLA, ABOVE, "M-.5 3Q-1 5.5 1.5 7", U"g", NULL},
};

/* Returns the length of the list if the character is not in it. */
static size_t position_in(const char32_t *list, char32_t character)
{
    size_t index = 0;
    while (list[index] != 0 && list[index] != character) {
        index++;
    }
    return index;
}

static const struct accent *find_accent(char32_t code)
{
    for (size_t index = 0; index < COUNT_OF(accents); index++) {
        if (accents[index].code == code) {
            return &accents[index];
        }
    }
    return NULL;
}

bool accent_is_known(char32_t accent)
{
    return accent >= accents[0].code && find_accent(accent) != NULL;
}

bool accent_is_above(char32_t accent)
{
    return find_accent(accent)->attachment == ABOVE;
}

char32_t accent_combine(char32_t letter, char32_t accent)
{
    const struct accent *found = find_accent(accent);
    return found == NULL ? 0 : found->accented[position_in(found->letters, letter)];
}

bool accent_separate(char32_t character, char32_t *letter, char32_t *accent)
{
    for (size_t index = 0; index < COUNT_OF(accents); index++) {
        *letter = accents[index].letters[position_in(accents[index].accented, character)];
        *accent = accents[index].code;
        if (*letter != 0) {
            return true;
        }
    }
    return false;
}

void figure_draw(const struct font *font, const char *data, struct point origin, bool is_heavy,
                 struct paths *paths)
{
    const double stroke_pitch = 0.7;
    const double unit = font->capital_height / FIGURE_CAPITAL_HEIGHT;
    const int copies = is_heavy ? font->strokes_in_a_stem : 1;
    for (int copy = 0; copy < copies; copy++) {
        const size_t first_stroke = paths->strokes.count;
        const double shift = (copy - (copies - 1) / 2.0) * stroke_pitch * unit;
        struct path_data_error error;
        if (!path_data_parse(data, paths, &error)) {
            paths->failed = true;
        }
        const struct transform placement = {
            {unit, 0}, {unit * font->slant, unit}, {origin.x + shift, origin.y}};
        paths_transform(paths, first_stroke, &placement);
    }
}

/* The box of the strokes from `floor` up, as if the font were upright. */
static struct box upright_ink(const struct font *font, const struct paths *paths,
                              size_t first_stroke, double floor)
{
    struct box ink = BOX_EMPTY;
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        for (size_t node = 0; node < path.count; node++) {
            const struct point at = path.nodes[node].at;
            if (node_is_anchor(&path.nodes[node]) && at.y >= floor) {
                ink = box_include(ink, (struct point){at.x - font->slant * at.y, at.y});
            }
        }
    }
    return ink;
}

static struct point attachment_point(const struct font *font, char32_t letter,
                                     enum attachment attachment, const struct paths *paths,
                                     size_t first_stroke)
{
    struct box ink = upright_ink(font, paths, first_stroke, -HUGE_VAL);
    if (box_is_empty(ink)) {
        return (struct point){0, 0};
    }
    if (attachment == ABOVE && (letter == 'i' || letter == 'j' || letter == 'l' || letter == 'J')) {
        /* Over the stem, which tails and joining strokes would pull aside. */
        ink = upright_ink(font, paths, first_stroke, ink.max.y * 2 / 3);
    }
    double top = ink.max.y;
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        top = greater(top, path_bounds(paths_get(paths, index)).max.y);
    }
    const double x = attachment == ABOVE || attachment == BELOW ? box_center(ink).x : ink.max.x;
    const double y = attachment == ABOVE || attachment == ABOVE_RIGHT ? top : 0;
    const double inset = attachment == BELOW_RIGHT && letter == 'e' ? box_size(ink).x / 4 : 0;
    return box_is_empty(ink) ? (struct point){0, top}
                             : (struct point){x - inset + font->slant * y, y};
}

void accent_draw(const struct font *font, char32_t letter, char32_t accent, struct paths *paths,
                 size_t first_stroke)
{
    const struct accent *form = find_accent(accent);
    for (size_t index = 0; index < COUNT_OF(variants); index++) {
        const struct accent *variant = &variants[index];
        if (variant->code == accent && variant->letters[position_in(variant->letters, letter)]) {
            form = variant;
        }
    }
    const struct point origin =
        attachment_point(font, letter, form->attachment, paths, first_stroke);
    figure_draw(font, form->figure, origin, false, paths);
}
