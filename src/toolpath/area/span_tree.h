/* Boxes, each of which matters only to the shapes in a span of the painting order. */
#ifndef TOOLPATH_AREA_SPAN_TREE_H
#define TOOLPATH_AREA_SPAN_TREE_H

#include "geom/box_tree.h"
#include "toolpath/shorten/point_tree.h"

struct shape_span {
    uint32_t first;
    uint32_t end;
};

/* All zero is empty. */
struct span_tree {
    struct box_tree boxes;
    struct shape_span *spans; /* one around all that each of those boxes holds */
};

/* False without memory. Free the tree either way. */
bool span_tree_build(struct span_tree *tree, const struct box *boxes,
                     const struct shape_span *spans, size_t count);
void span_tree_free(struct span_tree *tree);

struct span_search {
    const struct span_tree *tree;
    struct strip strip;
    uint32_t shape;
    size_t level;
    /* Two bits for each level, which change the order of siblings; 0 unless the caller sets it. */
    uint64_t shuffle;
    uint32_t next[BOX_TREE_MOST_LEVELS]; /* for each level from `level` up */
    uint32_t end[BOX_TREE_MOST_LEVELS];
};

void span_search_start(struct span_search *search, const struct span_tree *tree, struct strip strip,
                       uint32_t shape);

/* Finds each box that meets the strip and matters to the shape, and takes its work, in a region's
 * units, from *work_left. */
bool span_search_next(struct span_search *search, size_t *item, int64_t *work_left);

#endif
