#include "toolpath/surface.h"

/* Z zero is set on the surface, so a map of it comes at least this near to zero somewhere. */
#define FURTHEST_FROM_ZERO_MM 2.0

static void warn_if_too_small(const struct plan *plan, struct diagnostics *diagnostics)
{
    const struct box probed = height_map_bounds(&plan->height_map);
    const struct box used = drawing_bounds(&plan->drawing);
    if (!box_contains(box_widen(probed, plan->tolerance_mm), used)) {
        warn_at(
            diagnostics, (struct place){plan->name, 0, 0},
            "the height map covers (%g, %g) to (%g, %g), but the tool goes from (%.1f, %.1f) to "
            "(%.1f, %.1f); beyond the map, the height of its edge is used",
            probed.min.x, probed.min.y, probed.max.x, probed.max.y, used.min.x, used.min.y,
            used.max.x, used.max.y);
    }
}

bool allow_for_height_map(struct plan *plan, struct diagnostics *diagnostics)
{
    const struct height_map *map = &plan->height_map;
    struct pen_lift *pen = &plan->machine.pen;
    if (map->row_count == 0) {
        return true;
    }
    if (pen->lift != LIFT_Z) {
        return FAIL(diagnostics, "a height map needs a Z axis, which %.60s lacks",
                    plan->machine.name);
    }
    const double upwards = pen->up > pen->down ? 1 : -1;
    double highest_mm = -HUGE_VAL;
    for (size_t index = 0; index < map->row_count * map->column_count; index++) {
        highest_mm = greater(highest_mm, upwards * map->heights_mm[index]);
    }
    /* Controllers report probes in machine coordinates, whose zero is the top of the travel. */
    if (highest_mm < -FURTHEST_FROM_ZERO_MM) {
        return FAIL(
            diagnostics,
            "all of the height map is %g mm or more below Z zero, so the tool would go that "
            "much deeper; subtract the height probed where Z zero was set",
            -highest_mm);
    }
    pen->up += upwards * greater(highest_mm, 0);
    warn_if_too_small(plan, diagnostics);
    return true;
}
