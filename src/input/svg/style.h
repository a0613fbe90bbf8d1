/* The properties of an element, once CSS and inheritance have had their say. */
#ifndef INPUT_SVG_STYLE_H
#define INPUT_SVG_STYLE_H

#include "geom/region.h"
#include "input/svg/values.h"

enum paint_kind {
    PAINT_NONE,
    PAINT_COLOR,
    PAINT_CURRENT_COLOR,
    PAINT_CONTEXT_FILL, /* of the shape that a marker sits on, or of a <use> */
    PAINT_CONTEXT_STROKE,
    PAINT_PATTERN,
};

struct paint {
    enum paint_kind kind;
    uint32_t color;
    bool is_given; /* by the file, and not by default */
};

enum marker_position {
    MARKER_START,
    MARKER_MID,
    MARKER_END,
    MARKER_POSITIONS,
};

/* What children inherit. Lengths are in user units. Strings are NULL when not given. */
struct style {
    struct paint fill;
    struct paint stroke;
    struct paint color;
    double fill_opacity;
    double stroke_opacity;
    double stroke_width;
    const char *dash_array;
    double dash_offset;
    enum fill_rule fill_rule;
    enum fill_rule clip_rule;
    const char *markers[MARKER_POSITIONS];
    bool is_hidden; /* by `visibility` */

    bool is_bold;
    bool is_italic;
    bool keeps_spaces;
    bool keeps_lines;
    const char *font_family;
    double font_size;
    double letter_spacing;
    double word_spacing;
    double anchor;        /* the part of a text's width that lies before its position */
    double baseline_drop; /* in em, from `dominant-baseline` */
    double baseline_rise; /* the sum of every `baseline-shift` */
};

/* What children do not inherit. */
struct own_style {
    bool is_undisplayed;
    bool is_transparent;
    bool shows_overflow;
    bool has_fixed_stroke; /* which transforms do not scale */
    bool turns_in_own_box; /* `transform-box` */
    const char *clip_path;
    const char *transform;
    const char *transform_origin;
};

#define STYLE_DEFAULTS                                                                             \
    ((struct style){.fill = {.kind = PAINT_COLOR},                                                 \
                    .color = {.kind = PAINT_COLOR},                                                \
                    .fill_opacity = 1,                                                             \
                    .stroke_opacity = 1,                                                           \
                    .stroke_width = 1,                                                             \
                    .font_size = DEFAULT_FONT_SIZE})

#endif
