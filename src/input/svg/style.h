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
    bool is_translucent;
    bool is_gradient; /* whose first colour this is */
    uint32_t pattern; /* its element, or NO_ELEMENT if it cannot be laid out */
};

enum marker_position {
    MARKER_START,
    MARKER_MID,
    MARKER_END,
    MARKER_POSITIONS,
};

enum text_baseline {
    BASELINE_INHERITED,
    BASELINE_ALPHABETIC,
    BASELINE_MIDDLE,
    BASELINE_CENTRAL,
    BASELINE_MATHEMATICAL,
    BASELINE_HANGING,
    BASELINE_TOP,
    BASELINE_BOTTOM,
};

enum decoration {
    DECORATION_UNDER = 1,
    DECORATION_OVER = 2,
    DECORATION_THROUGH = 4,
    DECORATION_FANCY = 8, /* wavy, double or broken, which is drawn plain */
};

/* The values of `unicode-bidi`. */
enum embedding {
    EMBEDDING_NONE,
    EMBEDDING_PLAIN,
    EMBEDDING_ISOLATED,
    EMBEDDING_FORCED,
    EMBEDDING_BY_CONTENT,
};

enum {
    NORMAL_WEIGHT = 400,
    BOLD_WEIGHT = 700,
    NORMAL_STRETCH = 100
};

#define NORMAL_LINE_HEIGHT_EM 1.25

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
    bool is_hidden;      /* by `visibility` */
    bool is_translucent; /* by its own `opacity` or that of a group */

    bool is_right_to_left;
    bool is_unkerned;
    bool has_small_capitals;
    bool is_italic;
    bool keeps_spaces;
    bool keeps_lines;
    bool has_fixed_line_height; /* in user units, and not in em */
    uint8_t baseline;           /* an enum text_baseline, from `dominant-baseline` */
    uint8_t alignment;          /* another, from `alignment-baseline`, which takes its place */
    uint8_t decorations;        /* bits of enum decoration */
    uint16_t font_weight;
    uint16_t font_stretch;
    uint64_t ignored_effects; /* a bit for each property that is in force and not followed */
    double line_height;
    const char *font_family;
    double font_size;
    double letter_spacing;
    double word_spacing;
    double anchor;        /* the part of a text's width that lies before its position */
    double baseline_rise; /* the sum of every `baseline-shift` */
};

/* What children do not inherit. */
struct own_style {
    bool is_undisplayed;
    bool is_transparent;
    bool shows_overflow;
    bool has_fixed_stroke; /* which transforms do not scale */
    bool turns_in_own_box; /* `transform-box` */
    bool masks_by_alpha;
    uint8_t embedding; /* an enum embedding */
    const char *clip_path;
    const char *mask;
    const char *transform;
    const char *transform_origin;
};

#define STYLE_DEFAULTS                                                                             \
    ((struct style){.fill = {.kind = PAINT_COLOR},                                                 \
                    .color = {.kind = PAINT_COLOR},                                                \
                    .fill_opacity = 1,                                                             \
                    .stroke_opacity = 1,                                                           \
                    .stroke_width = 1,                                                             \
                    .font_weight = NORMAL_WEIGHT,                                                  \
                    .font_stretch = NORMAL_STRETCH,                                                \
                    .line_height = NORMAL_LINE_HEIGHT_EM,                                          \
                    .font_size = DEFAULT_FONT_SIZE})

#endif
