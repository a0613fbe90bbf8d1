#include "toolpath/cut/nest.h"

#include "geom/box_tree.h"

/* A contour that touches the one around it may stick out a little once both are flattened. */
#define MOST_OUTSIDE_SHARE 0.05
/* The slits of a living hinge are often drawn past the outline. */
#define MOST_SLIT_OUTSIDE_SHARE 0.5
/* Contours that are on average nearer than this are copies: no wall is so thin. */
#define COPY_GAP_MM 0.05
#define FIRST_REACH_MM 0.5
/* Enough for a circle that was exported as a polygon of 16 sides. */
#define MOST_OUT_OF_ROUND 0.025

struct ranked {
    double key;
    size_t index;
};

/* The largest key first. */
static int compare_ranked(const void *first_item, const void *second_item)
{
    const struct ranked *first = first_item;
    const struct ranked *second = second_item;
    if (first->key != second->key) {
        return first->key > second->key ? -1 : 1;
    }
    return (first->index > second->index) - (first->index < second->index);
}

double contour_area(struct path contour)
{
    double twice = 0;
    for (size_t index = 2; index < contour.count; index++) {
        twice += point_cross(point_subtract(contour.nodes[index - 1].at, path_start(contour)),
                             point_subtract(contour.nodes[index].at, path_start(contour)));
    }
    return twice / 2;
}

static struct point centroid(struct path contour)
{
    const struct point origin = path_start(contour);
    struct point moment = {0, 0};
    for (size_t index = 2; index < contour.count; index++) {
        const struct point first = point_subtract(contour.nodes[index - 1].at, origin);
        const struct point second = point_subtract(contour.nodes[index].at, origin);
        moment =
            point_add(moment, point_scale(point_add(first, second), point_cross(first, second)));
    }
    return point_add(origin, point_scale(moment, 1 / (6 * contour_area(contour))));
}

bool contour_is_circle(const struct cutting *cutting, struct path contour, struct point *center,
                       double *radius_mm)
{
    if (!path_is_closed(contour) || contour_area(contour) == 0) {
        return false;
    }
    *center = centroid(contour);
    *radius_mm = 0;
    double nearest_squared = HUGE_VAL;
    for (size_t index = 1; index < contour.count; index++) {
        const struct point at = contour.nodes[index].at;
        *radius_mm = greater(*radius_mm, point_distance(at, *center));
        nearest_squared = lesser(
            nearest_squared, segment_distance_squared(contour.nodes[index - 1].at, at, *center));
    }
    return *radius_mm - sqrt(nearest_squared) <=
           MOST_OUT_OF_ROUND * *radius_mm + cutting->polygons.tolerance_mm;
}

/* Climbing, the tool goes anticlockwise round a hole. */
bool ring_is_hole(const struct cut_settings *cut, struct path ring)
{
    return (contour_area(ring) > 0) == (cut->direction == DIRECTION_CLIMB);
}

struct nesting {
    const struct paths *contours;
    double copy_gap_mm;
    bool has_slits;
    struct ranked *by_area;
    struct region **regions; /* by rank, made when first needed */
    struct box_tree tree;    /* by rank */
    struct paths outside;
};

static bool holds(struct nesting *nesting, size_t outer_rank, struct path inner)
{
    struct region **region = &nesting->regions[outer_rank];
    if (*region == NULL && ((*region = region_create()) == NULL ||
                            !region_add(*region, nesting->contours,
                                        nesting->by_area[outer_rank].index, 1, FILL_NONZERO))) {
        nesting->outside.failed = true;
        return false;
    }
    paths_truncate(&nesting->outside, 0);
    region_cut(*region, inner, REGION_OUTSIDE, &nesting->outside);
    double outside_mm = 0;
    for (size_t index = 0; index < nesting->outside.strokes.count; index++) {
        outside_mm += path_length(paths_get(&nesting->outside, index));
    }
    const double share =
        nesting->has_slits && !path_is_closed(inner) ? MOST_SLIT_OUTSIDE_SHARE : MOST_OUTSIDE_SHARE;
    return nesting->outside.strokes.count == 0 || outside_mm < share * path_length(inner);
}

static bool rank_by_area(struct nesting *nesting)
{
    const size_t count = nesting->contours->strokes.count;
    for (size_t index = 0; index < count; index++) {
        const struct path contour = paths_get(nesting->contours, index);
        nesting->by_area[index] =
            (struct ranked){path_is_closed(contour) ? fabs(contour_area(contour)) : 0, index};
    }
    qsort(nesting->by_area, count, sizeof *nesting->by_area, compare_ranked);
    struct box *boxes = calloc(count + 1, sizeof *boxes);
    size_t closed = 0;
    for (; boxes != NULL && closed < count && nesting->by_area[closed].key > 0; closed++) {
        boxes[closed] = path_bounds(paths_get(nesting->contours, nesting->by_area[closed].index));
    }
    const bool is_built = boxes != NULL && box_tree_build(&nesting->tree, boxes, closed);
    free(boxes);
    return is_built;
}

