#include "toolpath/area/covers.h"

#include "toolpath/area/shapes.h"
#include "toolpath/shorten/overlap.h"

enum {
    /* How far back a container is sought; nested shapes are drawn one after another. */
    CONTAINER_REACH = 8,
    EDGE_NODES = 6,
    EDGE_SIZE_RATIO = 4,
    COVERS_IN_ORDER = 1,
    LONG_LINE_PARTS = 16,
    WAY_COUNT = 5,
    /* In a region's units. */
    EDGE_WORK = 30,
    MOST_NESTING_WORK = COVERS_MOST_WORK / 10,
};

static bool add_cover(struct covers *covers, const struct layer_shape *shape)
{
    /* A line along the edge is left to the cover's outline only if that is drawn. */
    const struct cover cover = {.region = region_create(),
                                .shape = shape->index,
                                .visible_side = shape->is_outlined ? REGION_OUTSIDE
                                                                   : REGION_OUTSIDE_OR_BOUNDARY};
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
    covers->work_left = COVERS_MOST_WORK;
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
        boxes[index] = box_widen(region_box(covers->list.items[index].region), COVER_NEARNESS_MM);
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
    ARRAY_FREE(&covers->edges);
    ARRAY_FREE(&covers->chosen);
    span_tree_free(&covers->edge_tree);
    span_tree_free(&covers->cover_tree);
    for (size_t index = 0; index < COUNT_OF(covers->pieces); index++) {
        paths_free(&covers->pieces[index]);
    }
}

/* Work runs out quietly here, since a container only saves time. */
static bool contains(struct covers *covers, struct cover *outer, struct cover *inner,
                     int64_t *work_left)
{
    const struct paths *outer_edge = region_outlines(outer->region);
    const struct paths *inner_edge = region_outlines(inner->region);
    struct paths outside = {0};
    region_set_budget(outer->region, work_left);
    region_set_budget(inner->region, work_left);
    bool has_way_out = false;
    for (size_t index = 0; index < inner_edge->strokes.count && !has_way_out; index++) {
        region_cut(outer->region, paths_get(inner_edge, index), REGION_OUTSIDE_OR_BOUNDARY,
                   &outside);
        has_way_out = outside.strokes.count > 0 || outside.failed;
    }
    /* The outer one may have a hole within the inner. */
    for (size_t index = 0; index < outer_edge->strokes.count && !has_way_out; index++) {
        const struct path edge = paths_get(outer_edge, index);
        for (size_t node = 0; node < edge.count && !has_way_out; node++) {
            bool is_inside = false;
            has_way_out =
                --*work_left < 0 ||
                (node_is_anchor(&edge.nodes[node]) &&
                 (!region_test(inner->region, edge.nodes[node].at, &is_inside) || is_inside));
        }
    }
    region_set_budget(outer->region, &covers->work_left);
    region_set_budget(inner->region, &covers->work_left);
    paths_free(&outside);
    return !has_way_out;
}

static void find_container(struct covers *covers, size_t index, int64_t *work_left)
{
    struct cover *cover = &covers->list.items[index];
    *work_left += COVER_WORK_PER_NODE * (int64_t)region_outlines(cover->region)->nodes.count;
    *work_left = *work_left < MOST_NESTING_WORK ? *work_left : MOST_NESTING_WORK;
    const struct box box = box_widen(region_box(cover->region), COVER_NEARNESS_MM);
    for (size_t back = 1; back <= index && back <= CONTAINER_REACH; back++) {
        struct cover *outer = cover - back;
        if (box_contains(region_box(outer->region), box)) {
            cover->container = contains(covers, outer, cover, work_left) ? outer : NULL;
            outer->is_container |= cover->container != NULL;
            return;
        }
    }
}

/* A cover hides nothing that its container does not, from shapes that come before both. */
static struct shape_span span_of(const struct cover *cover)
{
    return (struct shape_span){cover->container != NULL ? cover->container->shape : 0,
                               cover->shape};
}

static double curve_size(const struct curve *curve)
{
    const struct point size = box_size(curve_hull_box(curve));
    return size.x + size.y;
}

/* A long curve stays alone, or its box would bring its short neighbours into every search. */
static struct path edge_from(struct path outline, size_t first)
{
    size_t end = first;
    double first_size = 0;
    struct curve curve;
    for (size_t cursor = first; path_next_curve(outline, &cursor, &curve); end = cursor) {
        const double size = curve_size(&curve);
        if (end == first) {
            first_size = size;
        } else if (cursor - first >= EDGE_NODES || curve.degree > 1 ||
                   size > EDGE_SIZE_RATIO * first_size || first_size > EDGE_SIZE_RATIO * size) {
            break;
        }
    }
    return (struct path){outline.nodes + first, end - first + 1};
}

