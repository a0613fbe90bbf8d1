/* A dry run of one plan's steps, judged by the curves and the machine of another. */
#ifndef SUPPORT_CROSS_CHECK_H
#define SUPPORT_CROSS_CHECK_H

#include "model/plan.h"

struct cross_check {
    const char *fault; /* the first, or "" */
    uint64_t checksum;
};

/* Unless the two are the same plan, each has one stroke. */
struct cross_check cross_check(const struct plan *made, const struct plan *judged);

#endif
