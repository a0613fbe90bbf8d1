/* Joining loose lines and arcs into contours. */
#ifndef TOOLPATH_AREA_CHAIN_H
#define TOOLPATH_AREA_CHAIN_H

#include "geom/paths.h"

/* Ends that should meet differ by rounding, even when the job joins nothing. */
#define LEAST_REACH_MM 1e-6

struct chain_rules {
    double reach_mm; /* between ends that count as meeting */
    /* Whether a piece may be turned round to close a contour, and to lengthen an open one. */
    bool reverses_to_close;
    bool reverses_to_extend;
    /* How many of the ends at one place are looked at, which bounds the work; 0 for all. */
    size_t most_meeting;
};

/* A piece that repeats another is dropped. Closed ones and dots are copied, and a contour follows
 * its first piece in direction and in its place in the order. Without memory, contours->failed is
 * set. */
void chain_pieces(const struct paths *pieces, const struct chain_rules *rules,
                  struct paths *contours);

/* Also sets is_open, which is all false at first, for each piece of a contour that is not closed.
 */
void chain_and_mark(const struct paths *pieces, const struct chain_rules *rules,
                    struct paths *contours, bool *is_open);

#endif