static struct box hull_box(struct path path)
{
    struct box box = BOX_EMPTY;
    for (size_t index = 0; index < path.count; index++) {
        box = box_include(box, path.nodes[index].at);
    }
    return box;
}

/* Its box would bring the short edges beside it in the tree into searches all along it. */
static bool list_long_line(struct covers *covers, struct cover *cover, struct path line)
{
    for (int part = 0; part < LONG_LINE_PARTS; part++) {
        const struct point from =
            point_between(path_start(line), path_end(line), (double)part / LONG_LINE_PARTS);
        const struct point to =
            point_between(path_start(line), path_end(line), (part + 1.0) / LONG_LINE_PARTS);
        const struct box box =
            box_widen(box_include((struct box){from, from}, to), COVER_NEARNESS_MM);
        if (!ARRAY_PUSH(&covers->edges, ((struct cover_edge){cover, line, box}))) {
            return false;
        }
    }
    return true;
}

static bool list_edges(struct covers *covers, struct cover *cover)
{
    const struct paths *outlines = region_outlines(cover->region);
    for (size_t stroke = 0; stroke < outlines->strokes.count; stroke++) {
        const struct path outline = paths_get(outlines, stroke);
        const double long_mm =
            LONG_LINE_PARTS * EDGE_NODES * path_length(outline) / (double)outline.count;
        for (size_t first = 0; first + 1 < outline.count;) {
            const struct path path = edge_from(outline, first);
            const bool is_long =
                path.count == 2 && point_distance(path_start(path), path_end(path)) > long_mm / 2;
            if (!(is_long ? list_long_line(covers, cover, path)
                          : ARRAY_PUSH(&covers->edges,
                                       ((struct cover_edge){cover, path, hull_box(path)})))) {
                return false;
            }
            first += path.count - 1;
        }
    }
    return true;
}

bool covers_index(struct covers *covers)
{
    if (covers->is_indexed) {
        return true;
    }
    int64_t nesting_work = MOST_NESTING_WORK;
    for (size_t index = 0; index < covers->list.count; index++) {
        covers->list.items[covers->tree.items[index]].turn = (uint32_t)index;
        find_container(covers, index, &nesting_work);
        if (!list_edges(covers, &covers->list.items[index])) {
            return false;
        }
    }
    struct box *boxes = calloc(covers->edges.count + covers->list.count + 1, sizeof *boxes);
    struct shape_span *spans = calloc(covers->edges.count + covers->list.count + 1, sizeof *spans);
    bool is_built = boxes != NULL && spans != NULL;
    for (size_t index = 0; index < covers->edges.count && is_built; index++) {
        boxes[index] = covers->edges.items[index].box;
        spans[index] = span_of(covers->edges.items[index].cover);
    }
    is_built = is_built && span_tree_build(&covers->edge_tree, boxes, spans, covers->edges.count);
    for (size_t index = 0; index < covers->list.count && is_built; index++) {
        boxes[index] = region_box(covers->list.items[index].region);
        spans[index] = span_of(&covers->list.items[index]);
    }
    covers->is_indexed =
        is_built && span_tree_build(&covers->cover_tree, boxes, spans, covers->list.count);
    free(boxes);
    free(spans);
    return covers->is_indexed;
}

/* The range of some nodes across a strip's line. */
static struct interval heights_of(const struct strip *strip, struct path path)
{
    struct interval heights = {HUGE_VAL, -HUGE_VAL};
    for (size_t index = 0; index < path.count; index++) {
        const double height = point_dot(strip->normal, path.nodes[index].at) - strip->offset;
        heights = (struct interval){lesser(heights.from, height), greater(heights.to, height)};
    }
    return heights;
}

static struct strip strip_around(struct path path)
{
    const struct point chord = point_subtract(path_end(path), path_start(path));
    struct strip strip = {.box = box_widen(hull_box(path), COVER_NEARNESS_MM),
                          .normal = point_perpendicular(point_normalize(chord))};
    const struct interval heights = heights_of(&strip, path);
    strip.offset = (heights.from + heights.to) / 2;
    strip.half_width = (heights.to - heights.from) / 2 + COVER_NEARNESS_MM;
    return strip;
}

static bool enters(const struct strip *strip, struct path path)
{
    const struct interval heights = heights_of(strip, path);
    return heights.from <= strip->half_width && heights.to >= -strip->half_width &&
           box_overlaps(strip->box, hull_box(path));
}

