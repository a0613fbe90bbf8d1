/* Joining strokes whose ends meet, so that the pen is lifted less often. */
#ifndef TOOLPATH_SHORTEN_JOIN_H
#define TOOLPATH_SHORTEN_JOIN_H

#include "model/drawing.h"

/* Dots are never joined. A stroke that follows an equation is joined only to others that follow
 * the same one, and never across a gap. A joined stroke has the shape of one of its parts. */
struct join_rules {
    const struct drawing *drawing;
    double gap_mm;
    bool keep_direction;
};

/* Makes the fewest strokes, in no particular order. False without memory. */
bool join_strokes(struct paths *paths, const struct join_rules *rules);

/* Joins each stroke to the one before it, where that ends at its start. False without memory. */
bool join_in_order(struct paths *paths, const struct join_rules *rules);

#endif
