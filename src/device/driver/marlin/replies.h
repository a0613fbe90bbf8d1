/* Reads what Marlin says about itself. Every report but that of M114 may be left out of a build. */
#ifndef DEVICE_DRIVER_MARLIN_REPLIES_H
#define DEVICE_DRIVER_MARLIN_REPLIES_H

#include "device/driver/facts.h"

/* Each is a set of axes. */
struct marlin_switches {
    unsigned low;
    unsigned high;
};

/* Start with all zero. A setting that stays 0 has not been reported. */
struct marlin_reports {
    /* M114 */
    uint64_t position_count;
    struct position position_mm; /* where the last move will end, in work coordinates */
    struct position steps;
    unsigned counted_axes; /* whose steps are those of a motor of their own */
    bool is_corexy;

    /* M211 */
    uint64_t limits_count;
    struct reach limits_mm; /* in work coordinates */
    bool clamps;

    /* M115 */
    char firmware[FACT_CAPACITY];

    /* M119 */
    struct marlin_switches switches;
    struct marlin_switches closed;
    bool has_probe_pin;
    bool is_probe_closed;

    /* M503 */
    struct position steps_per_mm;
    struct position top_speed_mm_s;
    struct position top_acceleration_mm_s2;
    struct position home_offset_mm;
    double travel_acceleration_mm_s2;
    double junction_deviation_mm;
    unsigned corrected_axes; /* by levelling or for skew, so that their steps mislead */
};

/* False for a line that is none of these reports. */
bool marlin_read_report(struct marlin_reports *reports, const char *line);

/* The number after the first `label` in a line. */
bool marlin_read_value(const char *line, const char *label, double *value);

/* Reads the numbers after "X", "Y" and "Z", with or without a colon, and returns the axes found. */
unsigned marlin_read_axes(const char *text, struct position *values);

#endif
