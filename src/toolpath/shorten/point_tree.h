/* A fixed set of points, for finding those near a point or a line. Points can be taken out. */
#ifndef TOOLPATH_SHORTEN_POINT_TREE_H
#define TOOLPATH_SHORTEN_POINT_TREE_H

#include <stdint.h>

#include "base/array.h"
#include "geom/point.h"

#define NO_INDEX UINT32_MAX

/* Each point has one or both of two kinds, and a search asks for one or both. */
enum {
    KIND_START = 1,
    KIND_END = 2,
    KIND_ANY = KIND_START | KIND_END,
};

struct tree_point {
    struct point at;
    uint32_t owner; /* a search finds only the nearest point of each owner */
    uint32_t id : 30;
    uint32_t kinds : 2; /* 0 once it is taken out */
};

struct tree_node {
    struct box box;
    uint32_t first; /* its points; in a branch, the second child, which the first precedes */
    uint32_t parent;
    uint8_t count; /* 0 in a branch */
    uint8_t kinds;
    uint8_t depth;
    bool is_apart; /* its box touches only those of its ancestors and descendants */
};

/* Start with all zero, add the points, and build. */
struct point_tree {
    ARRAY(struct tree_point) points; /* once built, neighbours are mostly close together here */
    ARRAY(struct tree_node) nodes;
    uint32_t *leaves; /* by id */
};

/* A point's id is the count of those added before it. False without memory. */
static inline bool point_tree_add(struct point_tree *tree, struct point at, uint32_t owner,
                                  unsigned kinds)
{
    return ARRAY_PUSH(&tree->points, (struct tree_point){at, owner, tree->points.count & 0x3FFFFFFF,
                                                         kinds & KIND_ANY});
}

bool point_tree_build(struct point_tree *tree);
void point_tree_remove(struct point_tree *tree, uint32_t id);
void point_tree_free(struct point_tree *tree);

/* For a tree of the free ends of chains, where `far_ends` gives each one's opposite: makes two
 * chains one, and takes out the ends that are linked. */
static inline void link_chains(struct point_tree *free_ends, uint32_t *far_ends, uint32_t first,
                               uint32_t second)
{
    const uint32_t first_far = far_ends[first];
    const uint32_t second_far = far_ends[second];
    far_ends[first_far] = second_far;
    far_ends[second_far] = first_far;
    point_tree_remove(free_ends, first);
    point_tree_remove(free_ends, second);
}

struct nearest_search {
    struct point at;
    double reach; /* inclusive; may be HUGE_VAL */
    unsigned kinds;
    uint32_t skipped_owners[2];
    const struct box *within; /* may be NULL */
    uint32_t near_id;         /* any point gives the same result; one at `at` gives it soonest */
};

struct nearest {
    double distance_squared;
    uint32_t id;
    uint32_t owner;
};

/* Finds up to `most` points, the nearest first, and returns their number. The work is bounded, so
 * among thousands of points at much the same distance those found may not be the very nearest. */
size_t point_tree_nearest(const struct point_tree *tree, const struct nearest_search *search,
                          struct nearest *found, size_t most);

/* The part of a box that is within a distance of a straight line. */
struct strip {
    struct box box;
    struct point normal; /* of the line: a unit vector, or zero for the whole box */
    double offset;       /* the dot product of the normal with points on the line */
    double half_width;
};

static inline bool strip_contains(const struct strip *strip, struct point at)
{
    return box_contains(strip->box, (struct box){at, at}) &&
           fabs(point_dot(strip->normal, at) - strip->offset) <= strip->half_width;
}

/* Passes the points in a strip to `sink`. Each node on the way from the root costs one unit of
 * *credit; the search gives up, and returns false, when that runs out or the sink returns false.
 * Any point will do for `near_id`; one in the strip saves time. */
typedef bool (*tree_point_sink)(const struct tree_point *point, void *user);
bool point_tree_in_strip(const struct point_tree *tree, const struct strip *strip, uint32_t near_id,
                         int64_t *credit, tree_point_sink sink, void *user);

/* Sorts items by their upper 32 bits, keeping the order of equal ones. False without memory. */
bool sort_by_upper_half(uint64_t *items, size_t count);

#endif
