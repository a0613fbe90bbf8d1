/* Finds every branch of F(x, y) = 0 in a window, as points of the curve and links between them. */
#ifndef GEOM_ZERO_SET_H
#define GEOM_ZERO_SET_H

#include <stdint.h>

#include "base/array.h"
#include "geom/polynomial.h"

#define ZERO_SET_NO_LINK UINT32_MAX

struct zero_vertex {
    struct point at;
    uint32_t links[2];
    bool is_on_upright; /* whether it lies on an upright side of its boxes, or on a level one */
};

enum zero_link_kind {
    ZERO_LINK_OVER_X, /* in its box, the arc has one y for each x */
    ZERO_LINK_OVER_Y,
    ZERO_LINK_SINGULAR, /* across a tiny box at a crossing, a cusp or a point of contact */
};

struct zero_link {
    uint32_t ends[2];
    enum zero_link_kind kind;
    bool is_upper; /* of two such arcs that lie side by side in the box */
    struct box box;
};

/* All zero is empty. */
struct zero_set {
    ARRAY(struct zero_vertex) vertices;
    ARRAY(struct zero_link) links;
    size_t box_count;
};

enum zero_set_outcome {
    ZERO_SET_FOUND,
    ZERO_SET_INSEPARABLE, /* branches coincide along a stretch, as a repeated factor makes them */
    ZERO_SET_NO_MEMORY,
};

/* Branches are told apart down to `resolution`. Isolated points are not found. */
enum zero_set_outcome zero_set_find(struct zero_set *set, const struct polynomial *polynomial,
                                    struct box window, double resolution);
void zero_set_free(struct zero_set *set);

/* A unit vector along the curve at one of its points, either way; zero at a singular point. */
struct point zero_set_tangent(const struct polynomial *polynomial, struct point at);

/* Writes the points where the curve crosses a level or upright segment, and returns their number.
 */
int zero_set_crossings(const struct polynomial *polynomial, struct box segment,
                       struct point crossings[POLYNOMIAL_HIGHEST_DEGREE]);

#endif