/* The curve that starts at an anchor, or the dot. */
static struct path curve_at(struct path path, size_t first)
{
    size_t end = first + (path.count > 1);
    while (!node_is_anchor(&path.nodes[end])) {
        end++;
    }
    return (struct path){path.nodes + first, end - first + 1};
}

/* Whether any curve of a stretch, which lies in the strip, may touch any of an edge. */
static bool comes_near(struct path stretch, const struct strip *strip, struct path edge)
{
    for (size_t node = 0; node + 1 < edge.count; node += curve_at(edge, node).count - 1) {
        const struct path other = curve_at(edge, node);
        if (!enters(strip, other)) {
            continue;
        }
        const struct strip other_strip = strip_around(other);
        size_t first = 0;
        do {
            const struct path curve = curve_at(stretch, first);
            if (enters(&other_strip, curve)) {
                const struct strip own_strip = strip_around(curve);
                if (enters(&own_strip, other)) {
                    return true;
                }
            }
            first += curve.count - 1;
        } while (first + 1 < stretch.count);
    }
    return false;
}

static struct cover *next_near(struct covers *covers, struct span_search *search,
                               struct path stretch)
{
    for (size_t item = 0; span_search_next(search, &item, &covers->work_left);) {
        const struct cover_edge *edge = &covers->edges.items[item];
        if (edge->cover->chosen_for == covers->section) {
            continue;
        }
        covers->work_left -= EDGE_WORK;
        if (comes_near(stretch, &search->strip, edge->path)) {
            return edge->cover;
        }
    }
    return NULL;
}

static struct cover *find_near(struct covers *covers, struct path stretch, uint32_t shape)
{
    struct span_search search;
    span_search_start(&search, &covers->edge_tree, strip_around(stretch), shape);
    /* Taken in order, each of a stack of covers might remove only a little more than the last. */
    search.shuffle = covers->chosen.count > COVERS_IN_ORDER ? random_next(&covers->random) : 0;
    return next_near(covers, &search, stretch);
}

bool covers_choose(struct covers *covers, struct cover *cover)
{
    cover->chosen_for = covers->section;
    return ARRAY_PUSH(&covers->chosen, cover);
}

bool covers_choose_near(struct covers *covers, struct path curve, uint32_t shape)
{
    struct span_search search;
    span_search_start(&search, &covers->edge_tree, strip_around(curve), shape);
    for (struct cover *cover; (cover = next_near(covers, &search, curve)) != NULL;) {
        if (!covers_choose(covers, cover)) {
            return false;
        }
    }
    return true;
}

static bool holds_point(struct covers *covers, struct cover *cover, struct point point)
{
    if (cover->chosen_for == covers->section || cover->tried_point == covers->point) {
        return false;
    }
    cover->tried_point = covers->point;
    bool is_inside = false;
    return !region_test(cover->region, point, &is_inside) || is_inside;
}

/* A cover that holds a point is among those whose boxes do, and among those that any ray from it
 * meets. The five lists are read in turns, so that the shortest sets the cost. */
static struct cover *find_around(struct covers *covers, struct point point, uint32_t shape)
{
    const struct box ways[WAY_COUNT] = {{point, point},
                                        {point, {point.x, HUGE_VAL}},
                                        {{point.x, -HUGE_VAL}, point},
                                        {point, {HUGE_VAL, point.y}},
                                        {{-HUGE_VAL, point.y}, point}};
    struct span_search searches[WAY_COUNT];
    covers->point++;
    for (size_t turn = 0;; turn++) {
        const size_t way = (covers->clearest_way + turn) % WAY_COUNT;
        if (turn < WAY_COUNT) {
            span_search_start(&searches[way], way == 0 ? &covers->cover_tree : &covers->edge_tree,
                              (struct strip){.box = ways[way]}, shape);
        }
        size_t item = 0;
        if (!span_search_next(&searches[way], &item, &covers->work_left)) {
            covers->clearest_way = way;
            return NULL;
        }
        struct cover *cover =
            way == 0 ? &covers->list.items[item] : covers->edges.items[item].cover;
        if (holds_point(covers, cover, point)) {
            return cover;
        }
    }
}

struct cover *covers_find(struct covers *covers, struct path piece, uint32_t shape)
{
    struct cover *cover = NULL;
    size_t first = 0;
    do {
        const struct path stretch = edge_from(piece, first);
        cover = find_near(covers, stretch, shape);
        first += stretch.count - 1;
    } while (cover == NULL && first + 1 < piece.count);
    /* With no edge near it, the piece is wholly inside or outside each cover. */
    return cover != NULL ? cover : find_around(covers, path_start(piece), shape);
}
