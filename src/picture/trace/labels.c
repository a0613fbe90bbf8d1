#include "picture/trace/labels.h"

#include "geom/box_tree.h"

static int compare_costs(const void *first_item, const void *second_item)
{
    const struct label_site *first = first_item;
    const struct label_site *second = second_item;
    if (first->cost != second->cost) {
        return first->cost < second->cost ? -1 : 1;
    }
    return (first->order > second->order) - (first->order < second->order);
}

static double reach_along(const struct label_site *site, struct point axis)
{
    return site->half_size.x * fabs(point_dot(site->frame.x_axis, axis)) +
           site->half_size.y * fabs(point_dot(site->frame.y_axis, axis));
}

/* Two rectangles are apart if they are so along a side of either. */
static bool overlap(const struct label_site *first, const struct label_site *second)
{
    const struct point axes[] = {first->frame.x_axis, first->frame.y_axis, second->frame.x_axis,
                                 second->frame.y_axis};
    const struct point apart = point_subtract(second->frame.origin, first->frame.origin);
    for (size_t index = 0; index < COUNT_OF(axes); index++) {
        if (fabs(point_dot(apart, axes[index])) >
            reach_along(first, axes[index]) + reach_along(second, axes[index])) {
            return false;
        }
    }
    return true;
}

static struct box bounds_of(const struct label_site *site)
{
    return transform_box(&site->frame,
                         (struct box){point_scale(site->half_size, -1), site->half_size});
}

static void rule_out_rivals(const struct label_sites *sites, const struct box_tree *tree,
                            const struct label_site *chosen, double spacing_mm, bool *is_out)
{
    struct box_search search = box_tree_search(tree, box_widen(bounds_of(chosen), spacing_mm));
    for (size_t index; box_search_next(&search, &index);) {
        const struct label_site *site = &sites->items[index];
        is_out[index] = is_out[index] || overlap(site, chosen) ||
                        (site->line == chosen->line &&
                         point_distance(site->frame.origin, chosen->frame.origin) < spacing_mm);
    }
}

bool labels_choose(struct label_sites *sites, double spacing_mm)
{
    if (sites->count == 0) {
        return true;
    }
    qsort(sites->items, sites->count, sizeof *sites->items, compare_costs);
    struct box_tree tree = {0};
    struct box *boxes = calloc(sites->count, sizeof *boxes);
    bool *is_out = calloc(sites->count, sizeof *is_out);
    for (size_t index = 0; boxes != NULL && index < sites->count; index++) {
        boxes[index] = bounds_of(&sites->items[index]);
    }
    const bool has_room =
        boxes != NULL && is_out != NULL && box_tree_build(&tree, boxes, sites->count);
    size_t kept = 0;
    for (size_t index = 0; has_room && index < sites->count; index++) {
        if (!is_out[index]) {
            rule_out_rivals(sites, &tree, &sites->items[index], spacing_mm, is_out);
            sites->items[kept++] = sites->items[index];
        }
    }
    sites->count = kept;
    box_tree_free(&tree);
    free(boxes);
    free(is_out);
    return has_room;
}
