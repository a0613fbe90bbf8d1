#include "toolpath/cut/waste.h"

#include <stdio.h>

#include "toolpath/area/ring.h"
#include "toolpath/cut/nest.h"

/* The tool is taken to be this share of the tolerance thinner, so that a slot of exactly its width
 * leaves a sliver of room. */
#define FIT_SHARE 0.2
/* In diameters. The room's own frame then lies over one and a half from the parts. */
#define FRAME_DISTANCE 3
/* A round tool leaves 0.21 of this area in a square corner, which is no news. */
#define NOTABLE_AREA_RADII 0.6
/* How much is allowed for the errors of offsetting there and back, in tolerances. */
#define SWEEP_MARGIN 3
/* How often each side of a contour is checked for being a wall still. */
#define OVERLAP_CHECK_MM 0.5
#define MOST_OVERLAP_CHECKS 1000

static bool check_closed(struct cutting *cutting)
{
    struct spots open = {0};
    struct spots dots = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        if (contour.count == 1) {
            spots_add(&dots, cutting, path_start(contour));
        } else if (!path_is_closed(contour)) {
            spots_add(&open, cutting, path_start(contour));
            spots_add(&open, cutting, path_end(contour));
        }
    }
    /* Without its outline a part's holes would be taken for parts, and cut on the wrong side. */
    if (open.count > 0 && !cutting->cut->skip_open) {
        return FAIL(
            cutting->diagnostics,
            "layer \"%.60s\": an open contour has no inside or outside; there are loose "
            "ends at %s; close them, raise \"join\" (now %g mm), or set \"skip_open: true\"",
            cutting->layer->name, open.text, cutting->plan->join_mm);
    }
    spots_warn(&open, cutting, "open contours are skipped, with loose ends", "");
    spots_warn(&dots, cutting, "points are skipped", "; the operation drill would cut them");
    return true;
}

/* The area in the closed contours of one depth. Those that overlap are united. */
static GEOSGeometry *area_at_depth(struct cutting *cutting, const uint32_t *depths, uint32_t depth)
{
    struct paths level = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        if (depths[index] == depth && path_is_closed(contour)) {
            paths_add_path(&level, contour, contour_area(contour) < 0);
        }
    }
    cutting_require(cutting, !level.failed);
    GEOSGeometry *area =
        polygon_from_strokes(&cutting->polygons, &level, 0, level.strokes.count, FILL_NONZERO);
    paths_free(&level);
    return area;
}

/* Frees both. */
static GEOSGeometry *subtract(struct polygons *polygons, GEOSGeometry *area, GEOSGeometry *removed)
{
    GEOSGeometry *rest = polygon_difference(polygons, area, removed);
    polygon_free(polygons, area);
    polygon_free(polygons, removed);
    return rest;
}

/* From the innermost outwards, each depth loses what the one within it has kept. */
static GEOSGeometry *enclosed_area(struct cutting *cutting)
{
    uint32_t *depths = nest_depths(cutting, &cutting->contours);
    if (depths == NULL) {
        return polygon_checked(&cutting->polygons, NULL);
    }
    uint32_t depth = 0;
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        depth = depths[index] > depth ? depths[index] : depth;
    }
    GEOSGeometry *area = area_at_depth(cutting, depths, depth);
    while (depth-- > 0) {
        area = subtract(&cutting->polygons, area_at_depth(cutting, depths, depth), area);
    }
    free(depths);
    return area;
}

static GEOSGeometry *frame_area(struct cutting *cutting, struct box parts)
{
    const double distance_mm =
        FRAME_DISTANCE * greater(cutting->cut->tool_mm, 2 * cut_standoff(cutting->cut)) +
        2 * SWEEP_MARGIN * cutting->polygons.tolerance_mm;
    const struct box frame = box_widen(parts, distance_mm);
    return polygon_checked(&cutting->polygons,
                           GEOSGeom_createRectangle_r(cutting->polygons.geos, frame.min.x,
                                                      frame.min.y, frame.max.x, frame.max.y));
}

