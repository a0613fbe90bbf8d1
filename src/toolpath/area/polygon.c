#include "toolpath/area/polygon.h"

#include <stdio.h>

#include "toolpath/area/offset_work.h"

/* Shares of the tolerance. Flattening errs towards a curve's centre, and the other two away from
 * the area that is offset. */
#define FLATTENING_SHARE 0.4
#define ROUND_CORNER_SHARE 0.25
#define SMOOTHING_SHARE 0.4
/* Before an offset, GEOS smooths away dents of up to this share of the distance. */
#define GEOS_SMOOTHING 0.01
#define MITRE_LIMIT 2

enum {
    FEWEST_QUADRANT_SEGMENTS = 4,
    MOST_QUADRANT_SEGMENTS = 128,
    MOST_OFFSET_STAGES = 64
};

static void note_reason(const char *message, void *user)
{
    struct polygons *polygons = user;
    if (!polygons->failed) {
        (void)snprintf(polygons->reason, sizeof polygons->reason, "%s", message);
    }
    polygons->failed = true;
}

bool polygons_open(struct polygons *polygons, double tolerance_mm, struct diagnostics *diagnostics)
{
    *polygons = (struct polygons){.geos = GEOS_init_r(), .tolerance_mm = tolerance_mm};
    if (polygons->geos == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    GEOSContext_setErrorMessageHandler_r(polygons->geos, note_reason, polygons);
    return true;
}

bool polygons_check(const struct polygons *polygons, struct diagnostics *diagnostics)
{
    if (!polygons->failed) {
        return true;
    }
    return polygons->reason[0] == '\0'
               ? FAIL_MEMORY(diagnostics)
               : FAIL(diagnostics, "an area could not be worked out: %s", polygons->reason);
}

void polygons_close(struct polygons *polygons)
{
    if (polygons->geos != NULL) {
        GEOS_finish_r(polygons->geos);
        polygons->geos = NULL;
    }
}

GEOSGeometry *polygon_checked(struct polygons *polygons, GEOSGeometry *result)
{
    polygons->failed = polygons->failed || result == NULL;
    return result;
}

void polygon_free(const struct polygons *polygons, GEOSGeometry *geometry)
{
    if (geometry != NULL) {
        GEOSGeom_destroy_r(polygons->geos, geometry);
    }
}

static bool add_vertex(struct point vertex, double t, void *user)
{
    (void)t;
    struct paths *polylines = user;
    paths_line_to(polylines, vertex);
    return !polylines->failed;
}

void polygon_flatten(const struct polygons *polygons, struct path path, struct paths *polylines)
{
    paths_move_to(polylines, path_start(path));
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        curve_flatten(&curve, FLATTENING_SHARE * polygons->tolerance_mm, add_vertex, polylines);
    }
}

/* Enough for the chords of a quarter circle to sag by no more than their share. */
static int quadrant_segments(const struct polygons *polygons, double distance_mm)
{
    const double angle = sqrt(8 * ROUND_CORNER_SHARE * polygons->tolerance_mm / fabs(distance_mm));
    /* GEOS rounds a corner's number of chords to the nearest, so one may span 1.5 angles. */
    return (int)clamp(ceil(1.5 * M_PI_2 / angle), FEWEST_QUADRANT_SEGMENTS, MOST_QUADRANT_SEGMENTS);
}

static bool check_offset(struct polygons *polygons, const GEOSGeometry *area, double distance_mm)
{
    if (GEOSGetNumCoordinates_r(polygons->geos, area) < FEWEST_TANGLING_POINTS) {
        return true;
    }
    struct paths rings = {0};
    double crossings = 0;
    polygon_add_rings(polygons, area, &rings);
    const bool is_counted =
        offset_count_crossings(&rings, distance_mm, GEOS_SMOOTHING * fabs(distance_mm), &crossings);
    if (crossings > MOST_OFFSET_CROSSINGS && rings.nodes.count > 0 && !polygons->failed) {
        const struct point start = rings.nodes.items[0].at;
        (void)snprintf(polygons->reason, sizeof polygons->reason,
                       "its outline, from %.2f, %.2f on the page, has so much fine detail that its "
                       "offset crosses itself over %d million times; simplify it",
                       start.x, start.y, MOST_OFFSET_CROSSINGS / 1000000);
    }
    paths_free(&rings);
    return is_counted && crossings <= MOST_OFFSET_CROSSINGS;
}

static GEOSGeometry *buffer(struct polygons *polygons, const GEOSGeometry *area, double distance_mm,
                            int segments, int join)
{
    return polygon_checked(polygons,
                           area == NULL || !check_offset(polygons, area, distance_mm)
                               ? NULL
                               : GEOSBufferWithStyle_r(polygons->geos, area, distance_mm, segments,
                                                       GEOSBUF_CAP_ROUND, join, MITRE_LIMIT));
}

/* Offsets add up, so short stages keep GEOS's smoothing within its share. The first stage rounds
 * the corners finely enough for the whole distance; rounding again would double the points. */
