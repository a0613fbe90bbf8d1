/* A pocket is cleared by rings, from its middle out to its walls, so that after the first ring the
 * tool takes no more than the stepover. The same route serves every depth. */
#include "toolpath/cut/pocket.h"

#include "toolpath/area/ring.h"
#include "toolpath/cut/track.h"
#include "toolpath/cut/walls.h"

/* Shares of the tool's radius. A helix wider than the radius would leave a core standing. */
#define WIDEST_HELIX 0.75
#define NARROWEST_HELIX 0.2
/* What a ring is trusted to clear on each side, given that inner rings are offset roughly. */
#define SURE_REACH 0.95
/* Up to this many diameters, cutting across is quicker than lifting and going down again. */
#define LONGEST_LINK 8
#define MOST_RINGS_DEEP 4000

/* A stroke of the route: rings that are joined without lifting. */
struct chain {
    size_t first_ring_nodes;
    double wall_distance_mm; /* of its start, as far as that matters to a helix */
};

/* Of one connected part of the room. */
struct pocket {
    struct cutting *cutting;
    const struct waste *waste;
    struct paths edges;
    struct ring_index edge_index;
    struct region *inside;
    struct paths route;
    ARRAY(struct chain) chains;
    struct paths scratch;
};

static struct point route_end(const struct pocket *pocket)
{
    return pocket->route.nodes.count > 0 ? ARRAY_LAST(&pocket->route.nodes).at
                                         : cutting_position(pocket->cutting);
}

static bool can_link(struct pocket *pocket, struct point to)
{
    const struct node link[] = {{route_end(pocket), 0}, {to, 0}};
    if (pocket->route.strokes.count == 0 ||
        point_distance(link[0].at, to) > LONGEST_LINK * pocket->cutting->cut->tool_mm) {
        return false;
    }
    paths_truncate(&pocket->scratch, 0);
    region_cut(pocket->inside, (struct path){link, 2}, REGION_OUTSIDE, &pocket->scratch);
    return pocket->scratch.strokes.count == 0 && !pocket->scratch.failed;
}

static void route_ring(struct pocket *pocket, const struct paths *rings, struct ring_place place)
{
    if (can_link(pocket, place.at)) {
        ring_go_round(rings, place, &pocket->route);
        return;
    }
    paths_move_to(&pocket->route, place.at);
    ring_go_round(rings, place, &pocket->route);
    if (!cutting_require(pocket->cutting, !pocket->route.failed)) {
        return;
    }
    struct chain chain = {ARRAY_LAST(&pocket->route.strokes).node_count,
                          pocket->cutting->cut->tool_mm};
    struct ring_place wall;
    if (ring_index_nearest(&pocket->edge_index, place.at, chain.wall_distance_mm, NULL, &wall)) {
        chain.wall_distance_mm = point_distance(wall.at, place.at);
    }
    cutting_require(pocket->cutting, ARRAY_PUSH(&pocket->chains, chain));
}

/* Adds the edges of an area to the route, always the nearest next. */
static void route_edges(struct pocket *pocket, const GEOSGeometry *area)
{
    struct cutting *cutting = pocket->cutting;
    struct paths rings = {0};
    struct ring_index index = {0};
    waste_add_rings(cutting, pocket->waste, area, &rings);
    bool *is_routed = calloc(rings.strokes.count + 1, sizeof *is_routed);
    if (is_routed == NULL || !ring_index_build(&index, &rings)) {
        cutting_require(cutting, false);
    } else {
        double reach_mm = cutting->cut->tool_mm;
        for (size_t left = rings.strokes.count; left > 0 && cutting_is_sound(cutting);) {
            struct ring_place place;
            if (ring_index_nearest(&index, route_end(pocket), reach_mm, is_routed, &place)) {
                is_routed[place.ring] = true;
                route_ring(pocket, &rings, place);
                reach_mm = cutting->cut->tool_mm;
                left--;
            } else {
                reach_mm *= 2;
            }
        }
    }
    free(is_routed);
    ring_index_free(&index);
    paths_free(&rings);
}

