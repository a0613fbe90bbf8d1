#include "toolpath/carve/parts.h"
#include "toolpath/clear/clear.h"
#include "toolpath/clear/peel.h"
#include "toolpath/cut/track.h"
#include "toolpath/cut/waste.h"

/* In the polygons' tolerance. A smaller circle would be fitted as a straight, full-width cut. */
#define LEAST_CIRCLE 2
/* Shares of the tool's radius. A helix wider than the radius would leave a core standing. */
#define WIDEST_HELIX 0.75
#define NARROWEST_HELIX 0.2
/* Laps or legs of a way down: as many as track_ramp_to_start makes, and as a deep pass may take. */
#define MOST_TRACK_LAPS 10
#define MOST_LAPS 400

static const struct discs *loop_of_largest(const struct medial *medial)
{
    const struct discs *largest = medial->loops.items;
    for (size_t index = 1; index < medial->loops.count; index++) {
        const struct discs *loop = &medial->loops.items[index];
        largest = loop->items[0].radius > largest->items[0].radius ? loop : largest;
    }
    return largest;
}

/* A helix about the largest circle's centre, or a ramp that ends there: along the axis in a narrow
 * slot, and else along a radius. Returns the radius that it clears. */
static double find_way_down(struct cutting *cutting, const struct discs *loop, struct disc largest,
                            struct paths *way)
{
    const struct cut_settings *cut = cutting->cut;
    const bool is_narrow = largest.radius < NARROWEST_HELIX * cut->tool_mm / 2;
    if (cut->entry == ENTRY_HELIX && !is_narrow) {
        const double radius_mm = lesser(WIDEST_HELIX * cut->tool_mm / 2, largest.radius);
        struct arc arc = arc_ellipse(largest.center, (struct point){radius_mm, radius_mm}, 0);
        arc.sweep_degrees *= cut->direction == DIRECTION_CLIMB ? 1 : -1;
        struct paths circle = {0};
        paths_add_arc(&circle, &arc);
        if (cutting_require(cutting, !circle.failed)) {
            polygon_flatten(&cutting->polygons, paths_get(&circle, 0), way);
        }
        paths_free(&circle);
        return radius_mm;
    }
    paths_move_to(way, largest.center);
    paths_line_to(way, point_add(largest.center, (struct point){largest.radius, 0}));
    if (is_narrow) {
        paths_line_to(way, largest.center);
        for (size_t index = 1; index + 1 < loop->count; index++) {
            paths_line_to(way, loop->items[index].center);
        }
    }
    return 0;
}

static void go_down(struct cutting *cutting, const struct track *track, double above_z_mm,
                    double z_mm)
{
    const struct point slope = transform_rotation(cutting->cut->ramp_degrees).x_axis;
    const double laps = (above_z_mm - z_mm) * slope.x / slope.y / track->length_mm;
    cutting_enter(cutting, above_z_mm);
    if (cutting->cut->entry == ENTRY_PLUNGE) {
        return;
    }
    const int count = laps > MOST_TRACK_LAPS ? (int)lesser(2 * ceil(laps / 2), MOST_LAPS) : 0;
    const double drop_mm = above_z_mm - z_mm;
    if (count == 0) {
        track_ramp_to_start(cutting, track, above_z_mm, z_mm);
    }
    for (int lap = count; lap > 0; lap--) {
        paths_add_path(&cutting->result.paths, track->path,
                       lap % 2 == 1 && !path_is_closed(track->path));
        cutting_set_heights(cutting, z_mm + drop_mm * lap / count,
                            z_mm + drop_mm * (lap - 1) / count, false);
    }
    if (cutting->cut->entry == ENTRY_HELIX && path_is_closed(track->path)) {
        paths_add_path(&cutting->result.paths, track->path, false);
        cutting_set_heights(cutting, z_mm, z_mm, false);
    }
}

