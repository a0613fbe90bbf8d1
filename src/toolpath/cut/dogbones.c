#include "toolpath/cut/dogbones.h"

#include "toolpath/area/ring.h"
#include "toolpath/cut/track.h"

/* Sines of half a corner's angle. Beyond 152 degrees the tool leaves next to nothing, and under 38
 * it would cut a trench into both sides. */
#define BLUNTEST_CORNER 0.97
#define SHARPEST_CORNER 0.325
/* In radii: how much of each side gives its direction. A tiny jog in a wall is no corner. */
#define SIDE_LENGTH 0.25
/* Curved sides keep the tool further from a corner than straight ones. */
#define LONGEST_SPUR 1.5
#define CURVED_SIDE_SHARE 0.25
/* In tolerances. */
#define SPUR_HALF_WIDTH 0.05
#define SPUR_OVERLAP 0.1
#define SLACK 2

enum {
    WAY_CHECKS = 24
};

struct dogbones {
    struct cutting *cutting;
    double left_mm; /* on the walls */
    struct paths walls;
    struct ring_index wall_index;
    bool *is_own;       /* of each wall: whether the corner is on it */
    struct paths edges; /* of the room */
    struct ring_index edge_index;
    struct paths spurs;
};

/* The sine of half the angle at `corner`; 1 unless the walls turn left there, round the waste. */
static double half_angle_sine(struct point before, struct point corner, struct point after,
                              struct point *bisector)
{
    const struct point back = point_normalize(point_subtract(before, corner));
    const struct point ahead = point_normalize(point_subtract(after, corner));
    *bisector = point_normalize(point_add(back, ahead));
    return point_cross(ahead, back) > 0 ? point_distance(back, ahead) / 2 : 1;
}

static void add_spur(struct dogbones *dogbones, struct point root, struct point tip)
{
    const double tolerance_mm = dogbones->cutting->polygons.tolerance_mm;
    const struct point along = point_normalize(point_subtract(tip, root));
    const struct box spur = {{-SPUR_OVERLAP * tolerance_mm, -SPUR_HALF_WIDTH * tolerance_mm},
                             {point_distance(root, tip), SPUR_HALF_WIDTH * tolerance_mm}};
    const size_t index = dogbones->spurs.strokes.count;
    paths_add_rectangle(&dogbones->spurs, spur, (struct point){0, 0});
    paths_transform(&dogbones->spurs, index,
                    &(struct transform){along, point_perpendicular(along), root});
}

/* The tool may cut into the corner's own wall until its centre is `side_mm` from it, and into no
 * other. So the way to the corner never leads through a thin part. */
static bool is_way_clear(const struct dogbones *dogbones, struct point root, struct point tip,
                         double side_mm)
{
    const double radius_mm = dogbones->cutting->cut->tool_mm / 2;
    const double left_mm = dogbones->left_mm - SLACK * dogbones->cutting->polygons.tolerance_mm;
    struct ring_place wall;
    for (int check = 0; check < WAY_CHECKS; check++) {
        const struct point at = point_between(tip, root, (double)check / WAY_CHECKS);
        if (ring_index_nearest(&dogbones->wall_index, at, radius_mm + left_mm, dogbones->is_own,
                               &wall) ||
            ring_index_nearest(&dogbones->wall_index, at, side_mm + left_mm, NULL, &wall)) {
            return false;
        }
    }
    return true;
}

static void try_corner(struct dogbones *dogbones, struct point corner, struct point bisector,
                       double sine)
{
    const double radius_mm = dogbones->cutting->cut->tool_mm / 2;
    const double slack_mm = SLACK * dogbones->cutting->polygons.tolerance_mm;
    const struct point tip =
        point_add(corner, point_scale(bisector, radius_mm + dogbones->left_mm / sine));
    const double length_mm = radius_mm / sine - radius_mm;
    const double side_mm =
        greater(radius_mm * sine - CURVED_SIDE_SHARE * length_mm, radius_mm * SHARPEST_CORNER);
    struct ring_place root;
    if (ring_index_nearest(&dogbones->edge_index, tip, LONGEST_SPUR * length_mm + slack_mm, NULL,
                           &root) &&
        point_distance(root.at, tip) > slack_mm &&
        point_dot(point_subtract(root.at, tip), bisector) > 0 &&
        is_way_clear(dogbones, root.at, tip, side_mm)) {
        add_spur(dogbones, root.at, tip);
    }
}

static void try_wall(struct dogbones *dogbones, const struct track *wall)
{
    const struct node *nodes = wall->path.nodes;
    const size_t count = wall->path.count - 1;
    const double side_mm =
        lesser(SIDE_LENGTH * dogbones->cutting->cut->tool_mm / 2, wall->length_mm / 4);
    for (size_t node = 0; node < count; node++) {
        const struct point corner = nodes[node].at;
        struct point bisector;
        if (half_angle_sine(nodes[(node + count - 1) % count].at, corner, nodes[node + 1].at,
                            &bisector) > BLUNTEST_CORNER) {
            continue;
        }
        const double sine =
            half_angle_sine(track_point(wall, wall->stations_mm[node] - side_mm), corner,
                            track_point(wall, wall->stations_mm[node] + side_mm), &bisector);
        if (sine >= SHARPEST_CORNER && sine <= BLUNTEST_CORNER) {
            try_corner(dogbones, corner, bisector, sine);
        }
    }
}

static void find_spurs(struct dogbones *dogbones)
{
    struct cutting *cutting = dogbones->cutting;
    for (size_t index = 0; index < dogbones->walls.strokes.count; index++) {
        struct track wall;
        dogbones->is_own[index] = true;
        if (track_open(cutting, paths_get(&dogbones->walls, index), &wall)) {
            try_wall(dogbones, &wall);
        }
        dogbones->is_own[index] = false;
        track_close(&wall);
    }
}

GEOSGeometry *dogbones_add(struct cutting *cutting, const GEOSGeometry *area, GEOSGeometry *room,
                           double skin_mm)
{
    struct polygons *polygons = &cutting->polygons;
    struct dogbones dogbones = {.cutting = cutting,
                                .left_mm = cutting->cut->allowance_mm + skin_mm};
    polygon_add_rings(polygons, area, &dogbones.walls);
    polygon_add_rings(polygons, room, &dogbones.edges);
    dogbones.is_own = calloc(dogbones.walls.strokes.count + 1, sizeof *dogbones.is_own);
    if (dogbones.is_own == NULL || polygons->failed ||
        !ring_index_build(&dogbones.wall_index, &dogbones.walls) ||
        !ring_index_build(&dogbones.edge_index, &dogbones.edges)) {
        cutting_require(cutting, false);
    } else {
        find_spurs(&dogbones);
    }
    if (cutting_require(cutting, !dogbones.spurs.failed) && dogbones.spurs.strokes.count > 0) {
        GEOSGeometry *spurs = polygon_from_strokes(polygons, &dogbones.spurs, 0,
                                                   dogbones.spurs.strokes.count, FILL_NONZERO);
        GEOSGeometry *plain = room;
        room = polygon_checked(polygons,
                               spurs == NULL ? NULL : GEOSUnion_r(polygons->geos, plain, spurs));
        polygon_free(polygons, spurs);
        polygon_free(polygons, plain);
    }
    free(dogbones.is_own);
    ring_index_free(&dogbones.wall_index);
    ring_index_free(&dogbones.edge_index);
    paths_free(&dogbones.walls);
    paths_free(&dogbones.edges);
    paths_free(&dogbones.spurs);
    return room;
}