/* Rings over a radius apart leave scraps in corners and along the middle. Each is narrower than
 * the tool, so going round it clears it. */
static void route_scraps(struct pocket *pocket, const GEOSGeometry *area, const GEOSGeometry *inner)
{
    struct polygons *polygons = &pocket->cutting->polygons;
    const double reach_mm = SURE_REACH * pocket->cutting->cut->tool_mm / 2;
    if (pocket->cutting->cut->stepover_mm <= reach_mm) {
        return;
    }
    GEOSGeometry *core = polygon_offset_roughly(polygons, area, -reach_mm);
    GEOSGeometry *cleared = polygon_offset_roughly(polygons, inner, reach_mm);
    GEOSGeometry *scraps = polygon_difference(polygons, core, cleared);
    route_edges(pocket, scraps);
    polygon_free(polygons, core);
    polygon_free(polygons, cleared);
    polygon_free(polygons, scraps);
}

typedef void part_handler(struct pocket *pocket, const GEOSGeometry *part);

/* Handles each connected part of an area, always the nearest next. */
static void visit_parts(struct pocket *pocket, const GEOSGeometry *area, part_handler *handle)
{
    struct polygons *polygons = &pocket->cutting->polygons;
    const size_t count = polygon_part_count(polygons, area);
    struct point *spots = calloc(count + 1, sizeof *spots);
    if (spots == NULL) {
        cutting_require(pocket->cutting, false);
        return;
    }
    for (size_t index = 0; index < count && count > 1; index++) {
        spots[index] = polygon_inner_point(polygons, polygon_part(polygons, area, index));
    }
    for (size_t done = 0; done < count && cutting_is_sound(pocket->cutting); done++) {
        const struct point from = route_end(pocket);
        size_t next = 0;
        for (size_t index = 1; index < count; index++) {
            if (point_distance_squared(spots[index], from) <
                point_distance_squared(spots[next], from)) {
                next = index;
            }
        }
        spots[next].x = HUGE_VAL;
        handle(pocket, polygon_part(polygons, area, next));
    }
    free(spots);
}

static void route_part(struct pocket *pocket, const GEOSGeometry *part)
{
    struct polygons *polygons = &pocket->cutting->polygons;
    GEOSGeometry *inner =
        polygon_offset_roughly(polygons, part, -pocket->cutting->cut->stepover_mm);
    visit_parts(pocket, inner, route_part);
    route_scraps(pocket, part, inner);
    polygon_free(polygons, inner);
    route_edges(pocket, part);
}

/* A circle about the chain's start, as wide as the walls allow; none if they are too near. */
static void add_helix_circle(struct pocket *pocket, size_t index, struct paths *circle)
{
    struct cutting *cutting = pocket->cutting;
    const double tool_radius_mm = cutting->cut->tool_mm / 2;
    const double radius_mm =
        lesser(WIDEST_HELIX * tool_radius_mm, pocket->chains.items[index].wall_distance_mm);
    if (cutting->cut->entry != ENTRY_HELIX || radius_mm < NARROWEST_HELIX * tool_radius_mm) {
        return;
    }
    struct arc arc = arc_ellipse(path_start(paths_get(&pocket->route, index)),
                                 (struct point){radius_mm, radius_mm}, 0);
    arc.sweep_degrees *= cutting->cut->direction == DIRECTION_CLIMB ? 1 : -1;
    paths_truncate(&pocket->scratch, 0);
    paths_add_arc(&pocket->scratch, &arc);
    if (cutting_require(cutting, !pocket->scratch.failed)) {
        polygon_flatten(&cutting->polygons, paths_get(&pocket->scratch, 0), circle);
    }
}

