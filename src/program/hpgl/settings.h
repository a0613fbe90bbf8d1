/* What HP-GL instructions set. In each of these, all zero is the default. Lengths are plotter
 * units unless they say otherwise. */
#ifndef PROGRAM_HPGL_SETTINGS_H
#define PROGRAM_HPGL_SETTINGS_H

#include <stddef.h>
#include <stdint.h>

#include "geom/point.h"

enum {
    HPGL_PATTERN_COUNT = 8,
    HPGL_MOST_PATTERN_PARTS = 20,
    HPGL_PEN_COUNT = 256
};

enum hpgl_scaling {
    HPGL_SCALE_STRETCHED,
    HPGL_SCALE_EVEN,
    HPGL_SCALE_BY_FACTORS,
};

/* IP, IR, SC, RO, IW and PS. */
struct hpgl_frame {
    struct point sheet; /* the size that PS gave, or 0 */
    int quarter_turns;
    struct box points; /* P1 and P2, in either order */
    bool knows_points; /* from the file, and not only from the machine that draws it */
    enum hpgl_scaling scaling;
    struct box values;  /* what SC calls P1 and P2; or P1, and the factors */
    struct point spare; /* the share of the unused room that lies left of and below an even scale */
    bool has_window;
    bool window_is_sheet;
    struct box window;
};

/* The pen is down in the even parts. They add up to 1. */
struct hpgl_pattern {
    size_t count;
    double parts[HPGL_MOST_PATTERN_PARTS];
};

/* LT and UL. */
struct hpgl_line_type {
    bool is_broken;
    int number;    /* 0 for dots at the points; negative to fit the pattern to each line */
    double length; /* of the pattern: a percentage of the way from P1 to P2, or mm */
    bool is_metric;
    double phase; /* the share of the pattern that the last line ended at */
    struct hpgl_pattern own[HPGL_PATTERN_COUNT];
};

enum hpgl_fill_kind {
    HPGL_FILL_SOLID,
    HPGL_FILL_HATCHED,
    HPGL_FILL_CROSSED,
    HPGL_FILL_PATTERNED,
};

/* FT, PT and AC. */
struct hpgl_fill_type {
    enum hpgl_fill_kind kind;
    double spacing;
    double angle_degrees;
    double pen_thickness_mm;
    struct point anchor;
};

enum hpgl_measure {
    HPGL_BY_DEFAULT,
    HPGL_ABSOLUTE,
    HPGL_RELATIVE, /* in percent of the way from P1 to P2 */
};

struct hpgl_font {
    int character_set;
    double height_points;
    double characters_per_inch;
};

/* Labels, symbols and ticks. */
struct hpgl_lettering {
    enum hpgl_measure size_measure;
    struct point size; /* of a capital */
    enum hpgl_measure direction_measure;
    struct point direction;
    double slant;
    struct point extra_space; /* in cells */
    int origin;               /* LO */
    int path;                 /* DV: quarter turns clockwise */
    bool feeds_backwards;
    struct point line_start;   /* where a carriage return goes */
    struct hpgl_font fonts[2]; /* the standard one, and the alternate */
    bool is_alternate;
    bool prints_end;
    char symbol;
    bool has_tick_lengths;
    double tick_percents[2]; /* on the positive side, and on the negative */
};

/* What has been learnt of the file, which IN does not reset. */
struct hpgl_document {
    bool is_hpgl_2;
    bool is_in_pcl_page; /* where PCL, and not HP-GL, begins and ends pages */
    bool is_pcl_text;    /* PCL is read, and not HP-GL */
    bool has_ink;
    bool has_ended_page;
    bool has_put_pen_away;
    bool has_guessed_scale;
    bool widths_are_relative;
    bool is_white[HPGL_PEN_COUNT];
    double white_level; /* 0 for 255 */
};

#endif
