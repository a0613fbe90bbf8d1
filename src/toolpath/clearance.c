#include "toolpath/clearance.h"

#include "model/pen_lift.h"

/* A mill has safe heights of its own, and an uneven surface has no one height that clears it. */
static const char *find_obstacle(const struct plan *plan)
{
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        if (cut_is_milling(&plan->drawing.layers.items[index].settings.cut)) {
            return "milling";
        }
    }
    return plan->height_map.row_count > 0 ? "a height map" : NULL;
}

static bool settle_layer(const struct plan *plan, struct layer *layer,
                         struct diagnostics *diagnostics)
{
    const struct pen_lift *pen = &plan->machine.pen;
    struct layer_settings *settings = &layer->settings;
    if (settings->has_pen_clear &&
        !pen_check_clear(&plan->machine, "pen_clear", settings->pen_clear, diagnostics)) {
        return false;
    }
    if (!settings->has_pen_clear) {
        settings->has_pen_clear = pen->has_clear;
        settings->pen_clear = pen->clear;
    }
    if (settings->has_pen_clear && settings->has_pen_down &&
        pen_height(pen, settings->pen_down) >= pen_height(pen, settings->pen_clear)) {
        warn_at(diagnostics, (struct place){plan->name, 0, 0},
                "layer \"%.60s\" draws at or above its clear height, so its lifts are full ones",
                layer->name);
        settings->has_pen_clear = false;
    }
    return true;
}

bool settle_clearances(struct plan *plan, struct diagnostics *diagnostics)
{
    struct pen_lift *pen = &plan->machine.pen;
    const char *obstacle = find_obstacle(plan);
    bool is_wanted = false;
    double lowest = pen->up;
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        struct layer *layer = &plan->drawing.layers.items[index];
        struct layer_settings *settings = &layer->settings;
        if (obstacle == NULL && !settle_layer(plan, layer, diagnostics)) {
            return false;
        }
        is_wanted |= settings->has_pen_clear || pen->has_clear;
        settings->has_pen_clear &= obstacle == NULL;
        if (settings->has_pen_clear &&
            pen_height(pen, settings->pen_clear) < pen_height(pen, lowest)) {
            lowest = settings->pen_clear;
        }
    }
    if (is_wanted && obstacle != NULL) {
        warn_at(diagnostics, (struct place){plan->name, 0, 0},
                "the clear height is not used with %s", obstacle);
    }
    pen->has_clear = lowest != pen->up;
    pen->clear = lowest;
    return true;
}