/* The middle ring may be little more than a point. The chain, which starts there too, is longer. */
static void ramp_down(struct cutting *cutting, struct path way_down, struct path chain,
                      double above_z_mm, double z_mm)
{
    struct track track;
    bool is_open = track_open(cutting, way_down, &track);
    if (is_open && way_down.nodes == chain.nodes &&
        track_is_too_short(cutting, &track, above_z_mm - z_mm)) {
        track_close(&track);
        is_open = track_open(cutting, chain, &track);
    }
    if (is_open) {
        track_ramp_to_start(cutting, &track, above_z_mm, z_mm);
    }
    track_close(&track);
}

static void cut_chain(struct pocket *pocket, size_t index, double above_z_mm, double z_mm)
{
    struct cutting *cutting = pocket->cutting;
    const struct path chain = paths_get(&pocket->route, index);
    struct paths circle = {0};
    add_helix_circle(pocket, index, &circle);
    const struct path way_down =
        cutting_require(cutting, !circle.failed) && circle.strokes.count > 0
            ? paths_get(&circle, 0)
            : (struct path){chain.nodes, pocket->chains.items[index].first_ring_nodes};
    cutting_enter(cutting, above_z_mm);
    if (cutting->cut->entry != ENTRY_PLUNGE) {
        ramp_down(cutting, way_down, chain, above_z_mm, z_mm);
    }
    paths_move_to(&cutting->result.paths, path_start(way_down));
    for (size_t node = 0; node < chain.count; node++) {
        paths_line_to(&cutting->result.paths, chain.nodes[node].at);
    }
    cutting_set_heights(cutting, z_mm, z_mm, false);
    paths_free(&circle);
}

/* One pocket is cut to its full depth before the next. */
static void clear_part(struct pocket *outer, const GEOSGeometry *part)
{
    struct cutting *cutting = outer->cutting;
    struct pocket pocket = {.cutting = cutting, .waste = outer->waste, .inside = region_create()};
    polygon_add_rings(&cutting->polygons, part, &pocket.edges);
    if (cutting_require(cutting, pocket.inside != NULL &&
                                     region_add(pocket.inside, &pocket.edges, 0,
                                                pocket.edges.strokes.count, FILL_EVEN_ODD) &&
                                     ring_index_build(&pocket.edge_index, &pocket.edges))) {
        route_part(&pocket, part);
    }
    cutting_require(cutting, !pocket.route.failed);
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    for (uint32_t pass = 1; pass <= count; pass++) {
        for (size_t index = 0; index < pocket.chains.count && cutting_is_sound(cutting); index++) {
            cut_chain(&pocket, index, cutting_pass_z(cutting, pass - 1, count),
                      cutting_pass_z(cutting, pass, count));
        }
    }
    paths_free(&pocket.edges);
    ring_index_free(&pocket.edge_index);
    region_free(pocket.inside);
    paths_free(&pocket.route);
    ARRAY_FREE(&pocket.chains);
    paths_free(&pocket.scratch);
}

static bool check_ring_count(struct cutting *cutting)
{
    const struct point size = box_size(paths_bounds(&cutting->contours));
    if (lesser(size.x, size.y) / 2 > MOST_RINGS_DEEP * cutting->cut->stepover_mm) {
        return FAIL(
            cutting->diagnostics,
            "layer \"%.60s\": a stepover of %g mm is over the limit of %d rings in a pocket",
            cutting->layer->name, cutting->cut->stepover_mm, MOST_RINGS_DEEP);
    }
    return true;
}

bool pocket_clear(struct cutting *cutting, const struct waste *waste)
{
    if (!check_ring_count(cutting)) {
        return false;
    }
    struct pocket all = {.cutting = cutting, .waste = waste};
    visit_parts(&all, waste->rough != NULL ? waste->rough : waste->room, clear_part);
    if (waste->rough != NULL) {
        walls_cut(cutting, waste, true);
    }
    return true;
}

bool cut_pocket(struct cutting *cutting)
{
    struct waste waste;
    const bool is_found = waste_find(cutting, SIDE_INSIDE, &waste) && pocket_clear(cutting, &waste);
    waste_free(cutting, &waste);
    return is_found;
}
