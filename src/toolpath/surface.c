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

/* The surface is uneven, so a zero that is set elsewhere is off by the map's height there. */
static void warn_if_tools_change(const struct plan *plan, struct diagnostics *diagnostics)
{
    const struct layer *layers = plan->drawing.layers.items;
    for (size_t index = 1; index < plan->drawing.layers.count; index++) {
        const struct layer_settings *before = &layers[index - 1].settings;
        const struct layer_settings *after = &layers[index].settings;
        if (cut_is_milling(&after->cut) && plan->machine.tool_change == TOOL_CHANGE_PAUSE &&
            (before->pen != after->pen || !cuts_share_tool(&before->cut, &after->cut))) {
            warn_at(diagnostics, (struct place){plan->name, 0, 0},
                    "the height map counts from where Z was zeroed for it; zero every tool at "
                    "that same place");
            return;
        }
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
    const double upwards = pen_upwards(pen);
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
    warn_if_tools_change(plan, diagnostics);
    return true;
}
