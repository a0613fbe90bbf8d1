#include <string.h>

#include "base/number.h"
#include "input/color.h"
#include "input/svg/reader.h"
#include "input/svg/scan.h"

enum {
    LONGEST_GRADIENT_CHAIN = 16,
    LIGHTEST_BOLD_WEIGHT = 600
};

#define FONT_SIZE_STEP 1.2

struct keyword {
    const char *name; /* NULL ends a list */
    double value;
};

static bool read_keyword(const char *text, const struct keyword *keywords, double *value)
{
    for (; keywords->name != NULL; keywords++) {
        if (is_keyword(text, keywords->name)) {
            *value = keywords->value;
            return true;
        }
    }
    return false;
}

static bool read_opacity(const char *text, double *opacity)
{
    return length_parse(text, &(struct length_basis){.whole = 1}, opacity);
}

static const char *unless_none(const char *text)
{
    return is_keyword(text, "none") ? NULL : text;
}

static bool read_color(const char *text, struct paint *paint)
{
    uint32_t color = 0;
    double alpha = 1;
    if (is_keyword(text, "currentcolor")) {
        *paint = (struct paint){PAINT_CURRENT_COLOR, 0, true};
        return true;
    }
    /* Paper is light. */
    const char *on_light = skip_word(text, "light-dark(");
    if (color_scan(on_light != NULL ? on_light : text, &color, &alpha) == NULL) {
        return false;
    }
    *paint = (struct paint){alpha > 0 ? PAINT_COLOR : PAINT_NONE, color, true};
    return true;
}

/* A pen has one colour, so a gradient stands for that of its first stop. */
static struct paint gradient_paint(struct reader *reader, uint32_t gradient)
{
    struct paint paint = {PAINT_COLOR, 0, true};
    for (int step = 0; step < LONGEST_GRADIENT_CHAIN && gradient != NO_ELEMENT; step++) {
        const uint32_t stop = gradient + 1;
        reader->work_left -= WORK_OF_ELEMENT + element_at(reader, gradient)->text_size;
        if (stop < element_at(reader, gradient)->end) {
            struct winners winners;
            stylesheet_cascade(&reader->sheet, &reader->document, stop, &winners,
                               &reader->work_left);
            reader->work_left -= element_at(reader, stop)->text_size;
            const char *color = winning_value(&winners, SVG_STOP_COLOR);
            if (color != NULL) {
                (void)color_parse(color, &paint.color);
            }
            break;
        }
        const char *link = document_link(&reader->document, gradient);
        gradient = link == NULL ? NO_ELEMENT : document_find(&reader->document, link);
    }
    return paint;
}

static bool take_as_black(struct reader *reader, uint32_t element, enum svg_attribute name,
                          const char *text, struct paint *paint)
{
    reader_note_value(reader, element, "paints that are not known are taken as black", name, text);
    *paint = (struct paint){PAINT_COLOR, 0, true};
    return true;
}

/* A colour such as var(--ink) or color(display-p3 1 0 0) still shows that the shape is painted.
 * Figma gives the nearest plain colour in the attribute. */
static bool read_unknown_color(struct reader *reader, uint32_t element, enum svg_attribute name,
                               const char *text, struct paint *paint)
{
    const char *attribute = attribute_of(reader, element, name);
    return (attribute != NULL && read_color(attribute, paint)) ||
           take_as_black(reader, element, name, text, paint);
}

static bool read_paint(struct reader *reader, uint32_t element, enum svg_attribute name,
                       const char *text, struct paint *paint)
{
    static const struct keyword kinds[] = {{"none", PAINT_NONE},
                                           {"context-fill", PAINT_CONTEXT_FILL},
                                           {"context-stroke", PAINT_CONTEXT_STROKE},
                                           {0}};
    double kind = 0;
    if (read_keyword(text, kinds, &kind)) {
        *paint = (struct paint){(enum paint_kind)kind, 0, true};
        return true;
    }
    if (skip_word(skip_space(text), "url(") == NULL) {
        return read_color(text, paint) || (strchr(text, '(') != NULL &&
                                           read_unknown_color(reader, element, name, text, paint));
    }
    const uint32_t server = document_find(&reader->document, text);
    const enum svg_tag tag = server == NO_ELEMENT ? TAG_UNKNOWN : element_at(reader, server)->tag;
    const char *fallback = strchr(text, ')');
    if (tag == TAG_LINEAR_GRADIENT || tag == TAG_RADIAL_GRADIENT) {
        *paint = gradient_paint(reader, server);
    } else if (tag == TAG_PATTERN) {
        *paint = (struct paint){PAINT_PATTERN, 0, true};
    } else if (fallback != NULL && is_keyword(fallback + 1, "none")) {
        *paint = (struct paint){PAINT_NONE, 0, true};
    } else if (fallback == NULL || !read_color(fallback + 1, paint)) {
        return take_as_black(reader, element, name, text, paint);
    }
    return true;
}

