#include "toolpath/carve/vcarve.h"

#include "toolpath/carve/parts.h"
#include "toolpath/carve/passes.h"
#include "toolpath/carve/shape.h"
#include "toolpath/cut/pocket.h"

enum {
    MOST_FLOOR_RINGS = 1000
};

/* No place is further from a ring than they are apart, and most are within half of that. */
static double ring_spacing(const struct cut_settings *cut)
{
    return cut->ridge_mm * cut_flank_spread(cut);
}

/* What neither the floor's cutter nor the V bit on its way along the walls takes. */
static GEOSGeometry *floor_left(struct cutting *cutting, const GEOSGeometry *part)
{
    struct polygons *polygons = &cutting->polygons;
    const struct cut_settings *cut = cutting->cut;
    GEOSGeometry *floor = shape_inset(cutting, part, shape_floor_radius(cut) + ring_spacing(cut));
    if (cut->floor.tool_mm == 0) {
        return floor;
    }
    GEOSGeometry *room = shape_floor_room(cutting, part);
    GEOSGeometry *swept = polygon_offset_roughly(polygons, room, cut->floor.tool_mm / 2);
    GEOSGeometry *left = polygon_difference(polygons, floor, swept);
    polygon_free(polygons, floor);
    polygon_free(polygons, room);
    polygon_free(polygons, swept);
    return left;
}

static bool add_floor(struct cutting *cutting, const GEOSGeometry *part, struct medial *medial,
                      struct groove *groove)
{
    struct polygons *polygons = &cutting->polygons;
    const struct cut_settings *cut = cutting->cut;
    const double spacing_mm = ring_spacing(cut);
    GEOSGeometry *area = floor_left(cutting, part);
    GEOSGeometry *core = polygon_offset_roughly(polygons, area, -MOST_FLOOR_RINGS * spacing_mm);
    const bool is_within_limit = polygon_part_count(polygons, core) == 0;
    struct paths rings = {0};
    while (is_within_limit && polygon_part_count(polygons, area) > 0 &&
           rings.nodes.count < MOST_TOOLPATH_NODES) {
        struct paths edges = {0};
        polygon_add_rings(polygons, area, &edges);
        for (size_t index = 0; index < edges.strokes.count; index++) {
            paths_add_path(&rings, paths_get(&edges, index),
                           cut->direction == DIRECTION_CONVENTIONAL);
        }
        paths_free(&edges);
        GEOSGeometry *outer = area;
        area = polygon_offset_roughly(polygons, outer, -spacing_mm);
        polygon_free(polygons, outer);
    }
    if (cutting_require(cutting, !rings.failed)) {
        groove_add_rings(cutting, medial, &rings, groove);
    }
    paths_free(&rings);
    polygon_free(polygons, area);
    polygon_free(polygons, core);
    return is_within_limit ||
           FAIL(cutting->diagnostics,
                "layer \"%.60s\": the V bit would need over %d rings to clear the floor; give it a "
                "\"floor\" cutter, or a higher \"ridge\"",
                cutting->layer->name, MOST_FLOOR_RINGS);
}

static bool carve_part(struct cutting *cutting, const GEOSGeometry *part, void *floors)
{
    const double floor_radius_mm = shape_floor_radius(cutting->cut);
    struct medial medial;
    struct groove groove = {0};
    bool is_found = medial_find(cutting, part, floor_radius_mm, &medial);
    if (is_found) {
        groove_follow_axis(cutting, &medial, &groove);
    }
    size_t deepest = 0;
    while (deepest < groove.count && groove.items[deepest].disc.radius < floor_radius_mm) {
        deepest++;
    }
    if (deepest < groove.count) {
        spots_add(floors, cutting, groove.items[deepest].disc.center);
        is_found = add_floor(cutting, part, &medial, &groove);
    }
    if (is_found) {
        passes_cut(cutting, &groove);
    }
    ARRAY_FREE(&groove);
    medial_free(&medial);
    return is_found;
}

bool cut_vcarve(struct cutting *cutting)
{
    const struct cut_settings *cut = cutting->cut;
    struct spots floors = {0};
    GEOSGeometry *area = shape_area(cutting);
    const bool is_cut = area != NULL && parts_cut(cutting, area, carve_part, &floors);
    polygon_free(&cutting->polygons, area);
    if (is_cut && cut->floor.tool_mm == 0 &&
        shape_floor_radius(cut) > cut->tool_mm / 2 - cutting->polygons.tolerance_mm) {
        spots_warn(&floors, cutting, "the shape is wider than the V bit",
                   ", and gets a flat floor; \"depth\" and \"floor\" choose how");
    }
    return is_cut && (cutting->result.paths.strokes.count > 0 || !cutting_is_sound(cutting) ||
                      FAIL(cutting->diagnostics, "layer \"%.60s\": nothing is wide enough to carve",
                           cutting->layer->name));
}

bool cut_vcarve_floor(struct cutting *cutting)
{
    GEOSGeometry *area = shape_area(cutting);
    if (area == NULL) {
        return false;
    }
    struct waste waste = {.parts = box_widen(paths_bounds(&cutting->contours), POLYGON_REACH_MM),
                          .room = shape_floor_room(cutting, area)};
    if (waste.room != NULL && polygon_part_count(&cutting->polygons, waste.room) == 0) {
        warn_at(cutting->diagnostics, cut_place(cutting->plan, cutting->layer),
                "layer \"%.60s\": the %g mm cutter fits nowhere on the floor, and is not used",
                cutting->layer->name, cutting->cut->tool_mm);
    }
    const bool is_cut = pocket_clear(cutting, &waste);
    waste_free(cutting, &waste);
    polygon_free(&cutting->polygons, area);
    return is_cut;
}
