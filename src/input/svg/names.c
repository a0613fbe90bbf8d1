#include "input/svg/names.h"

#include <string.h>

#include "base/array.h"

static const char *const tag_names[TAG_NAMED_COUNT] = {
    [TAG_A] = "a",
    [TAG_CIRCLE] = "circle",
    [TAG_CLIP_PATH] = "clipPath",
    [TAG_DEFS] = "defs",
    [TAG_ELLIPSE] = "ellipse",
    [TAG_G] = "g",
    [TAG_IMAGE] = "image",
    [TAG_FOREIGN_OBJECT] = "foreignObject",
    [TAG_LINE] = "line",
    [TAG_LINEAR_GRADIENT] = "linearGradient",
    [TAG_MARKER] = "marker",
    [TAG_MASK] = "mask",
    [TAG_PATH] = "path",
    [TAG_PATTERN] = "pattern",
    [TAG_POLYGON] = "polygon",
    [TAG_POLYLINE] = "polyline",
    [TAG_RADIAL_GRADIENT] = "radialGradient",
    [TAG_RECT] = "rect",
    [TAG_STOP] = "stop",
    [TAG_STYLE] = "style",
    [TAG_SVG] = "svg",
    [TAG_SWITCH] = "switch",
    [TAG_SYMBOL] = "symbol",
    [TAG_TEXT] = "text",
    [TAG_TEXT_PATH] = "textPath",
    [TAG_TSPAN] = "tspan",
    [TAG_USE] = "use",
};

static const char *const attribute_names[SVG_ATTRIBUTE_COUNT] = {
    [SVG_CLIP_PATH] = "clip-path",
    [SVG_CLIP_RULE] = "clip-rule",
    [SVG_COLOR] = "color",
    [SVG_DISPLAY] = "display",
    [SVG_DOMINANT_BASELINE] = "dominant-baseline",
    [SVG_BASELINE_SHIFT] = "baseline-shift",
    [SVG_FILL] = "fill",
    [SVG_FILL_OPACITY] = "fill-opacity",
    [SVG_FILL_RULE] = "fill-rule",
    [SVG_FILTER] = "filter",
    [SVG_FONT_FAMILY] = "font-family",
    [SVG_FONT_SIZE] = "font-size",
    [SVG_FONT_STYLE] = "font-style",
    [SVG_FONT_WEIGHT] = "font-weight",
    [SVG_LETTER_SPACING] = "letter-spacing",
    [SVG_MARKER_START] = "marker-start",
    [SVG_MARKER_MID] = "marker-mid",
    [SVG_MARKER_END] = "marker-end",
    [SVG_MASK] = "mask",
    [SVG_OPACITY] = "opacity",
    [SVG_OVERFLOW] = "overflow",
    [SVG_STOP_COLOR] = "stop-color",
    [SVG_STROKE] = "stroke",
    [SVG_STROKE_DASHARRAY] = "stroke-dasharray",
    [SVG_STROKE_DASHOFFSET] = "stroke-dashoffset",
    [SVG_STROKE_OPACITY] = "stroke-opacity",
    [SVG_STROKE_WIDTH] = "stroke-width",
    [SVG_TEXT_ANCHOR] = "text-anchor",
    [SVG_TEXT_DECORATION] = "text-decoration",
    [SVG_TRANSFORM] = "transform",
    [SVG_TRANSFORM_BOX] = "transform-box",
    [SVG_TRANSFORM_ORIGIN] = "transform-origin",
    [SVG_VECTOR_EFFECT] = "vector-effect",
    [SVG_VISIBILITY] = "visibility",
    [SVG_WHITE_SPACE] = "white-space",
    [SVG_WORD_SPACING] = "word-spacing",
    [SVG_WRITING_MODE] = "writing-mode",
    [SVG_ALIGNMENT_BASELINE] = "alignment-baseline",
    [SVG_DIRECTION] = "direction",
    [SVG_FONT_KERNING] = "font-kerning",
    [SVG_FONT_STRETCH] = "font-stretch",
    [SVG_FONT_VARIANT] = "font-variant",
    [SVG_KERNING] = "kerning",
    [SVG_LINE_HEIGHT] = "line-height",
    [SVG_MASK_TYPE] = "mask-type",
    [SVG_UNICODE_BIDI] = "unicode-bidi",
    [SVG_FONT_FEATURE_SETTINGS] = "font-feature-settings",
    [SVG_FONT_SIZE_ADJUST] = "font-size-adjust",
    [SVG_FONT_VARIANT_ALTERNATES] = "font-variant-alternates",
    [SVG_FONT_VARIANT_EAST_ASIAN] = "font-variant-east-asian",
    [SVG_FONT_VARIANT_LIGATURES] = "font-variant-ligatures",
    [SVG_FONT_VARIANT_NUMERIC] = "font-variant-numeric",
    [SVG_FONT_VARIANT_POSITION] = "font-variant-position",
    [SVG_FONT_VARIATION_SETTINGS] = "font-variation-settings",
    [SVG_GLYPH_ORIENTATION_HORIZONTAL] = "glyph-orientation-horizontal",
    [SVG_INLINE_SIZE] = "inline-size",
    [SVG_SHAPE_INSIDE] = "shape-inside",
    [SVG_TEXT_SHADOW] = "text-shadow",
    [SVG_CLASS] = "class",
    [SVG_CLIP_PATH_UNITS] = "clipPathUnits",
    [SVG_CX] = "cx",
    [SVG_CY] = "cy",
    [SVG_D] = "d",
    [SVG_DX] = "dx",
    [SVG_DY] = "dy",
    [SVG_HEIGHT] = "height",
    [SVG_HREF] = "href",
    [SVG_ID] = "id",
    [SVG_INKSCAPE_GROUPMODE] = "inkscape:groupmode",
    [SVG_INKSCAPE_LABEL] = "inkscape:label",
    [SVG_INKSCAPE_VERSION] = "inkscape:version",
    [SVG_MARKER_HEIGHT] = "markerHeight",
    [SVG_MARKER_UNITS] = "markerUnits",
    [SVG_MARKER_WIDTH] = "markerWidth",
    [SVG_ORIENT] = "orient",
    [SVG_PATH_LENGTH] = "pathLength",
    [SVG_LANG] = "lang",
    [SVG_LENGTH_ADJUST] = "lengthAdjust",
    [SVG_MASK_CONTENT_UNITS] = "maskContentUnits",
    [SVG_MASK_UNITS] = "maskUnits",
    [SVG_METHOD] = "method",
    [SVG_PATH] = "path",
    [SVG_PATTERN_CONTENT_UNITS] = "patternContentUnits",
    [SVG_PATTERN_TRANSFORM] = "patternTransform",
    [SVG_PATTERN_UNITS] = "patternUnits",
    [SVG_SIDE] = "side",
    [SVG_POINTS] = "points",
    [SVG_PRESERVE_ASPECT_RATIO] = "preserveAspectRatio",
    [SVG_R] = "r",
    [SVG_REF_X] = "refX",
    [SVG_REF_Y] = "refY",
    [SVG_REQUIRED_EXTENSIONS] = "requiredExtensions",
    [SVG_ROTATE] = "rotate",
    [SVG_RX] = "rx",
    [SVG_RY] = "ry",
    [SVG_START_OFFSET] = "startOffset",
    [SVG_STYLE] = "style",
    [SVG_SYSTEM_LANGUAGE] = "systemLanguage",
    [SVG_TEXT_LENGTH] = "textLength",
    [SVG_TYPE] = "type",
    [SVG_VIEW_BOX] = "viewBox",
    [SVG_WIDTH] = "width",
    [SVG_X] = "x",
    [SVG_X1] = "x1",
    [SVG_X2] = "x2",
    [SVG_XLINK_HREF] = "xlink:href",
    [SVG_XML_SPACE] = "xml:space",
    [SVG_Y] = "y",
    [SVG_Y1] = "y1",
    [SVG_Y2] = "y2",
};

