/* Chains of points become a few lines and cubics, smooth except at their corners. */
#ifndef PICTURE_TRACE_CURVES_H
#define PICTURE_TRACE_CURVES_H

#include "geom/paths.h"
#include "picture/field.h"
#include "picture/trace/chain.h"

struct curve_rules {
    double rounding;   /* how far along the chain a corner has been rounded off, on either side */
    double corner_gap; /* and how far a right angle then lies from the chain */
    double ripple;     /* waves of this length and less are noise */
    double tolerance;  /* how far a curve may be from the chain without that noise */
    const struct field *ink; /* positive within the line that the chain is the middle of; or NULL */
};

/* Set the first two members; the rest is room to work in. */
struct curve_maker {
    const struct field *field; /* whose cells are the chains' unit */
    struct paths *paths;
    struct point_chain even;
    struct point_chain sharp;
    ARRAY(struct point) run;
    ARRAY(double) parameters;
};

/* Adds one stroke, in mm and within the field's rectangle. Without memory the paths fail. */
void curve_maker_add(struct curve_maker *maker, const struct point_chain *chain,
                     struct curve_rules rules);

void curve_maker_free(struct curve_maker *maker);

#endif
