/* Slow, plain answers about strokes, to judge the code that cuts, fills and offsets them. Curves
 * are sampled from their Bernstein form, without any of the product's geometry. */
#ifndef SUPPORT_OUTLINE_ORACLE_H
#define SUPPORT_OUTLINE_ORACLE_H

#include "base/random.h"
#include "geom/region.h"

struct oracle_segment {
    struct point from;
    struct point to;
};

struct oracle_outline {
    ARRAY_OF(struct oracle_segment);
};

/* Of the curve whose nodes are nodes[0] to nodes[degree]. */
struct point oracle_curve_point(const struct node *nodes, size_t degree, double t);

/* Each curve becomes `pieces` segments, and a dot one of no length. Free it with ARRAY_FREE. */
struct oracle_outline oracle_sample(const struct paths *paths, int pieces);

/* The strokes must have been closed. */
bool oracle_is_inside(const struct oracle_outline *outline, enum fill_rule rule,
                      struct point point);
double oracle_distance(const struct oracle_outline *outline, struct point point);
double oracle_length(const struct oracle_outline *outline);
struct point oracle_point_on(const struct oracle_outline *outline, struct random *random);

/* Adds a stroke of lines, conics and cubics within 0 to 100. With `grid` above 0 every node is on a
 * multiple of it, so that shared vertices, shared edges and tangencies are common. */
void oracle_add_random_stroke(struct paths *paths, struct random *random, double grid, bool closed);

#endif