static void follow_route(struct cutting *cutting, const struct peel_route *route, double z_mm)
{
    for (size_t index = 0; index < route->kinds.count && cutting_is_sound(cutting); index++) {
        if (route->kinds.items[index] == LEG_HOP) {
            cutting_enter(cutting, 0);
        }
        paths_add_path(&cutting->result.paths, paths_get(&route->legs, index), false);
        if (route->kinds.items[index] == LEG_CUT) {
            cutting_set_heights(cutting, z_mm, z_mm, false);
        } else {
            cutting_set_return(cutting, z_mm, z_mm);
        }
    }
}

static void cut_passes(struct cutting *cutting, struct path way_down,
                       const struct peel_route *route)
{
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    struct track track;
    const bool is_open = track_open(cutting, way_down, &track);
    for (uint32_t pass = 1; is_open && pass <= count && cutting_is_sound(cutting); pass++) {
        const double z_mm = cutting_pass_z(cutting, pass, count);
        go_down(cutting, &track, cutting_pass_z(cutting, pass - 1, count), z_mm);
        follow_route(cutting, route, z_mm);
    }
    track_close(&track);
}

/* `core` is where the centres of the smallest circles may be. */
static bool clear_part(struct cutting *cutting, const GEOSGeometry *core, void *waste)
{
    struct medial medial;
    struct paths walls = {0};
    struct paths way_down = {0};
    struct peel_route route = {0};
    struct peel_room room = {.medial = &medial,
                             .least_radius_mm = LEAST_CIRCLE * cutting->polygons.tolerance_mm,
                             .walls = &walls};
    bool is_done = medial_find(cutting, core, HUGE_VAL, &medial);
    if (is_done && medial.loops.count > 0) {
        GEOSGeometry *reached = polygon_offset(&cutting->polygons, core, room.least_radius_mm);
        waste_add_rings(cutting, waste, reached, &walls);
        polygon_free(&cutting->polygons, reached);
        const struct discs *loop = loop_of_largest(&medial);
        room.largest =
            (struct disc){loop->items[0].center, loop->items[0].radius + room.least_radius_mm};
        room.opened_mm = find_way_down(cutting, loop, room.largest, &way_down);
        is_done = cutting_require(cutting, !way_down.failed) && way_down.strokes.count > 0 &&
                  peel_find_route(cutting, &room, &route);
        if (is_done) {
            cut_passes(cutting, paths_get(&way_down, 0), &route);
        }
    }
    medial_free(&medial);
    paths_free(&walls);
    paths_free(&way_down);
    peel_route_free(&route);
    return is_done;
}

/* Where the tool only just fits, it could not but cut with all of its width. */
static bool check_tight_places(struct cutting *cutting, const GEOSGeometry *room,
                               const GEOSGeometry *core)
{
    struct polygons *polygons = &cutting->polygons;
    GEOSGeometry *near = polygon_offset_roughly(
        polygons, core, cutting->cut->tool_mm / 4 + LEAST_CIRCLE * polygons->tolerance_mm);
    GEOSGeometry *tight = polygon_difference(polygons, room, near);
    struct spots spots = {0};
    for (size_t index = 0; index < polygon_part_count(polygons, tight); index++) {
        spots_add(&spots, cutting,
                  polygon_inner_point(polygons, polygon_part(polygons, tight, index)));
    }
    polygon_free(polygons, near);
    polygon_free(polygons, tight);
    if (core != NULL && polygon_part_count(polygons, core) == 0) {
        return FAIL(cutting->diagnostics,
                    "layer \"%.60s\": the tool has no room to circle at %s; adaptive clearing "
                    "needs a smaller one",
                    cutting->layer->name, spots.text);
    }
    spots_warn(&spots, cutting, "the tool has no room to circle", ", which stays uncut");
    return true;
}

bool cut_adaptive(struct cutting *cutting)
{
    struct polygons *polygons = &cutting->polygons;
    struct waste waste;
    bool is_done = waste_find(cutting, SIDE_INSIDE, &waste);
    if (is_done) {
        GEOSGeometry *core =
            polygon_offset(polygons, waste.room, -LEAST_CIRCLE * polygons->tolerance_mm);
        is_done = check_tight_places(cutting, waste.room, core) &&
                  parts_cut(cutting, core, clear_part, &waste);
        polygon_free(polygons, core);
    }
    waste_free(cutting, &waste);
    return is_done;
}