/* More than the corner that any round tool leaves, or cut off from the rest altogether. */
static bool is_notable(struct cutting *cutting, const GEOSGeometry *left,
                       const GEOSPreparedGeometry *swept, struct box *bounds)
{
    struct polygons *polygons = &cutting->polygons;
    const double radius_mm = cut_standoff(cutting->cut);
    struct paths rings = {0};
    polygon_add_rings(polygons, left, &rings);
    *bounds = paths_bounds(&rings);
    paths_free(&rings);
    double gap_mm = 0;
    return polygon_area(polygons, left) > NOTABLE_AREA_RADII * radius_mm * radius_mm ||
           point_length(box_size(*bounds)) > 2 * radius_mm ||
           (GEOSPreparedDistance_r(polygons->geos, swept, left, &gap_mm) == 1 &&
            gap_mm > polygons->tolerance_mm);
}

static void find_unreached(struct cutting *cutting, const GEOSGeometry *area,
                           const struct waste *waste, struct spots *spots)
{
    struct polygons *polygons = &cutting->polygons;
    const double reach_mm = cut_standoff(cutting->cut) + SWEEP_MARGIN * polygons->tolerance_mm;
    GEOSGeometry *swept = polygon_offset_roughly(polygons, waste->room, reach_mm);
    GEOSGeometry *left = polygon_difference(polygons, area, swept);
    const GEOSPreparedGeometry *prepared =
        left == NULL ? NULL : GEOSPrepare_r(polygons->geos, swept);
    const size_t count =
        cutting_require(cutting, prepared != NULL) ? polygon_part_count(polygons, left) : 0;
    for (size_t index = 0; index < count; index++) {
        const GEOSGeometry *part = polygon_part(polygons, left, index);
        struct box bounds;
        if (is_notable(cutting, part, prepared, &bounds) && box_overlaps(bounds, waste->parts)) {
            spots_add(spots, cutting, polygon_inner_point(polygons, part));
        }
    }
    if (prepared != NULL) {
        GEOSPreparedGeom_destroy_r(polygons->geos, prepared);
    }
    polygon_free(polygons, swept);
    polygon_free(polygons, left);
}

static bool find_lost_point(const struct cutting *cutting, const struct ring_index *walls,
                            struct path contour, struct point *lost)
{
    for (size_t node = 1; node < contour.count; node++) {
        const struct point from = contour.nodes[node - 1].at;
        const struct point to = contour.nodes[node].at;
        const int count =
            (int)clamp(ceil(point_distance(from, to) / OVERLAP_CHECK_MM), 1, MOST_OVERLAP_CHECKS);
        for (int check = 0; check < count; check++) {
            struct ring_place wall;
            *lost = point_between(from, to, (double)check / count);
            if (!ring_index_nearest(walls, *lost, cutting->polygons.tolerance_mm, NULL, &wall)) {
                return true;
            }
        }
    }
    return false;
}

/* Contours that cross or share an edge lose a part of their line, which may or may not be what the
 * user meant. */
static void warn_of_overlaps(struct cutting *cutting, const struct ring_index *walls)
{
    struct spots spots = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        struct point lost;
        if (path_is_closed(contour) && find_lost_point(cutting, walls, contour, &lost)) {
            spots_add(&spots, cutting, lost);
        }
    }
    spots_warn(&spots, cutting, "contours overlap", ", and are cut as one shape");
}

/* Offsetting is known to leave a false island now and then, and that would ruin the part. */
static bool check_clearance(struct cutting *cutting, const GEOSGeometry *area,
                            const GEOSGeometry *room)
{
    struct paths walls = {0};
    struct paths rings = {0};
    struct ring_index index = {0};
    polygon_add_rings(&cutting->polygons, area, &walls);
    polygon_add_rings(&cutting->polygons, room, &rings);
    const double least_mm = cut_standoff(cutting->cut) - cutting->polygons.tolerance_mm;
    struct spots spots = {0};
    if (cutting_require(cutting, ring_index_build(&index, &walls))) {
        warn_of_overlaps(cutting, &index);
        for (size_t node = 0; node < rings.nodes.count && spots.count == 0; node++) {
            struct ring_place wall;
            if (ring_index_nearest(&index, rings.nodes.items[node].at, least_mm, NULL, &wall)) {
                spots_add(&spots, cutting, wall.at);
            }
        }
    }
    ring_index_free(&index);
    paths_free(&walls);
    paths_free(&rings);
    return spots.count == 0 ||
           FAIL(cutting->diagnostics,
                "layer \"%.60s\": no safe offset was found near %s; try another \"tolerance\"",
                cutting->layer->name, spots.text);
}

