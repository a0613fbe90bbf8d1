/* The path that a <textPath> sets its letters along. */
#ifndef INPUT_SVG_BASELINE_H
#define INPUT_SVG_BASELINE_H

#include "input/svg/letters.h"

struct station {
    struct point at;
    double distance; /* from the start; a move between subpaths adds none */
};

/* All zero is empty. */
struct baseline {
    ARRAY_OF(struct station);
    double start_offset;
};

/* Reads the path of a span's <textPath>. If there is none, this warns and leaves it empty. */
bool baseline_read(struct reader *reader, const struct span *span, struct baseline *baseline);

/* The frame at a distance along it, with x pointing ahead. False beyond its ends. */
bool baseline_frame(const struct baseline *baseline, double distance, struct transform *frame);

#endif
