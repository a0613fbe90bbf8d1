/* The keys that shape a picture's strokes. Each style uses a few of them. */
#ifndef MODEL_STYLE_SETTINGS_H
#define MODEL_STYLE_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

#include "model/trace_settings.h"

/* All zero leaves everything to the style. Lengths are on the paper. */
struct style_settings {
    struct trace_settings trace;
    struct scan_settings scan;
    uint32_t seed;
    double spacing_mm; /* between rows, turns, lines or dots, where they are closest */
    double length_mm;  /* of the longest stroke */
    bool has_angle;
    double angle_degrees; /* anticlockwise from the picture's lower edge */
    uint32_t levels;      /* of tone or of height */
    bool edges;           /* add contours */
};

#endif
