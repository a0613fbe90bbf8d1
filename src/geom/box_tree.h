/* A fixed set of boxes, indexed to find those that overlap a given one. */
#ifndef GEOM_BOX_TREE_H
#define GEOM_BOX_TREE_H

#include <stddef.h>
#include <stdint.h>

#include "geom/point.h"

enum {
    BOX_TREE_FANOUT = 4,
    BOX_TREE_MOST_LEVELS = 17 /* enough for 2^32 boxes */
};

/* All zero is empty. Level 0 holds the boxes themselves, and each further level one box around
 * every BOX_TREE_FANOUT of the level below. */
struct box_tree {
    struct box *boxes;
    uint32_t *items; /* for each box of level 0, its index as it was given */
    size_t level_starts[BOX_TREE_MOST_LEVELS + 1];
    size_t level_count;
};

/* Replaces the tree's contents by a copy of the boxes, which must not be empty ones. False without
 * memory, which leaves the tree empty. */
bool box_tree_build(struct box_tree *tree, const struct box *boxes, size_t count);
void box_tree_free(struct box_tree *tree);

struct box_search {
    const struct box_tree *tree;
    struct box box; /* may be made smaller during the search */
    size_t level;
    size_t position; /* within the level */
};

/* Finds each box that overlaps or touches `box`, in an order that depends only on the boxes:
 *     for (struct box_search search = box_tree_search(tree, box); box_search_next(&search, &i);) */
struct box_search box_tree_search(const struct box_tree *tree, struct box box);
bool box_search_next(struct box_search *search, size_t *item);

#endif