static bool check_reach(struct cutting *cutting, const GEOSGeometry *area,
                        const struct waste *waste)
{
    struct spots spots = {0};
    char problem[80];
    (void)snprintf(problem, sizeof problem, "a feature is too small for the %g mm tool",
                   cutting->cut->tool_mm);
    if (polygon_part_count(&cutting->polygons, waste->room) == 0) {
        spots_add(&spots, cutting, polygon_inner_point(&cutting->polygons, area));
        return FAIL(cutting->diagnostics,
                    "layer \"%.60s\": %s at %s, and nothing else is to be cut",
                    cutting->layer->name, problem, spots.text);
    }
    find_unreached(cutting, area, waste, &spots);
    spots_warn(&spots, cutting, problem, ", and stays uncut");
    return true;
}

bool waste_find(struct cutting *cutting, enum cut_side side, struct waste *waste)
{
    struct polygons *polygons = &cutting->polygons;
    *waste = (struct waste){.parts = paths_bounds(&cutting->contours)};
    if (!check_closed(cutting)) {
        return false;
    }
    GEOSGeometry *area = enclosed_area(cutting);
    const bool is_empty = polygon_part_count(polygons, area) == 0;
    if (side == SIDE_OUTSIDE) {
        area = subtract(polygons, frame_area(cutting, waste->parts), area);
    }
    const double radius_mm = cut_standoff(cutting->cut);
    waste->room = polygon_offset(
        polygons, area, -greater(radius_mm - FIT_SHARE * polygons->tolerance_mm, radius_mm / 2));
    if (cutting->cut->finish_mm > 0) {
        waste->rough = polygon_offset(polygons, waste->room, -cutting->cut->finish_mm);
    }
    const bool done =
        polygons_check(polygons, cutting->diagnostics) &&
        (!is_empty || FAIL(cutting->diagnostics, "layer \"%.60s\" has no closed contour to cut",
                           cutting->layer->name)) &&
        check_clearance(cutting, area, waste->room) && check_reach(cutting, area, waste);
    polygon_free(polygons, area);
    return done;
}

GEOSGeometry *waste_enclosed(struct cutting *cutting)
{
    GEOSGeometry *area = check_closed(cutting) ? enclosed_area(cutting) : NULL;
    if (polygons_check(&cutting->polygons, cutting->diagnostics) && area != NULL &&
        polygon_part_count(&cutting->polygons, area) == 0) {
        (void)FAIL(cutting->diagnostics, "layer \"%.60s\" has no closed contour to cut",
                   cutting->layer->name);
        polygon_free(&cutting->polygons, area);
        return NULL;
    }
    return area;
}

void waste_free(const struct cutting *cutting, struct waste *waste)
{
    polygon_free(&cutting->polygons, waste->room);
    polygon_free(&cutting->polygons, waste->rough);
    *waste = (struct waste){0};
}

/* A tool that turns clockwise climbs when the wall is on its right, and so the room on its left. */
void waste_add_rings(struct cutting *cutting, const struct waste *waste, const GEOSGeometry *room,
                     struct paths *rings)
{
    struct paths all = {0};
    polygon_add_rings(&cutting->polygons, room, &all);
    for (size_t index = 0; index < all.strokes.count; index++) {
        const struct path ring = paths_get(&all, index);
        const bool is_frame = contour_area(ring) > 0 &&
                              box_contains(path_bounds(ring),
                                           box_widen(waste->parts, 2 * cut_standoff(cutting->cut)));
        if (!is_frame) {
            paths_add_path(rings, ring, cutting->cut->direction == DIRECTION_CONVENTIONAL);
        }
    }
    cutting_require(cutting, !rings->failed);
    paths_free(&all);
}