static bool read_rule(const char *text, enum fill_rule *rule)
{
    if (!is_keyword(text, "evenodd") && !is_keyword(text, "nonzero")) {
        return false;
    }
    *rule = is_keyword(text, "evenodd") ? FILL_EVEN_ODD : FILL_NONZERO;
    return true;
}

static bool read_size(const char *text, const struct length_basis *basis, double *size)
{
    double length = 0;
    if (!length_parse(text, basis, &length) || length < 0) {
        return false;
    }
    *size = length;
    return true;
}

static bool read_font_size(const char *text, struct length_basis basis, double *size)
{
    const struct keyword steps[] = {
        {"larger", *size * FONT_SIZE_STEP}, {"smaller", *size / FONT_SIZE_STEP}, {0}};
    basis.whole = *size;
    if (read_size(text, &basis, size) || read_keyword(text, steps, size)) {
        return true;
    }
    const double named_size = font_size_keyword(text);
    *size = named_size > 0 ? named_size : *size;
    return named_size > 0;
}

static bool read_baseline_shift(const char *text, const struct length_basis *basis, double *rise)
{
    const struct keyword shifts[] = {
        {"baseline", 0}, {"sub", -0.2 * basis->em}, {"super", 0.4 * basis->em}, {0}};
    double shift = 0;
    const bool is_read = read_keyword(text, shifts, &shift) || length_parse(text, basis, &shift);
    *rise += shift;
    return is_read;
}

static bool read_text_property(enum svg_attribute name, const char *text, struct length_basis basis,
                               struct style *style)
{
    static const struct keyword anchors[] = {{"start", 0}, {"middle", 0.5}, {"end", 1}, {0}};
    static const struct keyword normal[] = {{"normal", 0}, {0}};
    /* Typical of Latin fonts. */
    static const struct keyword drops[] = {{"auto", 0},
                                           {"alphabetic", 0},
                                           {"baseline", 0},
                                           {"middle", 0.26},
                                           {"central", 0.35},
                                           {"mathematical", 0.45},
                                           {"hanging", 0.74},
                                           {"text-before-edge", 0.92},
                                           {"text-top", 0.92},
                                           {"text-after-edge", -0.23},
                                           {"text-bottom", -0.23},
                                           {"ideographic", -0.23},
                                           {0}};
    double weight = 0;
    basis.whole = basis.em;
    switch (name) {
    case SVG_FONT_FAMILY:
        style->font_family = text;
        return true;
    case SVG_FONT_STYLE:
        style->is_italic = is_keyword(text, "italic") || skip_word(text, "oblique") != NULL;
        return true;
    case SVG_FONT_WEIGHT:
        style->is_bold = number_parse(text, &weight) != NULL ? weight >= LIGHTEST_BOLD_WEIGHT
                                                             : skip_word(text, "bold") != NULL;
        return true;
    case SVG_LETTER_SPACING:
        return read_keyword(text, normal, &style->letter_spacing) ||
               length_parse(text, &basis, &style->letter_spacing);
    case SVG_WORD_SPACING:
        return read_keyword(text, normal, &style->word_spacing) ||
               length_parse(text, &basis, &style->word_spacing);
    case SVG_TEXT_ANCHOR:
        return read_keyword(text, anchors, &style->anchor);
    case SVG_DOMINANT_BASELINE:
        return read_keyword(text, drops, &style->baseline_drop);
    case SVG_BASELINE_SHIFT:
        return read_baseline_shift(text, &basis, &style->baseline_rise);
    case SVG_WHITE_SPACE:
        style->keeps_lines = skip_word(text, "pre") != NULL || is_keyword(text, "break-spaces");
        style->keeps_spaces = style->keeps_lines && !is_keyword(text, "pre-line");
        return true;
    default:
        return true;
    }
}

