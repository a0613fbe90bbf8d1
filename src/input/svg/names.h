/* The elements, properties and attributes that the reader knows, as small numbers. */
#ifndef INPUT_SVG_NAMES_H
#define INPUT_SVG_NAMES_H

#include <stdint.h>

enum svg_tag {
    TAG_UNKNOWN,
    TAG_A,
    TAG_CIRCLE,
    TAG_CLIP_PATH,
    TAG_DEFS,
    TAG_ELLIPSE,
    TAG_G,
    TAG_IMAGE,
    TAG_FOREIGN_OBJECT,
    TAG_LINE,
    TAG_LINEAR_GRADIENT,
    TAG_MARKER,
    TAG_MASK,
    TAG_PATH,
    TAG_PATTERN,
    TAG_POLYGON,
    TAG_POLYLINE,
    TAG_RADIAL_GRADIENT,
    TAG_RECT,
    TAG_STOP,
    TAG_STYLE,
    TAG_SVG,
    TAG_SWITCH,
    TAG_SYMBOL,
    TAG_TEXT,
    TAG_TEXT_PATH,
    TAG_TSPAN,
    TAG_USE,
    TAG_NAMED_COUNT,
    TAG_INERT = TAG_NAMED_COUNT, /* draws nothing, and its content does not matter */
    TAG_ANIMATION,
    TAG_CHARACTERS, /* not an element, but text inside one */
};

/* Properties, which CSS can set too, come first. */
enum svg_attribute {
    SVG_UNKNOWN,
    SVG_CLIP_PATH,
    SVG_CLIP_RULE,
    SVG_COLOR,
    SVG_DISPLAY,
    SVG_DOMINANT_BASELINE,
    SVG_BASELINE_SHIFT,
    SVG_FILL,
    SVG_FILL_OPACITY,
    SVG_FILL_RULE,
    SVG_FILTER,
    SVG_FONT_FAMILY,
    SVG_FONT_SIZE,
    SVG_FONT_STYLE,
    SVG_FONT_WEIGHT,
    SVG_LETTER_SPACING,
    SVG_MARKER_START,
    SVG_MARKER_MID,
    SVG_MARKER_END,
    SVG_MASK,
    SVG_OPACITY,
    SVG_OVERFLOW,
    SVG_STOP_COLOR,
    SVG_STROKE,
    SVG_STROKE_DASHARRAY,
    SVG_STROKE_DASHOFFSET,
    SVG_STROKE_OPACITY,
    SVG_STROKE_WIDTH,
    SVG_TEXT_ANCHOR,
    SVG_TEXT_DECORATION,
    SVG_TRANSFORM,
    SVG_TRANSFORM_BOX,
    SVG_TRANSFORM_ORIGIN,
    SVG_UNSUPPORTED, /* its value is the name of a property that matters but is not read */
    SVG_VECTOR_EFFECT,
    SVG_VISIBILITY,
    SVG_WHITE_SPACE,
    SVG_WORD_SPACING,
    SVG_ALIGNMENT_BASELINE,
    SVG_DIRECTION,
    SVG_FONT_KERNING,
    SVG_FONT_STRETCH,
    SVG_FONT_VARIANT,
    SVG_KERNING,
    SVG_LINE_HEIGHT,
    SVG_MASK_TYPE,
    SVG_UNICODE_BIDI,
    SVG_WRITING_MODE, /* this and the rest are of text, and only give a warning */
    SVG_FONT_FEATURE_SETTINGS,
    SVG_FONT_SIZE_ADJUST,
    SVG_FONT_VARIANT_ALTERNATES,
    SVG_FONT_VARIANT_EAST_ASIAN,
    SVG_FONT_VARIANT_LIGATURES,
    SVG_FONT_VARIANT_NUMERIC,
    SVG_FONT_VARIANT_POSITION,
    SVG_FONT_VARIATION_SETTINGS,
    SVG_GLYPH_ORIENTATION_HORIZONTAL,
    SVG_INLINE_SIZE,
    SVG_SHAPE_INSIDE,
    SVG_TEXT_SHADOW,
    SVG_PROPERTY_COUNT,
    SVG_CONTENT = SVG_PROPERTY_COUNT, /* characters, or the name of an unknown element */
    SVG_CLASS,
    SVG_CLIP_PATH_UNITS,
    SVG_CX,
    SVG_CY,
    SVG_D,
    SVG_DX,
    SVG_DY,
    SVG_HEIGHT,
    SVG_HREF,
    SVG_ID,
    SVG_INKSCAPE_GROUPMODE,
    SVG_INKSCAPE_LABEL,
    SVG_INKSCAPE_VERSION,
    SVG_MARKER_HEIGHT,
    SVG_MARKER_UNITS,
    SVG_MARKER_WIDTH,
    SVG_ORIENT,
    SVG_PATH_LENGTH,
    SVG_LANG,
    SVG_LENGTH_ADJUST,
    SVG_MASK_CONTENT_UNITS,
    SVG_MASK_UNITS,
    SVG_METHOD,
    SVG_PATH,
    SVG_PATTERN_CONTENT_UNITS,
    SVG_PATTERN_TRANSFORM,
    SVG_PATTERN_UNITS,
    SVG_SIDE,
    SVG_POINTS,
    SVG_PRESERVE_ASPECT_RATIO,
    SVG_R,
    SVG_REF_X,
    SVG_REF_Y,
    SVG_REQUIRED_EXTENSIONS,
    SVG_ROTATE,
    SVG_RX,
    SVG_RY,
    SVG_START_OFFSET,
    SVG_STYLE,
    SVG_SYSTEM_LANGUAGE,
    SVG_TEXT_LENGTH,
    SVG_TYPE,
    SVG_VIEW_BOX,
    SVG_WIDTH,
    SVG_X,
    SVG_X1,
    SVG_X2,
    SVG_XLINK_HREF,
    SVG_XML_SPACE,
    SVG_Y,
    SVG_Y1,
    SVG_Y2,
    SVG_ATTRIBUTE_COUNT,
};

enum {
    NAME_SLOTS = 512
};

/* Hash tables, since a large file looks up millions of names. */
struct svg_names {
    uint8_t tags[NAME_SLOTS];
    uint8_t attributes[NAME_SLOTS];
};

void svg_names_init(struct svg_names *names);
enum svg_tag svg_find_tag(const struct svg_names *names, const char *name);
enum svg_attribute svg_find_attribute(const struct svg_names *names, const char *name);

/* NULL for a tag that stands for several names. */
const char *svg_tag_name(enum svg_tag tag);
const char *svg_attribute_name(enum svg_attribute attribute);

#endif
