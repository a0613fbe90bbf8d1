/* From strokes to a valid area. GEOS has no fill rules, so the outlines are split where they cross,
 * and the faces between them are kept or dropped one by one. */
#include "toolpath/area/polygon.h"

enum {
    FEWEST_RING_POINTS = 4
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

GEOSGeometry *polygon_line(struct polygons *polygons, struct path polyline)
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

static GEOSGeometry *inside_rings(struct polygons *polygons, const struct paths *rings,
                                  enum fill_rule rule)
{
    struct region *region = region_create();
    if (region == NULL || !region_add(region, rings, 0, rings->strokes.count, rule)) {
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
