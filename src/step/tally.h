/* How the ticks were made, for benchmarks and tests. */
#ifndef STEP_TALLY_H
#define STEP_TALLY_H

#include <stdint.h>

#include "geom/polynomial.h"

/* All zero is a valid start. */
struct step_tally {
    bool forbids_lanes; /* set this to step as a processor without vector lanes does */
    uint64_t ticks_by_degree[POLYNOMIAL_SIZE]; /* degree 0 is a stretch of equal ticks */
    uint64_t ticks_in_lanes;
};

#endif
