/* From strokes to a valid area. GEOS has no fill rules, so the outlines are split where they cross,
 * and the faces between them are kept or dropped one by one. */
#include "toolpath/area/polygon.h"

#include <stdio.h>

#include "geom/box_tree.h"

enum {
    FEWEST_RING_POINTS = 4,
    /* GEOS takes about 0.2 ms for each crossing. Work is counted in pairs of sides compared. */
    CROSSING_WORK = 5000,
    MOST_TANGLE_WORK = 25000 * CROSSING_WORK,
    WORK_ALLOWED_PER_SIDE = CROSSING_WORK / 2,
    SAMPLE_STRIDE = 61,
    SAMPLE_MARGIN = 2,
};

struct geometries {
    ARRAY_OF(GEOSGeometry *);
};

static GEOSCoordSequence *sequence_of(const struct polygons *polygons, struct path polyline)
{
    GEOSCoordSequence *points = GEOSCoordSeq_create_r(polygons->geos, (unsigned)polyline.count, 2);
    for (unsigned index = 0; index < polyline.count && points != NULL; index++) {
        const struct point at = polyline.nodes[index].at;
        GEOSCoordSeq_setXY_r(polygons->geos, points, index, at.x, at.y);
    }
    return points;
}

static GEOSGeometry *polygon_line(struct polygons *polygons, struct path polyline)
{
    GEOSCoordSequence *points = sequence_of(polygons, polyline);
    return polygon_checked(
        polygons, points == NULL ? NULL : GEOSGeom_createLineString_r(polygons->geos, points));
}

static void gather(struct polygons *polygons, struct geometries *list, GEOSGeometry *geometry)
{
    if (geometry == NULL || !ARRAY_PUSH(list, geometry)) {
        polygon_free(polygons, geometry);
        polygons->failed = true;
    }
}

/* Empties the list. */
static GEOSGeometry *unite(struct polygons *polygons, struct geometries *list)
{
    GEOSGeometry *collection = GEOSGeom_createCollection_r(polygons->geos, GEOS_GEOMETRYCOLLECTION,
                                                           list->items, (unsigned)list->count);
    ARRAY_FREE(list);
    GEOSGeometry *result = collection == NULL ? NULL : GEOSUnaryUnion_r(polygons->geos, collection);
    polygon_free(polygons, collection);
    return polygon_checked(polygons, result);
}

GEOSGeometry *polygon_around_lines(struct polygons *polygons, const struct paths *polylines,
                                   double distance_mm)
{
    enum {
        QUADRANT_SEGMENTS = 6
    };
    struct geometries areas = {0};
    for (size_t index = 0; index < polylines->strokes.count && !polygons->failed; index++) {
        const struct path polyline = paths_get(polylines, index);
        GEOSGeometry *line = polyline.count > 1 ? polygon_line(polygons, polyline) : NULL;
        if (line != NULL) {
            gather(polygons, &areas,
                   GEOSBuffer_r(polygons->geos, line, distance_mm, QUADRANT_SEGMENTS));
        }
        polygon_free(polygons, line);
    }
    return unite(polygons, &areas);
}

/* The usual case. NULL if the ring touches itself. */
static GEOSGeometry *inside_simple_ring(struct polygons *polygons, struct path ring)
{
    GEOSCoordSequence *points = sequence_of(polygons, ring);
    GEOSGeometry *edge =
        points == NULL ? NULL : GEOSGeom_createLinearRing_r(polygons->geos, points);
    GEOSGeometry *area = polygon_checked(
        polygons, edge == NULL ? NULL : GEOSGeom_createPolygon_r(polygons->geos, edge, NULL, 0));
    if (area != NULL && GEOSisValid_r(polygons->geos, area) != 1) {
        polygon_free(polygons, area);
        return NULL;
    }
    return area;
}

static GEOSGeometry *find_faces(struct polygons *polygons, const struct paths *rings)
{
    struct geometries lines = {0};
    for (size_t index = 0; index < rings->strokes.count; index++) {
        gather(polygons, &lines, polygon_line(polygons, paths_get(rings, index)));
    }
    GEOSGeometry *split = unite(polygons, &lines);
    const GEOSGeometry *inputs[] = {split};
    GEOSGeometry *faces = split == NULL ? NULL : GEOSPolygonize_r(polygons->geos, inputs, 1);
    polygon_free(polygons, split);
    return polygon_checked(polygons, faces);
}

static bool straddles(const struct node *side, const struct node *other)
{
    const struct point along = point_subtract(side[1].at, side[0].at);
    return point_cross(along, point_subtract(other[0].at, side[0].at)) *
               point_cross(along, point_subtract(other[1].at, side[0].at)) <
           0;
}

/* A side is known by its first node. A ring's last node stands for none, and gets a dot's box. */
static struct box *side_boxes(const struct paths *rings)
{
    struct box *boxes = calloc(rings->nodes.count + 1, sizeof *boxes);
    for (size_t index = 0; index < rings->strokes.count && boxes != NULL; index++) {
        const struct path ring = paths_get(rings, index);
        struct box *box = boxes + (ring.nodes - rings->nodes.items);
        for (size_t node = 0; node < ring.count; node++) {
            const struct point at = ring.nodes[node].at;
            box[node] =
                box_include((struct box){at, at}, ring.nodes[node + (node + 1 < ring.count)].at);
        }
    }
    return boxes;
}

