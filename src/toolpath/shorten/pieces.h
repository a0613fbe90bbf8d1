/* Building strokes from pieces of others. */
#ifndef TOOLPATH_SHORTEN_PIECES_H
#define TOOLPATH_SHORTEN_PIECES_H

#include "geom/paths.h"

/* Points closer than this differ only by rounding. */
#define SAME_POINT_MM 1e-6

/* A place on a path: the parameter t of the curve that starts at the node `anchor`. The path's end
 * is its last node with t = 0. */
struct spot {
    uint32_t anchor;
    double t;
};

static inline struct spot path_last_spot(struct path path)
{
    return (struct spot){(uint32_t)path.count - 1, 0};
}

/* Where the curve starts that ends at a node. */
static inline uint32_t anchor_before(const struct node *nodes, uint32_t node)
{
    do {
        node--;
    } while (!node_is_anchor(&nodes[node]));
    return node;
}

struct point spot_point(struct path path, struct spot spot);

/* Continues the last stroke, which ends at `from`, along the path as far as `to`. */
void pieces_follow(struct paths *paths, struct path path, struct spot from, struct spot to);

/* Continues the last stroke with a whole path, by way of a straight line if there is a gap. */
void pieces_append(struct paths *paths, struct path path, bool reversed);

/* Makes the last stroke end where it starts. */
void pieces_close(struct paths *paths);

/* Empty paths with as much room as `paths`, so that a new version is not moved as it grows. */
struct paths pieces_room_like(const struct paths *paths);

/* Puts `result` in the place of `paths` if nothing failed, and frees the other. */
bool pieces_replace(struct paths *paths, struct paths *result);

#endif
