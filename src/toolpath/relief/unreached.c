/* What a relief leaves that the solid does not have. */
#include <stdio.h>

#include "toolpath/relief/work.h"

/* Less than this above the ridges between passes is not worth a word. */
#define LEAST_REST_MM 0.2
#define UNDERSIDE_MM 0.5
#define LEAST_UNDERSIDE_SHARE 0.01

enum {
    MOST_FACETS_TRIED = 20000
};

/* A place counts if its stock is further than `limit_mm` from the solid, also sideways: the ridges
 * on a wall are tall, but thin. */
static void warn_of_hollows(struct relief *relief, double limit_mm)
{
    const struct block *block = &relief->block;
    const struct cutter probe = {TIP_FLAT, limit_mm, 0, limit_mm};
    const double floor_mm = limit_mm - relief->cutting->cut->depth_mm;
    double thickest_mm = 0;
    struct point thickest_at_mm = {0, 0};
    size_t count = 0;
    for (size_t index = 0; index < block->columns * block->rows; index++) {
        const struct point at_mm =
            block_place(block, index % block->columns, index / block->columns);
        const double top_mm = (double)block->heights_mm[index];
        const double rest_mm =
            top_mm > floor_mm ? top_mm - terrain_height(&relief->terrain, &probe, at_mm, floor_mm)
                              : 0;
        bool is_inside = false;
        if (rest_mm > 0 &&
            cutting_require(relief->cutting, region_test(relief->area, at_mm, &is_inside)) &&
            is_inside) {
            count++;
            thickest_at_mm = rest_mm > thickest_mm ? at_mm : thickest_at_mm;
            thickest_mm = greater(thickest_mm, rest_mm);
        }
    }
    struct spots spots = {0};
    char tool[TOOL_NAME_CAPACITY];
    char problem[TOOL_NAME_CAPACITY + sizeof spots.text];
    if (count > 0) {
        spots_add(&spots, relief->cutting, thickest_at_mm);
        (void)snprintf(problem, sizeof problem,
                       "%s cannot reach about %.0f mm2 of the solid, and leaves up to %.1f mm",
                       cut_tool_name(tool, relief->cutting->cut),
                       ceil((double)count * block->pitch_mm * block->pitch_mm),
                       thickest_mm + limit_mm);
        spots_warn(&spots, relief->cutting, problem,
                   "; a later layer with a smaller tool would take more");
    }
}

/* By their area from above, which is none for upright walls. */
static void warn_of_undersides(struct relief *relief)
{
    const struct cutter probe = {TIP_FLAT, 1e-6, 0, 0};
    const double floor_mm = -relief->cutting->cut->depth_mm;
    const size_t count = relief->terrain.facets.count;
    struct spots spots = {0};
    double all_mm2 = 0;
    double under_mm2 = 0;
    for (size_t index = 0; index < count; index += count / MOST_FACETS_TRIED + 1) {
        const struct vector *corners = relief->terrain.facets.items[index].corners;
        const struct vector middle_mm =
            vector_scale(vector_add(corners[0], vector_add(corners[1], corners[2])), 1.0 / 3);
        const double area_mm2 =
            fabs(point_cross(vector_xy(vector_subtract(corners[1], corners[0])),
                             vector_xy(vector_subtract(corners[2], corners[0]))));
        const bool is_under = middle_mm.z > floor_mm + UNDERSIDE_MM &&
                              terrain_height(&relief->terrain, &probe, vector_xy(middle_mm),
                                             floor_mm) > middle_mm.z + UNDERSIDE_MM;
        all_mm2 += area_mm2;
        under_mm2 += is_under ? area_mm2 : 0;
        if (is_under && area_mm2 > 0 && spots.count == 0) {
            spots_add(&spots, relief->cutting, vector_xy(middle_mm));
        }
    }
    if (under_mm2 > LEAST_UNDERSIDE_SHARE * all_mm2) {
        spots_warn(&spots, relief->cutting, "some faces lie under others, as",
                   "; what cannot be seen from above stays solid");
    }
}

void relief_warn_of_rest(struct relief *relief)
{
    const struct cut_settings *cut = relief->cutting->cut;
    const double ridge_mm = cut->stepover_mm * greater(relief->tool.flank_slope / 2, 1);
    warn_of_hollows(relief, LEAST_REST_MM + ridge_mm + greater(cut->allowance_mm, 0));
    /* The faces of parts that run into each other are under others on purpose. */
    if (!relief->has_parts) {
        warn_of_undersides(relief);
    }
}
