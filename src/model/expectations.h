/* What a job's `expect:` asserts about its dry run. */
#ifndef MODEL_EXPECTATIONS_H
#define MODEL_EXPECTATIONS_H

#include <stdint.h>

#include "geom/point.h"

/* `line` is where the job states it, and 0 if it does not. */
struct expected_number {
    uint32_t line;
    double value;
};

struct expected_box {
    uint32_t line;
    struct box value_mm;
};

struct expected_checksum {
    uint32_t line;
    uint64_t value;
};

/* The members are named after the keys. */
struct expectations {
    struct expected_box bounds; /* the ink's extent, to within a step */
    struct expected_box within; /* a box that the ink stays inside */
    struct expected_number min_duration_s;
    struct expected_number max_duration_s;
    struct expected_number pen_lifts;
    struct expected_number max_pen_lifts;
    struct expected_number max_travel_mm;
    struct expected_number max_error_steps;
    struct expected_checksum checksum; /* 16 hexadecimal digits in the job */
};

#endif
