/* Steps four parts of a long span side by side, on processors with AVX2. */
#ifndef STEP_LANES_H
#define STEP_LANES_H

#include <stddef.h>

#include "step/differences.h"

enum {
    LANES_HIGHEST_DEGREE = 3,
    LANES_FEWEST_COLUMNS = 192, /* below this, starting the lanes costs more than they save */
};

bool lanes_are_available(void);

/* Makes the first decisions of a span, exactly as single steps would, and returns their number.
 * `differences` are those of `polynomial`, and are moved past them. */
size_t lanes_decide(const struct polynomial *polynomial, struct differences *differences,
                    size_t columns, uint8_t *rises);

#endif
