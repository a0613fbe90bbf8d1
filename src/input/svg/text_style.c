/* The properties that only text has. */
#include <string.h>

#include "base/number.h"
#include "input/svg/reader.h"
#include "input/svg/scan.h"

static bool is_normal(const char *text)
{
    return is_keyword(text, "normal") || is_keyword(text, "");
}

static bool read_baseline_shift(const char *text, const struct length_basis *basis, double *rise)
{
    /* Inkscape's; each program has its own. */
    const struct keyword shifts[] = {
        {"baseline", 0}, {"sub", -0.2 * basis->em}, {"super", 0.4 * basis->em}, {0}};
    double shift = 0;
    const bool is_read = read_keyword(text, shifts, &shift) || length_parse(text, basis, &shift);
    *rise += shift;
    return is_read;
}

static bool read_baseline(enum svg_attribute name, const char *text, struct style *style)
{
    static const struct keyword baselines[] = {{"auto", BASELINE_INHERITED},
                                               {"baseline", BASELINE_INHERITED},
                                               {"alphabetic", BASELINE_ALPHABETIC},
                                               {"middle", BASELINE_MIDDLE},
                                               {"central", BASELINE_CENTRAL},
                                               {"mathematical", BASELINE_MATHEMATICAL},
                                               {"hanging", BASELINE_HANGING},
                                               {"text-before-edge", BASELINE_TOP},
                                               {"before-edge", BASELINE_TOP},
                                               {"text-top", BASELINE_TOP},
                                               {"text-after-edge", BASELINE_BOTTOM},
                                               {"after-edge", BASELINE_BOTTOM},
                                               {"text-bottom", BASELINE_BOTTOM},
                                               {"ideographic", BASELINE_BOTTOM},
                                               {0}};
    double baseline = 0;
    if (!read_keyword(text, baselines, &baseline)) {
        return is_keyword(text, "no-change");
    }
    if (name == SVG_DOMINANT_BASELINE) {
        style->baseline = (uint8_t)baseline;
        style->alignment = BASELINE_INHERITED;
    } else if ((uint8_t)baseline != BASELINE_INHERITED) {
        style->alignment = (uint8_t)baseline;
    }
    return true;
}

static bool read_weight(const char *text, uint16_t *weight)
{
    const int now = *weight;
    const struct keyword weights[] = {{"normal", NORMAL_WEIGHT},
                                      {"", NORMAL_WEIGHT},
                                      {"bold", BOLD_WEIGHT},
                                      {"bolder", now < 350   ? NORMAL_WEIGHT
                                                 : now < 550 ? BOLD_WEIGHT
                                                             : 900},
                                      {"lighter", now < 550   ? 100
                                                  : now < 750 ? NORMAL_WEIGHT
                                                              : BOLD_WEIGHT},
                                      {0}};
    double number = 0;
    if (!read_keyword(text, weights, &number) &&
        !(is_keyword(number_parse(skip_space(text), &number), "") && number >= 1 &&
          number <= 1000)) {
        return false;
    }
    *weight = (uint16_t)number;
    return true;
}

static bool read_stretch(const char *text, uint16_t *stretch)
{
    static const struct keyword stretches[] = {{"ultra-condensed", 50},
                                               {"extra-condensed", 63},
                                               {"condensed", 75},
                                               {"semi-condensed", 87},
                                               {"normal", NORMAL_STRETCH},
                                               {"", NORMAL_STRETCH},
                                               {"semi-expanded", 113},
                                               {"expanded", 125},
                                               {"extra-expanded", 150},
                                               {"ultra-expanded", 200},
                                               {0}};
    double percent = 0;
    if (!read_keyword(text, stretches, &percent) &&
        !(is_keyword(number_parse(skip_space(text), &percent), "%") && percent >= 1 &&
          percent <= 1000)) {
        return false;
    }
    *stretch = (uint16_t)percent;
    return true;
}

static bool read_line_height(const char *text, const struct length_basis *basis,
                             struct style *style)
{
    double height = NORMAL_LINE_HEIGHT_EM;
    const bool is_factor =
        is_normal(text) || is_keyword(number_parse(skip_space(text), &height), "");
    if (!is_factor && !length_parse(text, basis, &height)) {
        return false;
    }
    style->line_height = height;
    style->has_fixed_line_height = !is_factor;
    return true;
}

/* A line that a group or a text asks for runs under all that is within it. */
static void add_decorations(const char *text, uint8_t *decorations)
{
    static const struct keyword words[] = {
        {"underline", DECORATION_UNDER},      {"overline", DECORATION_OVER},
        {"line-through", DECORATION_THROUGH}, {"wavy", DECORATION_FANCY},
        {"double", DECORATION_FANCY},         {"dotted", DECORATION_FANCY},
        {"dashed", DECORATION_FANCY}};
    size_t length = 0;
    for (; (text = next_word(text, &length)) != NULL; text += length) {
        for (size_t index = 0; index < COUNT_OF(words); index++) {
            if (skip_word(text, words[index].name) == text + length) {
                *decorations |= (uint8_t)words[index].value;
            }
        }
    }
}

