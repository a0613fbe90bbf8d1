#include <string.h>

#include "base/number.h"
#include "input/color.h"
#include "input/svg/reader.h"
#include "input/svg/scan.h"

enum {
    LONGEST_GRADIENT_CHAIN = 16
};

#define FONT_SIZE_STEP 1.2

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
        *paint = (struct paint){PAINT_CURRENT_COLOR, 0, .is_given = true};
        return true;
    }
    /* Paper is light. */
    const char *on_light = skip_word(text, "light-dark(");
    if (color_scan(on_light != NULL ? on_light : text, &color, &alpha) == NULL) {
        return false;
    }
    *paint = (struct paint){alpha > 0 ? PAINT_COLOR : PAINT_NONE, color, .is_given = true,
                            .is_translucent = alpha < 1};
    return true;
}

/* A pen has one colour, so a gradient stands for that of its first stop. */
static struct paint gradient_paint(struct reader *reader, uint32_t gradient)
{
    struct paint paint = {PAINT_COLOR, 0, .is_given = true, .is_gradient = true};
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
    *paint = (struct paint){PAINT_COLOR, 0, .is_given = true};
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
        *paint = (struct paint){(enum paint_kind)kind, 0, .is_given = true};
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
        *paint = (struct paint){PAINT_PATTERN, 0, .is_given = true, .pattern = server};
    } else if (fallback != NULL && is_keyword(fallback + 1, "none")) {
        *paint = (struct paint){PAINT_NONE, 0, .is_given = true};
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

static bool read_own_property(enum svg_attribute name, const char *text, struct scope *scope)
{
    struct own_style *own = &scope->own;
    double opacity = 1;
    switch (name) {
    case SVG_DISPLAY:
        own->is_undisplayed = is_keyword(text, "none");
        return true;
    case SVG_OPACITY: {
        const bool is_read = read_opacity(text, &opacity);
        own->is_transparent = opacity <= 0;
        scope->style.is_translucent |= opacity < 1;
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
    case SVG_MASK:
        own->mask = unless_none(text);
        return true;
    case SVG_MASK_TYPE:
        own->masks_by_alpha = is_keyword(text, "alpha");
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
        return read_own_property(name, text, scope) && text_style_read(name, text, basis, scope);
    }
}

static void note_effects(struct reader *reader, uint32_t element, const struct winners *winners)
{
    const char *filter = winning_value(winners, SVG_FILTER);
    const char *unsupported = winning_value(winners, SVG_UNSUPPORTED);
    if (filter != NULL && !is_keyword(filter, "none")) {
        reader_note(reader, element, "filters are not applied to");
    }
    /* The root's width and height only lay it out in a web page. */
    if (unsupported != NULL && element != 0) {
        reader->work_left -= WORK_OF_WARNING;
        notes_add(&reader->notes, "CSS properties that are not supported are ignored",
                  element_at(reader, element)->offset, "%s", unsupported);
    }
}

static void apply_value(struct reader *reader, uint32_t element, enum svg_attribute name,
                        const char *text, struct scope *scope)
{
    /* The rest start as nothing, which is what a word that they do not know gives them. */
    static const char *const initial_values[SVG_PROPERTY_COUNT] = {[SVG_FILL] = "black",
                                                                   [SVG_COLOR] = "black",
                                                                   [SVG_FILL_OPACITY] = "1",
                                                                   [SVG_STROKE_OPACITY] = "1",
                                                                   [SVG_OPACITY] = "1",
                                                                   [SVG_STROKE_WIDTH] = "1",
                                                                   [SVG_STROKE_DASHOFFSET] = "0",
                                                                   [SVG_FILL_RULE] = "nonzero",
                                                                   [SVG_CLIP_RULE] = "nonzero",
                                                                   [SVG_FONT_SIZE] = "medium",
                                                                   [SVG_LETTER_SPACING] = "0",
                                                                   [SVG_WORD_SPACING] = "0",
                                                                   [SVG_TEXT_ANCHOR] = "start",
                                                                   [SVG_DOMINANT_BASELINE] = "auto",
                                                                   [SVG_BASELINE_SHIFT] = "0",
                                                                   [SVG_DISPLAY] = "inline",
                                                                   [SVG_FONT_FAMILY] = "serif",
                                                                   [SVG_TRANSFORM_BOX] = "view-box",
                                                                   [SVG_TRANSFORM_ORIGIN] = "0 0",
                                                                   [SVG_ALIGNMENT_BASELINE] =
                                                                       "auto",
                                                                   [SVG_DIRECTION] = "ltr",
                                                                   [SVG_FONT_WEIGHT] = "normal",
                                                                   [SVG_FONT_STRETCH] = "normal",
                                                                   [SVG_LINE_HEIGHT] = "normal",
                                                                   [SVG_UNICODE_BIDI] = "normal",
                                                                   [SVG_KERNING] = "auto"};
    if (is_keyword(text, "inherit") || is_keyword(text, "unset")) {
        return;
    }
    /* Only CSS can set this one. */
    if (name == SVG_FONT_KERNING && text == attribute_of(reader, element, name)) {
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
    /* These add up within a text, but are not taken from the groups around it. */
    if (element_at(reader, element)->tag == TAG_TEXT) {
        scope->style.baseline_rise = 0;
        if (!is_keyword(winning_value(&winners, SVG_ALIGNMENT_BASELINE), "inherit")) {
            scope->style.alignment = BASELINE_INHERITED;
        }
    }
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
    if (scope_is_painted(scope) && !scope->own.is_undisplayed) {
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
        return (struct paint){PAINT_NONE, 0, .is_given = true};
    }
    switch (paint.kind) {
    case PAINT_CURRENT_COLOR:
        return (struct paint){scope->style.color.kind, scope->style.color.color, .is_given = true};
    case PAINT_CONTEXT_FILL:
        paint = scope->context_fill;
        break;
    case PAINT_CONTEXT_STROKE:
        paint = scope->context_stroke;
        break;
    default:
        return paint;
    }
    /* A pattern is laid out in the coordinates of the shape that names it. */
    paint.pattern = NO_ELEMENT;
    return paint;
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