/* Whatever holds a contour is larger, and so has its depth already. */
static void find_depth(struct nesting *nesting, struct ranked inner, uint32_t *depths)
{
    const struct path contour = paths_get(nesting->contours, inner.index);
    const struct box center = box_include(BOX_EMPTY, box_center(path_bounds(contour)));
    /* A copy of a contour must not count as holding it, or the tool would go down in the part. */
    const double least_area_mm2 =
        inner.key + (inner.key > 0 ? nesting->copy_gap_mm * path_length(contour) : 0);
    size_t rank = 0;
    for (struct box_search search = box_tree_search(&nesting->tree, center);
         !nesting->outside.failed && box_search_next(&search, &rank);) {
        const struct ranked outer = nesting->by_area[rank];
        if (outer.key > least_area_mm2 && depths[outer.index] >= depths[inner.index] &&
            holds(nesting, rank, contour)) {
            depths[inner.index] = depths[outer.index] + 1;
        }
    }
}

uint32_t *nest_depths(const struct cutting *cutting, const struct paths *contours)
{
    const size_t count = contours->strokes.count;
    uint32_t *depths = calloc(count + 1, sizeof *depths);
    struct nesting nesting = {.contours = contours,
                              .copy_gap_mm = greater(COPY_GAP_MM, cutting->polygons.tolerance_mm),
                              .has_slits = cutting->cut->operation == CUT_LASER,
                              .by_area = calloc(count + 1, sizeof *nesting.by_area),
                              .regions = calloc(count + 1, sizeof(struct region *))};
    bool done = depths != NULL && nesting.by_area != NULL && nesting.regions != NULL &&
                rank_by_area(&nesting);
    for (size_t rank = 0; rank < count && done; rank++) {
        find_depth(&nesting, nesting.by_area[rank], depths);
        done = !nesting.outside.failed;
    }
    for (size_t rank = 0; rank < count && nesting.regions != NULL; rank++) {
        region_free(nesting.regions[rank]);
    }
    free(nesting.regions);
    free(nesting.by_area);
    box_tree_free(&nesting.tree);
    paths_free(&nesting.outside);
    if (!done) {
        free(depths);
        return NULL;
    }
    return depths;
}

/* The nearest of some starts, which must not all have been taken. */
static size_t find_nearest(const struct box_tree *tree, const struct box *starts, struct point from)
{
    size_t best = SIZE_MAX;
    double reach_mm = FIRST_REACH_MM;
    while (best == SIZE_MAX) {
        reach_mm *= 2;
        size_t index = 0;
        for (struct box_search search =
                 box_tree_search(tree, box_widen((struct box){from, from}, reach_mm));
             box_search_next(&search, &index);) {
            if (!box_is_empty(starts[index]) &&
                point_distance(starts[index].min, from) < reach_mm) {
                reach_mm = point_distance(starts[index].min, from);
                search.box = box_widen((struct box){from, from}, reach_mm);
                best = index;
            }
        }
    }
    return best;
}

static bool add_nearest_first(const struct paths *contours, const struct ranked *group,
                              size_t count, struct paths *sorted)
{
    struct box *starts = calloc(count + 1, sizeof *starts);
    for (size_t index = 0; index < count && starts != NULL; index++) {
        starts[index] = box_include(BOX_EMPTY, path_start(paths_get(contours, group[index].index)));
    }
    struct box_tree tree = {0};
    const bool is_built = starts != NULL && box_tree_build(&tree, starts, count);
    for (size_t done = 0; done < count && is_built; done++) {
        const struct point from =
            sorted->nodes.count > 0 ? ARRAY_LAST(&sorted->nodes).at : (struct point){0, 0};
        const size_t next = find_nearest(&tree, starts, from);
        starts[next] = BOX_EMPTY;
        paths_add_path(sorted, paths_get(contours, group[next].index), false);
    }
    box_tree_free(&tree);
    free(starts);
    return is_built;
}

void nest_sort_by(struct cutting *cutting, struct paths *contours, const uint32_t *depths)
{
    const size_t count = contours->strokes.count;
    const bool keeps_order =
        cutting->layer->settings.keep_order || cutting->plan->optimize == OPTIMIZE_NONE;
    struct ranked *order = calloc(count + 1, sizeof *order);
    struct paths sorted = {.failed = contours->failed || depths == NULL || order == NULL};
    if (!sorted.failed) {
        for (size_t index = 0; index < count; index++) {
            order[index] = (struct ranked){depths[index], index};
        }
        qsort(order, count, sizeof *order, compare_ranked);
        for (size_t first = 0, end = 0; first < count; first = end) {
            do {
                end++;
            } while (!keeps_order && end < count && order[end].key == order[first].key);
            sorted.failed =
                !add_nearest_first(contours, order + first, end - first, &sorted) || sorted.failed;
        }
    }
    cutting_require(cutting, !sorted.failed);
    free(order);
    paths_free(contours);
    *contours = sorted;
}

void nest_sort(struct cutting *cutting, struct paths *contours, bool inner_first)
{
    uint32_t *depths = inner_first ? nest_depths(cutting, contours)
                                   : calloc(contours->strokes.count + 1, sizeof *depths);
    nest_sort_by(cutting, contours, depths);
    free(depths);
}
