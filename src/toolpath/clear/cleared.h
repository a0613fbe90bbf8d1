/* What adaptive clearing has cut so far, as discs in which the tool's centre is free. */
#ifndef TOOLPATH_CLEAR_CLEARED_H
#define TOOLPATH_CLEAR_CLEARED_H

#include "toolpath/carve/disc.h"

struct cleared {
    double tool_radius_mm;
    double cosine;   /* of the greatest engagement */
    double slack_mm; /* stock thinner than this does not count */
    struct discs discs;
    ARRAY(struct box) boxes; /* around runs of those */
};

/* False without memory. */
bool cleared_add(struct cleared *cleared, struct disc disc);
void cleared_free(struct cleared *cleared);

/* How much too far the tool would be in the stock around a cleared disc as its centre goes round
 * `circle`. If it is not positive, the engagement is within the limit. */
double cleared_overload(const struct cleared *cleared, struct disc circle, struct disc disc);

/* The largest circle about the middle of a cleared disc that has no overload. */
double cleared_next_radius(const struct cleared *cleared, double radius_mm);

/* Replaces *best if another disc gives the circle less overload. */
void cleared_find_best(const struct cleared *cleared, struct disc circle, struct disc *best);

/* Whether the discs cover a straight line. */
bool cleared_covers(const struct cleared *cleared, struct point from, struct point to);

#endif
