#include "toolpath/area/chain.h"
#include "toolpath/cut/nest.h"

/* Enough for a circle that was exported as a polygon of 16 sides. */
#define MOST_OUT_OF_ROUND 0.025
/* Drills come in steps, and a hole may be drawn a little smaller than the one that makes it. */
#define LEAST_HOLE_SHARE 0.95
/* Centres are rounded to this, so that circles about one centre make one hole. */
#define CENTER_GRID_MM 1e-3

static struct point centroid(struct path contour)
{
    const struct point origin = path_start(contour);
    struct point moment = {0, 0};
    for (size_t index = 2; index < contour.count; index++) {
        const struct point first = point_subtract(contour.nodes[index - 1].at, origin);
        const struct point second = point_subtract(contour.nodes[index].at, origin);
        moment =
            point_add(moment, point_scale(point_add(first, second), point_cross(first, second)));
    }
    return point_add(origin, point_scale(moment, 1 / (6 * contour_area(contour))));
}

static bool find_circle(const struct cutting *cutting, struct path contour, struct point *center,
                        double *radius_mm)
{
    if (!path_is_closed(contour) || contour_area(contour) == 0) {
        return false;
    }
    *center = centroid(contour);
    double nearest_squared = HUGE_VAL;
    for (size_t index = 1; index < contour.count; index++) {
        const struct point at = contour.nodes[index].at;
        *radius_mm = greater(*radius_mm, point_distance(at, *center));
        nearest_squared = lesser(
            nearest_squared, segment_distance_squared(contour.nodes[index - 1].at, at, *center));
    }
    return *radius_mm - sqrt(nearest_squared) <=
           MOST_OUT_OF_ROUND * *radius_mm + cutting->polygons.tolerance_mm;
}

static void find_holes(struct cutting *cutting, struct paths *holes)
{
    struct paths centers = {0};
    struct spots skipped = {0};
    struct spots small = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        struct point center = path_start(contour);
        double radius_mm = 0;
        if (contour.count > 1 && !find_circle(cutting, contour, &center, &radius_mm)) {
            spots_add(&skipped, cutting, path_start(contour));
            continue;
        }
        if (contour.count > 1 && 2 * radius_mm < LEAST_HOLE_SHARE * cutting->cut->tool_mm) {
            spots_add(&small, cutting, center);
        }
        paths_move_to(&centers, (struct point){round(center.x / CENTER_GRID_MM) * CENTER_GRID_MM,
                                               round(center.y / CENTER_GRID_MM) * CENTER_GRID_MM});
    }
    spots_warn(&skipped, cutting, "shapes other than points and circles are skipped", "");
    spots_warn(&small, cutting, "a circle is too small for the tool", ", and is drilled wider");
    chain_pieces(&centers, &(struct chain_rules){0}, holes);
    paths_free(&centers);
}

bool cut_drill(struct cutting *cutting)
{
    struct paths holes = {0};
    find_holes(cutting, &holes);
    nest_sort(cutting, &holes, false);
    const uint32_t count = cutting_pass_count(cutting, cutting->cut->step_down_mm);
    for (size_t index = 0; index < holes.strokes.count; index++) {
        for (uint32_t peck = 1; peck <= count && cutting_is_sound(cutting); peck++) {
            const double z_mm = cutting_pass_z(cutting, peck, count);
            cutting_enter(cutting, cutting_pass_z(cutting, peck - 1, count));
            paths_add_path(&cutting->result.paths, paths_get(&holes, index), false);
            cutting_set_heights(cutting, z_mm, z_mm, false);
        }
    }
    const bool has_holes = holes.strokes.count > 0 || holes.failed;
    paths_free(&holes);
    return has_holes ||
           FAIL(cutting->diagnostics, "layer \"%.60s\" has no point or circle to drill",
                cutting->layer->name);
}
