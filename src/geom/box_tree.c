#include "geom/box_tree.h"

#include <stdlib.h>

#define GRID_CELLS 65535.0

/* Moves bit k of a cell number to bit 2k. */
static uint64_t spread_cell(double offset, double extent)
{
    const double fraction = offset / extent;
    uint64_t bits = fraction > 0 ? (uint64_t)(lesser(fraction, 1) * GRID_CELLS) : 0;
    bits = (bits | bits << 8) & 0x00FF00FF;
    bits = (bits | bits << 4) & 0x0F0F0F0F;
    bits = (bits | bits << 2) & 0x33333333;
    return (bits | bits << 1) & 0x55555555;
}

static int compare_keys(const void *first_item, const void *second_item)
{
    const uint64_t first = *(const uint64_t *)first_item;
    const uint64_t second = *(const uint64_t *)second_item;
    return (first > second) - (first < second);
}

/* Sorting by the interleaved bits of their centres (Morton order) brings neighbours together. */
static bool fill_lowest_level(struct box_tree *tree, const struct box *boxes, size_t count)
{
    uint64_t *keys = malloc(count * sizeof *keys);
    if (keys == NULL) {
        return false;
    }
    struct box centers = BOX_EMPTY;
    for (size_t index = 0; index < count; index++) {
        centers = box_include(centers, box_center(boxes[index]));
    }
    const double extent = greater(box_size(centers).x, box_size(centers).y);
    for (size_t index = 0; index < count; index++) {
        const struct point offset = point_subtract(box_center(boxes[index]), centers.min);
        const uint64_t cell = spread_cell(offset.x, extent) | spread_cell(offset.y, extent) << 1;
        keys[index] = cell << 32 | index;
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t index = 0; index < count; index++) {
        tree->items[index] = (uint32_t)keys[index];
        tree->boxes[index] = boxes[tree->items[index]];
    }
    free(keys);
    return true;
}

static size_t level_size(const struct box_tree *tree, size_t level)
{
    return tree->level_starts[level + 1] - tree->level_starts[level];
}

bool box_tree_build(struct box_tree *tree, const struct box *boxes, size_t count)
{
    box_tree_free(tree);
    if (count == 0 || count > UINT32_MAX) {
        return count == 0;
    }
    size_t total = 0;
    for (size_t size = count;; size = (size + BOX_TREE_FANOUT - 1) / BOX_TREE_FANOUT) {
        total += size;
        tree->level_starts[++tree->level_count] = total;
        if (size <= BOX_TREE_FANOUT) {
            break;
        }
    }
    tree->boxes = calloc(total, sizeof *tree->boxes);
    tree->items = calloc(count, sizeof *tree->items);
    if (tree->boxes == NULL || tree->items == NULL || !fill_lowest_level(tree, boxes, count)) {
        box_tree_free(tree);
        return false;
    }
    for (size_t level = 0; level + 1 < tree->level_count; level++) {
        const struct box *children = tree->boxes + tree->level_starts[level];
        struct box *parents = tree->boxes + tree->level_starts[level + 1];
        for (size_t child = 0; child < level_size(tree, level); child++) {
            struct box *parent = &parents[child / BOX_TREE_FANOUT];
            *parent = box_union(child % BOX_TREE_FANOUT ? *parent : BOX_EMPTY, children[child]);
        }
    }
    return true;
}

void box_tree_free(struct box_tree *tree)
{
    free(tree->boxes);
    free(tree->items);
    *tree = (struct box_tree){0};
}

struct box_search box_tree_search(const struct box_tree *tree, struct box box)
{
    return (struct box_search){tree, box, tree->level_count > 0 ? tree->level_count - 1 : 0, 0};
}

/* On to the next sibling, or else to that of the nearest ancestor that has one. */
static void skip_subtree(struct box_search *search)
{
    search->position++;
    while (search->position % BOX_TREE_FANOUT == 0 &&
           search->level + 1 < search->tree->level_count) {
        search->position /= BOX_TREE_FANOUT;
        search->level++;
    }
}

bool box_search_next(struct box_search *search, size_t *item)
{
    const struct box_tree *tree = search->tree;
    /* Only the last subtree of a level can be short, so running off any level ends the search. */
    while (search->position < level_size(tree, search->level)) {
        const size_t position = search->position;
        if (!box_overlaps(tree->boxes[tree->level_starts[search->level] + position], search->box)) {
            skip_subtree(search);
        } else if (search->level > 0) {
            search->level--;
            search->position *= BOX_TREE_FANOUT;
        } else {
            *item = tree->items[position];
            skip_subtree(search);
            return true;
        }
    }
    return false;
}
