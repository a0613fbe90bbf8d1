#include "toolpath/area/chain.h"
#include "toolpath/cut/nest.h"

/* Drills come in steps, and a hole may be drawn a little smaller than the one that makes it. */
#define LEAST_HOLE_SHARE 0.95
/* Centres are rounded to this, so that circles about one centre make one hole. */
#define CENTER_GRID_MM 1e-3

static void find_holes(struct cutting *cutting, struct paths *holes)
{
    struct paths centers = {0};
    struct spots skipped = {0};
    struct spots small = {0};
    for (size_t index = 0; index < cutting->contours.strokes.count; index++) {
        const struct path contour = paths_get(&cutting->contours, index);
        struct point center = path_start(contour);
        double radius_mm = 0;
        if (contour.count > 1 && !contour_is_circle(cutting, contour, &center, &radius_mm)) {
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