static bool read_own_property(enum svg_attribute name, const char *text, struct own_style *own)
{
    double opacity = 1;
    switch (name) {
    case SVG_DISPLAY:
        own->is_undisplayed = is_keyword(text, "none");
        return true;
    case SVG_OPACITY: {
        const bool is_read = read_opacity(text, &opacity);
        own->is_transparent = opacity <= 0;
        return is_read;
    }
    case SVG_OVERFLOW:
        own->shows_overflow = is_keyword(text, "visible") || is_keyword(text, "auto");
        return true;
    case SVG_VECTOR_EFFECT:
        own->has_fixed_stroke = is_keyword(text, "non-scaling-stroke");
        return true;
    case SVG_TRANSFORM_BOX:
        own->turns_in_own_box = !is_keyword(text, "view-box");
        return true;
    case SVG_CLIP_PATH:
        own->clip_path = unless_none(text);
        return true;
    case SVG_TRANSFORM:
        own->transform = text;
        return true;
    case SVG_TRANSFORM_ORIGIN:
        own->transform_origin = text;
        return true;
    default:
        return true;
    }
}

/* False if the value is bad. */
static bool read_property(struct reader *reader, uint32_t element, enum svg_attribute name,
                          const char *text, struct scope *scope)
{
    struct style *style = &scope->style;
    const struct length_basis basis = reader_basis(reader, scope, ALONG_DIAGONAL);
    switch (name) {
    case SVG_FILL:
        return read_paint(reader, element, name, text, &style->fill);
    case SVG_STROKE:
        return read_paint(reader, element, name, text, &style->stroke);
    case SVG_COLOR:
        return is_keyword(text, "currentcolor") || read_color(text, &style->color);
    case SVG_FILL_OPACITY:
        return read_opacity(text, &style->fill_opacity);
    case SVG_STROKE_OPACITY:
        return read_opacity(text, &style->stroke_opacity);
    case SVG_STROKE_WIDTH:
        return read_size(text, &basis, &style->stroke_width);
    case SVG_STROKE_DASHARRAY:
        style->dash_array = unless_none(text);
        return true;
    case SVG_STROKE_DASHOFFSET:
        return length_parse(text, &basis, &style->dash_offset);
    case SVG_FILL_RULE:
        return read_rule(text, &style->fill_rule);
    case SVG_CLIP_RULE:
        return read_rule(text, &style->clip_rule);
    case SVG_MARKER_START:
    case SVG_MARKER_MID:
    case SVG_MARKER_END:
        style->markers[name - SVG_MARKER_START] = unless_none(text);
        return true;
    case SVG_VISIBILITY:
        style->is_hidden = is_keyword(text, "hidden") || is_keyword(text, "collapse");
        return true;
    case SVG_FONT_SIZE:
        return read_font_size(text, basis, &style->font_size);
    default:
        return read_own_property(name, text, &scope->own) &&
               read_text_property(name, text, basis, style);
    }
}

static void note_effects(struct reader *reader, uint32_t element, const struct winners *winners)
{
    const char *mask = winning_value(winners, SVG_MASK);
    const char *filter = winning_value(winners, SVG_FILTER);
    const char *unsupported = winning_value(winners, SVG_UNSUPPORTED);
    const enum svg_tag tag = element_at(reader, element)->tag;
    if (mask != NULL && !is_keyword(mask, "none")) {
        reader_note(reader, element, "masks are not applied, so these are drawn whole");
    }
    if (filter != NULL && !is_keyword(filter, "none")) {
        reader_note(reader, element, "filters are not applied to");
    }
    /* The root's width and height only lay it out in a web page. */
    if (unsupported != NULL && element != 0) {
        reader->work_left -= WORK_OF_WARNING;
        notes_add(&reader->notes, "CSS properties that are not supported are ignored",
                  element_at(reader, element)->offset, "%s", unsupported);
    }
    if (tag != TAG_TEXT && tag != TAG_TSPAN) {
        return;
    }
    /* Each decoration that shows has "line" in its name. p5.js writes "normal" for none. */
    const char *decoration = winning_value(winners, SVG_TEXT_DECORATION);
    const char *direction = winning_value(winners, SVG_WRITING_MODE);
    if (decoration != NULL && strstr(decoration, "line") != NULL) {
        reader_note_value(reader, element, NOTE_TEXT_EFFECT, SVG_TEXT_DECORATION, decoration);
    }
    if (direction != NULL && (skip_word(direction, "tb") || skip_word(direction, "vertical"))) {
        reader_note_value(reader, element, NOTE_TEXT_EFFECT, SVG_WRITING_MODE, direction);
    }
}