GEOSGeometry *polygon_offset(struct polygons *polygons, const GEOSGeometry *area,
                             double distance_mm)
{
    const double longest_mm = SMOOTHING_SHARE * polygons->tolerance_mm / GEOS_SMOOTHING;
    const int stages = (int)clamp(ceil(fabs(distance_mm) / longest_mm), 1, MOST_OFFSET_STAGES);
    const int segments = quadrant_segments(polygons, distance_mm);
    GEOSGeometry *result =
        buffer(polygons, area, distance_mm / stages, segments, GEOSBUF_JOIN_ROUND);
    for (int stage = 1; stage < stages; stage++) {
        GEOSGeometry *before = result;
        result = buffer(polygons, before, distance_mm / stages, segments, GEOSBUF_JOIN_MITRE);
        polygon_free(polygons, before);
    }
    return result;
}

GEOSGeometry *polygon_offset_roughly(struct polygons *polygons, const GEOSGeometry *area,
                                     double distance_mm)
{
    GEOSGeometry *dense = buffer(polygons, area, distance_mm,
                                 quadrant_segments(polygons, distance_mm), GEOSBUF_JOIN_ROUND);
    if (dense == NULL) {
        return NULL;
    }
    /* GEOS can turn a vanishing part inside out, and shrinking that again need never end. */
    if (distance_mm < 0 && polygon_area(polygons, dense) >= polygon_area(polygons, area)) {
        polygon_free(polygons, dense);
        return polygon_checked(polygons, GEOSGeom_createEmptyPolygon_r(polygons->geos));
    }
    GEOSGeometry *result =
        GEOSSimplify_r(polygons->geos, dense, SMOOTHING_SHARE * polygons->tolerance_mm);
    /* Simplifying drops a part that is thinner than its tolerance. */
    if (result != NULL &&
        polygon_part_count(polygons, result) != polygon_part_count(polygons, dense)) {
        polygon_free(polygons, result);
        return dense;
    }
    polygon_free(polygons, dense);
    return polygon_checked(polygons, result);
}

GEOSGeometry *polygon_difference(struct polygons *polygons, const GEOSGeometry *area,
                                 const GEOSGeometry *removed)
{
    return polygon_checked(polygons, area == NULL || removed == NULL
                                         ? NULL
                                         : GEOSDifference_r(polygons->geos, area, removed));
}

size_t polygon_part_count(const struct polygons *polygons, const GEOSGeometry *area)
{
    if (area == NULL || GEOSisEmpty_r(polygons->geos, area) != 0) {
        return 0;
    }
    const int count = GEOSGetNumGeometries_r(polygons->geos, area);
    return count > 0 ? (size_t)count : 0;
}

const GEOSGeometry *polygon_part(const struct polygons *polygons, const GEOSGeometry *area,
                                 size_t index)
{
    return GEOSGetGeometryN_r(polygons->geos, area, (int)index);
}

static void add_ring(struct polygons *polygons, const GEOSGeometry *ring, bool anticlockwise,
                     struct paths *rings)
{
    const GEOSCoordSequence *points =
        ring == NULL ? NULL : GEOSGeom_getCoordSeq_r(polygons->geos, ring);
    unsigned count = 0;
    char is_anticlockwise = 0;
    if (points == NULL || !GEOSCoordSeq_getSize_r(polygons->geos, points, &count) ||
        !GEOSCoordSeq_isCCW_r(polygons->geos, points, &is_anticlockwise)) {
        polygons->failed = true;
        return;
    }
    for (unsigned step = 0; step < count; step++) {
        const unsigned index = (is_anticlockwise != 0) == anticlockwise ? step : count - 1 - step;
        struct point point = {0, 0};
        GEOSCoordSeq_getXY_r(polygons->geos, points, index, &point.x, &point.y);
        (step == 0 ? paths_move_to : paths_line_to)(rings, point);
    }
}

void polygon_add_rings(struct polygons *polygons, const GEOSGeometry *area, struct paths *rings)
{
    const size_t count = polygon_part_count(polygons, area);
    for (size_t index = 0; index < count; index++) {
        const GEOSGeometry *part = polygon_part(polygons, area, index);
        add_ring(polygons, GEOSGetExteriorRing_r(polygons->geos, part), true, rings);
        const int hole_count = GEOSGetNumInteriorRings_r(polygons->geos, part);
        for (int hole = 0; hole < hole_count; hole++) {
            add_ring(polygons, GEOSGetInteriorRingN_r(polygons->geos, part, hole), false, rings);
        }
    }
    polygons->failed = polygons->failed || rings->failed;
}

double polygon_area(const struct polygons *polygons, const GEOSGeometry *area)
{
    double area_mm2 = 0;
    GEOSArea_r(polygons->geos, area, &area_mm2);
    return area_mm2;
}

struct point polygon_inner_point(struct polygons *polygons, const GEOSGeometry *area)
{
    struct point inner = {0, 0};
    GEOSGeometry *point = polygon_checked(polygons, GEOSPointOnSurface_r(polygons->geos, area));
    if (point != NULL) {
        GEOSGeomGetX_r(polygons->geos, point, &inner.x);
        GEOSGeomGetY_r(polygons->geos, point, &inner.y);
    }
    polygon_free(polygons, point);
    return inner;
}
