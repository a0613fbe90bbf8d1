/* Which stretches of a layer's curves lie on ink that is drawn before them. */
#ifndef TOOLPATH_SHORTEN_COVERAGE_H
#define TOOLPATH_SHORTEN_COVERAGE_H

#include "geom/paths.h"
#include "toolpath/shorten/overlap.h"

struct covered {
    struct interval interval;
    uint32_t next; /* further along the same curve, or 0 */
};

struct coverage {
    /* By the node at which a curve starts, or that is a dot: an index into `stretches`, or 0. */
    uint32_t *first;
    ARRAY(struct covered) stretches;
    bool is_empty;
};

/* A stretch is covered only by ink within `error_mm` that is not itself covered, so errors never
 * add up. A dot is covered only by a dot. False without memory; free the coverage either way. */
bool coverage_find(struct coverage *coverage, const struct paths *paths, double error_mm);
void coverage_free(struct coverage *coverage);

#endif
