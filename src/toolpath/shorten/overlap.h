/* Where one curve runs along another. */
#ifndef TOOLPATH_SHORTEN_OVERLAP_H
#define TOOLPATH_SHORTEN_OVERLAP_H

#include "geom/curve.h"
#include "toolpath/shorten/point_tree.h"

enum {
    MOST_OVERLAPS = 3
};

/* Of a curve's parameter. */
struct interval {
    double from;
    double to;
};

static inline double interval_length(const struct curve *curve, struct interval interval)
{
    const struct curve part = curve_part(curve, interval.from, interval.to);
    return curve_length(&part);
}

/* Holds every point within `margin` of the curve. */
struct strip curve_strip(const struct curve *curve, double margin);

/* Finds the stretches of `curve` that stay within `reach` of `ink`, in order, and returns their
 * number. Each starts and ends at an end of one of the two, so curves that cross or touch, at
 * however small an angle, do not overlap. */
size_t find_overlaps(const struct curve *curve, const struct curve *ink, double reach,
                     struct interval overlaps[MOST_OVERLAPS]);

#endif