static int64_t side_work(const struct node *nodes, const struct box *boxes,
                         const struct box_tree *tree, size_t side)
{
    int64_t work = 0;
    size_t other = 0;
    for (struct box_search search = box_tree_search(tree, boxes[side]);
         !point_equal(boxes[side].min, boxes[side].max) && box_search_next(&search, &other);) {
        const bool crosses = other < side && !point_equal(boxes[other].min, boxes[other].max) &&
                             straddles(nodes + side, nodes + other) &&
                             straddles(nodes + other, nodes + side);
        work += crosses ? CROSSING_WORK : 1;
    }
    return work;
}

/* Whether a sample of the sides already puts the whole far over what is allowed. No single side
 * can decide that. */
static bool is_hopeless(const struct paths *rings, const struct box *boxes,
                        const struct box_tree *tree, int64_t allowed)
{
    const int64_t share = allowed / SAMPLE_STRIDE;
    int64_t work = 0;
    for (size_t side = 0; side < rings->nodes.count && work <= SAMPLE_MARGIN * share;
         side += SAMPLE_STRIDE) {
        const int64_t own = side_work(rings->nodes.items, boxes, tree, side);
        work += own < share / SAMPLE_STRIDE ? own : share / SAMPLE_STRIDE;
    }
    return work > SAMPLE_MARGIN * share;
}

/* GEOS cannot be given a budget, so the crossings are counted before it sees them. */
static bool check_tangle(struct polygons *polygons, const struct paths *rings)
{
    const struct node *nodes = rings->nodes.items;
    struct box *boxes = side_boxes(rings);
    struct box_tree tree = {0};
    const bool is_built = boxes != NULL && box_tree_build(&tree, boxes, rings->nodes.count);
    const int64_t allowance = WORK_ALLOWED_PER_SIDE * (int64_t)rings->nodes.count;
    int64_t work = is_built && is_hopeless(rings, boxes, &tree, MOST_TANGLE_WORK + allowance)
                       ? MOST_TANGLE_WORK + 1
                       : polygons->tangle_work - allowance;
    for (size_t side = 0; is_built && side < rings->nodes.count && work <= MOST_TANGLE_WORK;
         side++) {
        work += side_work(nodes, boxes, &tree, side);
    }
    box_tree_free(&tree);
    free(boxes);
    polygons->tangle_work = work > 0 ? work : 0;
    if (work > MOST_TANGLE_WORK && !polygons->failed) {
        (void)snprintf(polygons->reason, sizeof polygons->reason,
                       "its outline, from %.2f, %.2f on the page, crosses itself too often; the "
                       "limit is about %d crossings",
                       nodes[0].at.x, nodes[0].at.y, MOST_TANGLE_WORK / CROSSING_WORK);
    }
    return is_built && work <= MOST_TANGLE_WORK;
}

static GEOSGeometry *inside_rings(struct polygons *polygons, const struct paths *rings,
                                  enum fill_rule rule)
{
    struct region *region = region_create();
    if (region == NULL || !check_tangle(polygons, rings) ||
        !region_add(region, rings, 0, rings->strokes.count, rule)) {
        region_free(region);
        return polygon_checked(polygons, NULL);
    }
    GEOSGeometry *faces = find_faces(polygons, rings);
    struct geometries kept = {0};
    const size_t count = polygon_part_count(polygons, faces);
    for (size_t index = 0; index < count; index++) {
        const GEOSGeometry *face = polygon_part(polygons, faces, index);
        bool is_inside = false;
        if (!region_test(region, polygon_inner_point(polygons, face), &is_inside)) {
            polygons->failed = true;
        } else if (is_inside) {
            gather(polygons, &kept, GEOSGeom_clone_r(polygons->geos, face));
        }
    }
    polygon_free(polygons, faces);
    region_free(region);
    return unite(polygons, &kept);
}

GEOSGeometry *polygon_from_strokes(struct polygons *polygons, const struct paths *paths,
                                   size_t first_stroke, size_t stroke_count, enum fill_rule rule)
{
    struct paths rings = {0};
    for (size_t index = 0; index < stroke_count; index++) {
        const struct path path = paths_get(paths, first_stroke + index);
        polygon_flatten(polygons, path, &rings);
        paths_close(&rings);
        if (!rings.failed && ARRAY_LAST(&rings.strokes).node_count < FEWEST_RING_POINTS) {
            paths_truncate(&rings, rings.strokes.count - 1);
        }
    }
    GEOSGeometry *area = NULL;
    if (!rings.failed && rings.strokes.count == 0) {
        area = GEOSGeom_createEmptyPolygon_r(polygons->geos);
    } else if (!rings.failed) {
        area = rings.strokes.count == 1 ? inside_simple_ring(polygons, paths_get(&rings, 0)) : NULL;
        area = area != NULL ? area : inside_rings(polygons, &rings, rule);
    }
    paths_free(&rings);
    return polygon_checked(polygons, area);
}
