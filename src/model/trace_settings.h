/* The keys of the styles that trace a picture, and of scanning it with a laser. */
#ifndef MODEL_TRACE_SETTINGS_H
#define MODEL_TRACE_SETTINGS_H

#include "geom/point.h"

/* All zero leaves everything to the style. Lengths are on the paper. */
struct trace_settings {
    double threshold; /* the brightness below which there is ink */
    bool has_speck;
    double speck_mm;     /* the diameter of the smallest mark that is kept */
    double max_width_mm; /* of a line; what is wider is drawn by its edge */
    bool has_heights;
    struct point heights; /* that black and white stand for */
    double interval;      /* of height, between contours */
    bool has_label_size;
    double label_size_mm; /* 0 for no labels */
};

struct scan_settings {
    bool dithers;
    double min_power_percent; /* of the lightest grey that is burnt */
    bool has_overscan;
    double overscan_mm;
};

#endif
