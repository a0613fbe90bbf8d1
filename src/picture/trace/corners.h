/* Gives a chain back the corners that pixels, blur and the pen's width have rounded off. */
#ifndef PICTURE_TRACE_CORNERS_H
#define PICTURE_TRACE_CORNERS_H

#include "picture/field.h"
#include "picture/trace/chain.h"

struct corner_rules {
    long rounding; /* points on either side of a corner that are off its two sides */
    double least_turn_radians;
    double gap; /* from a right angle to the chain; an arc is further from where its sides meet */
    double tolerance; /* how far the points of a straight side stray */
    /* If not NULL, a corner may be much further away, as long as this is positive beyond it. */
    const struct field *ink;
};

/* The chain's points are evenly spaced. Those near a corner are moved onto its sides. */
void corners_restore(struct point_chain *chain, struct corner_rules rules);

#endif