/* Most names are a letter or two, for which a call to strcmp costs more than the loop. */
static bool same_name(const char *first, const char *second)
{
    while (*first == *second && *first != '\0') {
        first++;
        second++;
    }
    return *first == *second;
}

/* The slot that holds `name`, or the empty one where it would go. */
static size_t find_slot(const uint8_t *slots, const char *const *table, const char *name)
{
    size_t slot = 0;
    for (const char *letter = name; *letter != '\0'; letter++) {
        slot = slot * 31 + (unsigned char)*letter;
    }
    slot %= NAME_SLOTS;
    while (slots[slot] != 0 && !same_name(table[slots[slot]], name)) {
        slot = (slot + 1) % NAME_SLOTS;
    }
    return slot;
}

static void fill_slots(uint8_t *slots, const char *const *table, size_t count)
{
    memset(slots, 0, NAME_SLOTS);
    for (size_t index = 0; index < count; index++) {
        if (table[index] != NULL) {
            slots[find_slot(slots, table, table[index])] = (uint8_t)index;
        }
    }
}

void svg_names_init(struct svg_names *names)
{
    fill_slots(names->tags, tag_names, COUNT_OF(tag_names));
    fill_slots(names->attributes, attribute_names, COUNT_OF(attribute_names));
}

static bool is_among(const char *name, const char *const *list)
{
    while (*list != NULL && strcmp(*list, name) != 0) {
        list++;
    }
    return *list != NULL;
}

enum svg_tag svg_find_tag(const struct svg_names *names, const char *name)
{
    static const char *const inert[] = {
        "title", "desc", "metadata", "filter", "font", "font-face", "view", "cursor",
        "color-profile", "solidColor", "solidcolor", "meshgradient", "hatch",
        /* Settings that the AxiDraw and EggBot software leave behind. */
        "WCB", "eggbot", "plotdata", "MergeData", NULL};
    static const char *const animating[] = {
        "animate", "animateColor", "animateMotion", "animateTransform", "set", "script", NULL};
    const enum svg_tag tag = names->tags[find_slot(names->tags, tag_names, name)];
    if (tag != TAG_UNKNOWN) {
        return tag;
    }
    if (is_among(name, inert)) {
        return TAG_INERT;
    }
    return is_among(name, animating) ? TAG_ANIMATION : TAG_UNKNOWN;
}

enum svg_attribute svg_find_attribute(const struct svg_names *names, const char *name)
{
    return names->attributes[find_slot(names->attributes, attribute_names, name)];
}

const char *svg_tag_name(enum svg_tag tag)
{
    return tag < TAG_NAMED_COUNT ? tag_names[tag] : NULL;
}

const char *svg_attribute_name(enum svg_attribute attribute)
{
    return attribute_names[attribute];
}
