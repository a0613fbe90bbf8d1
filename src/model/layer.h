/* A layer: strokes that are drawn together, and how. */
#ifndef MODEL_LAYER_H
#define MODEL_LAYER_H

#include "geom/region.h"
#include "model/cut.h"

#define DEFAULT_PEN_WIDTH_MM 0.3

enum fill_pattern {
    PATTERN_NONE,
    PATTERN_HATCH,
    PATTERN_CROSS_HATCH,
    PATTERN_CONCENTRIC,
};

/* Lengths are on the paper: neither a shape's scale nor `fit` changes them. */
struct fill_settings {
    enum fill_pattern pattern;
    double spacing_mm; /* 0: the pen's width */
    double angle_degrees;
    bool has_inset; /* otherwise half the pen's width */
    double inset_mm;
    bool has_rule; /* otherwise each shape's own */
    enum fill_rule rule;
    bool link;    /* join neighbouring lines where the link stays inside */
    bool outline; /* draw the shape's edge too */
};

#define FILL_DEFAULTS                                                                              \
    ((struct fill_settings){                                                                       \
        .pattern = PATTERN_HATCH, .angle_degrees = 45, .link = true, .outline = true})

/* All zero unless a laser scans pictures in the layer. */
struct layer_scan {
    double spacing_mm;
    bool has_overscan; /* otherwise preparing the job finds it */
    double overscan_mm;
    bool is_only_runs; /* once prepared: it has nothing else, and is not cut along its strokes */
};

struct layer_settings {
    uint32_t pen;      /* from 1; the plot pauses where it changes */
    uint32_t color;    /* 0xRRGGBB, for previews */
    double width_mm;   /* of the pen's line */
    double speed_mm_s; /* 0: the machine's drawing speed */
    bool has_pen_down; /* whether pen_down takes the place of the machine's */
    double pen_down;
    bool has_pen_clear; /* likewise */
    double pen_clear;
    uint32_t passes; /* how often each stroke is drawn */
    bool pauses;     /* before the layer, also if its pen is fitted already */
    uint32_t sheet;  /* of a tiled plot, from 1; the plot pauses where it changes */
    bool keep_order;
    bool keep_direction;
    bool hide;                 /* leave out what later filled shapes cover */
    struct fill_settings fill; /* for filled shapes that have no fill of their own */
    struct cut_settings cut;
    struct layer_scan scan;
};

#define LAYER_DEFAULTS                                                                             \
    ((struct layer_settings){.pen = 1, .width_mm = DEFAULT_PEN_WIDTH_MM, .passes = 1})

struct layer {
    char *name; /* UTF-8 from the user, so escape it on output; never NULL */
    struct layer_settings settings;
    struct paths paths;
    ARRAY(struct cut_stroke) cuts; /* once a milled layer is prepared, one for each stroke */
    ARRAY(double) heights_mm;      /* of the nodes of some of those */
};

#endif
