#include "toolpath/clear/rest_pieces.h"

#include "toolpath/area/ring.h"

/* In the polygons' tolerance: a skin that is only the error of the offsets, and how far the ends of
 * a piece go on into cleared space, so that the tool touches nothing as it goes down there. */
#define SKIN 1
#define LEAD 8
/* In radii. Rings that are further apart would leave scraps between them. */
#define WIDEST_STEPOVER 0.95

struct search {
    struct cutting *cutting;
    const struct waste *waste;
    struct rest_pieces *pieces;
    double play_mm;            /* of the small tool within the large one */
    struct ring_index centers; /* the edges of where the large one's centre has been */
};

static struct region *region_of(struct cutting *cutting, const GEOSGeometry *area)
{
    struct paths edges = {0};
    struct region *region = region_create();
    polygon_add_rings(&cutting->polygons, area, &edges);
    cutting_require(cutting, region != NULL &&
                                 region_add(region, &edges, 0, edges.strokes.count, FILL_EVEN_ODD));
    paths_free(&edges);
    return region;
}

static struct point lead_from(const struct search *search, struct point end)
{
    const double lead_mm = LEAD * search->cutting->polygons.tolerance_mm;
    struct ring_place center = {.at = end};
    (void)ring_index_nearest(&search->centers, end, search->play_mm + lead_mm, NULL, &center);
    return point_between(end, center.at,
                         lead_mm / greater(point_distance(end, center.at), lead_mm));
}

static void add_ring(const struct search *search, const GEOSGeometry *area)
{
    struct cutting *cutting = search->cutting;
    struct paths *paths = &search->pieces->paths;
    struct paths edges = {0};
    struct paths parts = {0};
    waste_add_rings(cutting, search->waste, area, &edges);
    for (size_t index = 0; index < edges.strokes.count && cutting_is_sound(cutting); index++) {
        region_cut(search->pieces->cleared, paths_get(&edges, index), REGION_OUTSIDE, &parts);
    }
    for (size_t index = 0; index < parts.strokes.count; index++) {
        const struct path part = paths_get(&parts, index);
        if (path_is_closed(part)) {
            paths_add_path(paths, part, false);
        } else if (part.count > 1) {
            paths_move_to(paths, lead_from(search, path_start(part)));
            paths_line_to(paths, path_start(part));
            paths_path_to(paths, part);
            paths_line_to(paths, lead_from(search, path_end(part)));
        }
    }
    cutting_require(cutting, !parts.failed && !paths->failed);
    paths_free(&edges);
    paths_free(&parts);
}

/* Nothing is left that is further from a wall than the larger tool's centre had to stay. */
static void add_rings(const struct search *search)
{
    struct polygons *polygons = &search->cutting->polygons;
    const struct cut_settings *cut = search->cutting->cut;
    const double stepover_mm = lesser(cut->stepover_mm, WIDEST_STEPOVER * cut->tool_mm / 2);
    const double beyond_mm = cut->rest.standoff_mm - cut_standoff(cut) - cut->tool_mm / 2;
    uint32_t *ring = &search->pieces->paths.shape;
    const GEOSGeometry *area = search->waste->room;
    GEOSGeometry *inner = NULL;
    for (; polygon_part_count(polygons, area) > 0 && cutting_is_sound(search->cutting); ++*ring) {
        add_ring(search, area);
        GEOSGeometry *outer = inner;
        area = inner = *ring * stepover_mm < beyond_mm
                           ? polygon_offset_roughly(polygons, area, -stepover_mm)
                           : NULL;
        polygon_free(polygons, outer);
    }
    polygon_free(polygons, inner);
}

void rest_pieces_find(struct cutting *cutting, const struct waste *waste,
                      struct rest_pieces *pieces)
{
    struct polygons *polygons = &cutting->polygons;
    const struct cut_settings *cut = cutting->cut;
    struct search search = {.cutting = cutting,
                            .waste = waste,
                            .pieces = pieces,
                            .play_mm = (cut->rest.tool_mm - cut->tool_mm) / 2};
    GEOSGeometry *centers =
        polygon_offset(polygons, waste->room, cut_standoff(cut) - cut->rest.standoff_mm);
    GEOSGeometry *cleared =
        polygon_offset(polygons, centers, search.play_mm + SKIN * polygons->tolerance_mm);
    struct paths edges = {0};
    polygon_add_rings(polygons, centers, &edges);
    pieces->room = region_of(cutting, waste->room);
    pieces->cleared = region_of(cutting, cleared);
    if (cutting_is_sound(cutting) &&
        cutting_require(cutting, ring_index_build(&search.centers, &edges))) {
        add_rings(&search);
    }
    ring_index_free(&search.centers);
    paths_free(&edges);
    polygon_free(polygons, centers);
    polygon_free(polygons, cleared);
}

void rest_pieces_free(struct rest_pieces *pieces)
{
    paths_free(&pieces->paths);
    region_free(pieces->room);
    region_free(pieces->cleared);
}
