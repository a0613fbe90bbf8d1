/* Points spread evenly, without a grid, at a density that varies. */
#ifndef PICTURE_DOTS_H
#define PICTURE_DOTS_H

#include <stdint.h>

#include "base/array.h"
#include "picture/field.h"

struct dots {
    ARRAY_OF(struct point);
};

/* `density` is in points to a unit of area, and at most about one to a cell. Each of the `rounds`
 * makes them more even. Points that follow each other in the list mostly lie close. False without
 * memory; free the list in any case. */
bool dots_spread(struct dots *dots, const struct field *density, uint32_t seed, int rounds);

void dots_reverse(struct dots *dots);

#endif