static bool read_embedding(const char *text, uint8_t *embedding)
{
    static const struct keyword embeddings[] = {{"normal", EMBEDDING_NONE},
                                                {"embed", EMBEDDING_PLAIN},
                                                {"isolate", EMBEDDING_ISOLATED},
                                                {"bidi-override", EMBEDDING_FORCED},
                                                {"isolate-override", EMBEDDING_FORCED},
                                                {"plaintext", EMBEDDING_BY_CONTENT},
                                                {0}};
    double value = EMBEDDING_NONE;
    const bool is_read = read_keyword(text, embeddings, &value);
    *embedding = (uint8_t)value;
    return is_read;
}

static void set_ignored(struct style *style, enum svg_attribute name, bool is_in_force)
{
    style->ignored_effects &= ~(UINT64_C(1) << name);
    style->ignored_effects |= (uint64_t)is_in_force << name;
}

static bool has_effect(enum svg_attribute name, const char *text)
{
    double number = 1;
    if (name == SVG_WRITING_MODE) {
        return skip_word(text, "tb") != NULL || skip_word(text, "vertical") != NULL ||
               skip_word(text, "sideways") != NULL;
    }
    if (is_keyword(text, "none")) {
        return name == SVG_FONT_VARIANT_LIGATURES;
    }
    return !is_normal(text) && !is_keyword(text, "auto") &&
           !(number_parse(text, &number) != NULL && number == 0 && name != SVG_TEXT_SHADOW);
}

static bool read_font_property(enum svg_attribute name, const char *text, struct style *style)
{
    switch (name) {
    case SVG_FONT_FAMILY:
        style->font_family = text;
        return true;
    case SVG_FONT_STYLE:
        style->is_italic = is_keyword(text, "italic") || skip_word(text, "oblique") != NULL;
        return true;
    case SVG_FONT_WEIGHT:
        return read_weight(text, &style->font_weight);
    case SVG_FONT_STRETCH:
        return read_stretch(text, &style->font_stretch);
    case SVG_FONT_VARIANT:
        style->has_small_capitals = is_keyword(text, "small-caps");
        set_ignored(style, name, !style->has_small_capitals && has_effect(name, text));
        return true;
    case SVG_FONT_KERNING:
        style->is_unkerned = is_keyword(text, "none");
        return true;
    case SVG_KERNING:
        style->is_unkerned = !is_keyword(text, "auto");
        set_ignored(style, name, has_effect(name, text));
        return true;
    default:
        if (name >= SVG_WRITING_MODE) {
            set_ignored(style, name, has_effect(name, text));
        }
        return true;
    }
}

bool text_style_read(enum svg_attribute name, const char *text, struct length_basis basis,
                     struct scope *scope)
{
    static const struct keyword anchors[] = {{"start", 0}, {"middle", 0.5}, {"end", 1}, {0}};
    static const struct keyword normal[] = {{"normal", 0}, {0}};
    struct style *style = &scope->style;
    basis.whole = basis.em;
    switch (name) {
    case SVG_LETTER_SPACING:
        return read_keyword(text, normal, &style->letter_spacing) ||
               length_parse(text, &basis, &style->letter_spacing);
    case SVG_WORD_SPACING:
        return read_keyword(text, normal, &style->word_spacing) ||
               length_parse(text, &basis, &style->word_spacing);
    case SVG_TEXT_ANCHOR:
        return read_keyword(text, anchors, &style->anchor);
    case SVG_DOMINANT_BASELINE:
    case SVG_ALIGNMENT_BASELINE:
        return read_baseline(name, text, style);
    case SVG_BASELINE_SHIFT:
        return read_baseline_shift(text, &basis, &style->baseline_rise);
    case SVG_LINE_HEIGHT:
        return read_line_height(text, &basis, style);
    case SVG_TEXT_DECORATION:
        add_decorations(text, &style->decorations);
        return true;
    case SVG_DIRECTION:
        style->is_right_to_left = is_keyword(text, "rtl");
        return style->is_right_to_left || is_keyword(text, "ltr");
    case SVG_UNICODE_BIDI:
        return read_embedding(text, &scope->own.embedding);
    case SVG_WHITE_SPACE:
        style->keeps_lines = skip_word(text, "pre") != NULL || is_keyword(text, "break-spaces");
        style->keeps_spaces = style->keeps_lines && !is_keyword(text, "pre-line");
        return true;
    default:
        return read_font_property(name, text, style);
    }
}
