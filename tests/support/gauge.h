/* Speed, acceleration and jerk from the times of a carriage's positions. It shares no code with the
 * product. Free a log with ARRAY_FREE. */
#ifndef SUPPORT_GAUGE_H
#define SUPPORT_GAUGE_H

#include "base/array.h"
#include "geom/point.h"

/* The carriage is here from this time until the next sighting. */
struct sighting {
    double time_s;
    struct point at_mm;
    bool is_drawing; /* on its way here */
};

struct sightings {
    ARRAY_OF(struct sighting);
};

enum {
    GAUGE_SPEED,
    GAUGE_ACCELERATION,
    GAUGE_JERK,
    GAUGE_ORDERS
};

/* The peaks of the first, second and third differences of the mean position in windows, over every
 * start to the millisecond. Those that take in any travel count as travel. */
struct gauge_reading {
    double drawing[GAUGE_ORDERS];
    double travel[GAUGE_ORDERS];
};

struct gauge_reading gauge_read(const struct sightings *sightings, size_t window_ms);

/* How much more than the truth a peak can read, if the positions are this far off. */
double gauge_allowance(int order, size_t window_ms, double error_mm);

#endif
