/* A stroke is cut by one cover after another, and is done with as soon as nothing is left. Long
 * strokes go in sections, so that each cover is tried only against what lies near it. */
#include "toolpath/area/hide.h"

#include "toolpath/area/shapes.h"

enum {
    SECTION_NODES = 16
};

/* More than a region's own tolerance. */
#define NEARNESS_MM 1e-3

/* In a region's units of work: about a second, topped up for each point that is given and each
 * piece that is kept. So only work that grows faster than the drawing runs out. */
#define FIRST_WORK 250000000
#define WORK_PER_NODE 10000
#define COVER_WORK 8

static bool add_cover(struct covers *covers, const struct layer_shape *shape)
{
    /* A line along the edge is left to the cover's outline only if that is drawn. */
    const struct cover cover = {region_create(), shape->index,
                                shape->is_outlined ? REGION_OUTSIDE : REGION_OUTSIDE_OR_BOUNDARY};
    const bool is_made =
        cover.region != NULL && region_add(cover.region, shape->paths, shape->first_stroke,
                                           shape->stroke_count, shape->fill.rule);
    const bool is_needed = !is_made || !box_is_empty(region_box(cover.region));
    if (is_made && is_needed && ARRAY_PUSH(&covers->list, cover)) {
        region_set_budget(cover.region, &covers->work_left);
        return true;
    }
    region_free(cover.region);
    return !is_needed;
}

bool covers_collect(struct covers *covers, const struct drawing *drawing)
{
    covers->work_left = FIRST_WORK;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
            if (shape.is_filled && !add_cover(covers, &shape)) {
                return false;
            }
        }
    }
    struct box *boxes = calloc(covers->list.count + 1, sizeof *boxes);
    if (boxes == NULL) {
        return false;
    }
    for (size_t index = 0; index < covers->list.count; index++) {
        boxes[index] = box_widen(region_box(covers->list.items[index].region), NEARNESS_MM);
    }
    const bool is_built = box_tree_build(&covers->tree, boxes, covers->list.count);
    free(boxes);
    return is_built;
}

void covers_free(struct covers *covers)
{
    for (size_t index = 0; index < covers->list.count; index++) {
        region_free(covers->list.items[index].region);
    }
    ARRAY_FREE(&covers->list);
    box_tree_free(&covers->tree);
    paths_free(&covers->pieces[0]);
    paths_free(&covers->pieces[1]);
}

/* A long slanting line has a large box, but passes few of the covers in it. */
static bool may_enter(struct path path, struct box box)
{
    const struct point half = point_scale(box_size(box), 0.5);
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        const struct point along = point_subtract(curve.points[1], curve.points[0]);
        const double side = point_cross(along, point_subtract(box_center(box), curve.points[0]));
        if (box_overlaps(curve_hull_box(&curve), box) &&
            (curve.degree > 1 || fabs(side) <= fabs(along.x) * half.y + fabs(along.y) * half.x)) {
            return true;
        }
    }
    return path.count == 1;
}

static struct box nodes_box(const struct paths *paths)
{
    struct box box = BOX_EMPTY;
    for (size_t index = 0; index < paths->nodes.count; index++) {
        box = box_include(box, paths->nodes.items[index].at);
    }
    return box;
}

static const struct paths *hide_section(struct covers *covers, struct path section, uint32_t shape)
{
    struct paths *pieces = &covers->pieces[0];
    struct paths *spare = &covers->pieces[1];
    paths_truncate(pieces, 0);
    paths_add_path(pieces, section, false);
    size_t index = 0;
    for (struct box_search search = box_tree_search(&covers->tree, nodes_box(pieces));
         pieces->strokes.count > 0 && !pieces->failed && box_search_next(&search, &index);) {
        const struct cover *cover = &covers->list.items[index];
        covers->work_left -= COVER_WORK;
        if (cover->shape <= shape ||
            !may_enter(section, box_widen(region_box(cover->region), NEARNESS_MM))) {
            continue;
        }
        paths_truncate(spare, 0);
        for (size_t piece = 0; piece < pieces->strokes.count; piece++) {
            region_cut(cover->region, paths_get(pieces, piece), cover->visible_side, spare);
        }
        struct paths *const cut = spare;
        spare = pieces;
        pieces = cut;
        search.box = nodes_box(pieces);
    }
    return pieces;
}

static void earn_work(struct covers *covers, size_t node_count)
{
    const int64_t work = covers->work_left + WORK_PER_NODE * (int64_t)node_count;
    covers->work_left = work < FIRST_WORK ? work : FIRST_WORK;
}

void covers_hide(struct covers *covers, struct path path, uint32_t shape, struct paths *visible)
{
    const size_t first_stroke = visible->strokes.count;
    for (size_t start = 0; !visible->failed;) {
        size_t end = start + SECTION_NODES < path.count ? start + SECTION_NODES : path.count - 1;
        while (!node_is_anchor(&path.nodes[end])) {
            end++;
        }
        const struct path section = {path.nodes + start, end - start + 1};
        earn_work(covers, section.count);
        const struct paths *pieces = hide_section(covers, section, shape);
        visible->failed = visible->failed || pieces->failed || covers->work_left < 0;
        earn_work(covers, visible->failed ? 0 : pieces->strokes.count);
        for (size_t index = 0; index < pieces->strokes.count && !visible->failed; index++) {
            const struct path piece = paths_get(pieces, index);
            if (visible->strokes.count > first_stroke &&
                point_equal(ARRAY_LAST(&visible->nodes).at, path_start(piece))) {
                paths_path_to(visible, piece);
            } else {
                paths_add_path(visible, piece, false);
            }
        }
        if (end + 1 == path.count) {
            break;
        }
        start = end;
    }
}
