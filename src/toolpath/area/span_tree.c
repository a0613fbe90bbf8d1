#include "toolpath/area/span_tree.h"

#include <stdlib.h>

enum {
    BOX_WORK = 3
};

bool span_tree_build(struct span_tree *tree, const struct box *boxes,
                     const struct shape_span *spans, size_t count)
{
    if (!box_tree_build(&tree->boxes, boxes, count)) {
        return false;
    }
    const size_t *starts = tree->boxes.level_starts;
    tree->spans = calloc(starts[tree->boxes.level_count] + 1, sizeof *tree->spans);
    if (tree->spans == NULL) {
        return false;
    }
    for (size_t index = 0; index < count; index++) {
        tree->spans[index] = spans[tree->boxes.items[index]];
    }
    for (size_t level = 0; level + 1 < tree->boxes.level_count; level++) {
        for (size_t child = 0; starts[level] + child < starts[level + 1]; child++) {
            const struct shape_span span = tree->spans[starts[level] + child];
            struct shape_span *around = &tree->spans[starts[level + 1] + child / BOX_TREE_FANOUT];
            const bool is_first = child % BOX_TREE_FANOUT == 0;
            around->first = is_first || span.first < around->first ? span.first : around->first;
            around->end = span.end > around->end ? span.end : around->end;
        }
    }
    return true;
}

void span_tree_free(struct span_tree *tree)
{
    box_tree_free(&tree->boxes);
    free(tree->spans);
    tree->spans = NULL;
}

static void enter_level(struct span_search *search, size_t level, size_t first)
{
    search->level = level;
    search->next[level] = (uint32_t)first;
    search->end[level] = (uint32_t)first + BOX_TREE_FANOUT;
}

void span_search_start(struct span_search *search, const struct span_tree *tree, struct strip strip,
                       uint32_t shape)
{
    search->tree = tree;
    search->strip = strip;
    search->shape = shape;
    search->shuffle = 0;
    enter_level(search, tree->boxes.level_count > 0 ? tree->boxes.level_count - 1 : 0, 0);
}

static bool meets(const struct strip *strip, struct box box)
{
    if (!box_overlaps(strip->box, box)) {
        return false;
    }
    const struct point size = box_size(box);
    return fabs(point_dot(strip->normal, box_center(box)) - strip->offset) <=
           strip->half_width +
               (fabs(strip->normal.x) * size.x + fabs(strip->normal.y) * size.y) / 2;
}

bool span_search_next(struct span_search *search, size_t *item, int64_t *work_left)
{
    const struct box_tree *boxes = &search->tree->boxes;
    while (search->level < boxes->level_count) {
        const size_t level = search->level;
        if (search->next[level] == search->end[level]) {
            search->level++;
            continue;
        }
        const size_t position =
            search->next[level]++ ^ ((search->shuffle >> 2 * level) % BOX_TREE_FANOUT);
        const size_t node = boxes->level_starts[level] + position;
        if (node >= boxes->level_starts[level + 1]) {
            continue;
        }
        const struct shape_span span = search->tree->spans[node];
        *work_left -= BOX_WORK;
        if (search->shape < span.first || search->shape >= span.end ||
            !meets(&search->strip, boxes->boxes[node])) {
            continue;
        }
        if (level == 0) {
            *item = boxes->items[position];
            return true;
        }
        enter_level(search, level - 1, position * BOX_TREE_FANOUT);
    }
    return false;
}