static void apply_value(struct reader *reader, uint32_t element, enum svg_attribute name,
                        const char *text, struct scope *scope)
{
    /* The rest start as nothing, which is what a word that they do not know gives them. */
    static const char *const initial_values[SVG_PROPERTY_COUNT] = {
        [SVG_FILL] = "black",          [SVG_COLOR] = "black",
        [SVG_FILL_OPACITY] = "1",      [SVG_STROKE_OPACITY] = "1",
        [SVG_OPACITY] = "1",           [SVG_STROKE_WIDTH] = "1",
        [SVG_STROKE_DASHOFFSET] = "0", [SVG_FILL_RULE] = "nonzero",
        [SVG_CLIP_RULE] = "nonzero",   [SVG_FONT_SIZE] = "medium",
        [SVG_LETTER_SPACING] = "0",    [SVG_WORD_SPACING] = "0",
        [SVG_TEXT_ANCHOR] = "start",   [SVG_DOMINANT_BASELINE] = "auto",
        [SVG_BASELINE_SHIFT] = "0",    [SVG_DISPLAY] = "inline",
        [SVG_FONT_FAMILY] = "serif",   [SVG_TRANSFORM_BOX] = "view-box",
        [SVG_TRANSFORM_ORIGIN] = "0 0"};
    if (is_keyword(text, "inherit") || is_keyword(text, "unset")) {
        return;
    }
    if (is_keyword(text, "initial")) {
        text = initial_values[name] != NULL ? initial_values[name] : "none";
    }
    if (read_property(reader, element, name, text, scope) || is_keyword(text, "")) {
        return;
    }
    reader_note_value(reader, element, NOTE_BAD_VALUE, name, text);
    /* Programs that write new CSS often leave an attribute for readers that lack it. */
    const char *attribute = attribute_of(reader, element, name);
    if (attribute != NULL && attribute != text) {
        (void)read_property(reader, element, name, attribute, scope);
    }
}

double style_root_font_size(struct reader *reader)
{
    struct winners winners;
    struct scope scope = {.style = STYLE_DEFAULTS};
    reader->root_font_size = DEFAULT_FONT_SIZE;
    stylesheet_cascade(&reader->sheet, &reader->document, 0, &winners, &reader->work_left);
    if (winning_value(&winners, SVG_FONT_SIZE) != NULL) {
        apply_value(reader, 0, SVG_FONT_SIZE, winners.values[SVG_FONT_SIZE], &scope);
    }
    return scope.style.font_size;
}

bool style_apply(struct reader *reader, uint32_t element, struct scope *scope)
{
    struct winners winners;
    stylesheet_cascade(&reader->sheet, &reader->document, element, &winners, &reader->work_left);
    if (!reader_spend(reader, element, WORK_OF_ELEMENT + element_at(reader, element)->text_size,
                      0)) {
        return false;
    }
    const char *spacing = attribute_of(reader, element, SVG_XML_SPACE);
    if (spacing != NULL) {
        scope->style.keeps_spaces = is_keyword(spacing, "preserve");
    }
    scope->own = (struct own_style){0};
    /* The other lengths may be in em. */
    if (element == 0) {
        scope->style.font_size = reader->root_font_size;
    } else if (winning_value(&winners, SVG_FONT_SIZE) != NULL) {
        apply_value(reader, element, SVG_FONT_SIZE, winners.values[SVG_FONT_SIZE], scope);
    }
    for (uint64_t left = winners.given & ~(UINT64_C(1) << SVG_FONT_SIZE); left != 0;
         left &= left - 1) {
        const enum svg_attribute name = (enum svg_attribute)__builtin_ctzll(left);
        reader->work_left -= WORK_OF_PROPERTY;
        apply_value(reader, element, name, winners.values[name], scope);
    }
    if (scope->purpose == FOR_DRAWING && !scope->own.is_undisplayed) {
        note_effects(reader, element, &winners);
    }
    return true;
}

bool style_apply_in_place(struct reader *reader, uint32_t element, struct scope *scope)
{
    const uint32_t parent = element_at(reader, element)->parent;
    scope->style = STYLE_DEFAULTS;
    return (parent == NO_ELEMENT || style_apply_in_place(reader, parent, scope)) &&
           style_apply(reader, element, scope);
}

static struct paint resolve(const struct scope *scope, struct paint paint, bool is_seen)
{
    if (!is_seen) {
        return (struct paint){PAINT_NONE, 0, true};
    }
    switch (paint.kind) {
    case PAINT_CURRENT_COLOR:
        return (struct paint){scope->style.color.kind, scope->style.color.color, true};
    case PAINT_CONTEXT_FILL:
        return scope->context_fill;
    case PAINT_CONTEXT_STROKE:
        return scope->context_stroke;
    default:
        return paint;
    }
}

struct paint style_fill(const struct scope *scope)
{
    return resolve(scope, scope->style.fill, scope->style.fill_opacity > 0);
}

struct paint style_stroke(const struct scope *scope)
{
    return resolve(scope, scope->style.stroke,
                   scope->style.stroke_opacity > 0 && scope->style.stroke_width > 0);
}
