#include "toolpath/cut/layer_rules.h"

#include "toolpath/area/shapes.h"
#include "toolpath/cut/cutting.h"

/* A part that is drawn up to the margin may pass it by rounding. */
#define CLIP_SLACK_MM 1e-9

/* The key that a layer should not have, or NULL. */
static const char *find_contradiction(const struct drawing *drawing, const struct layer *layer)
{
    const struct layer_settings *settings = &layer->settings;
    if (cut_is_milling(&settings->cut) && (settings->passes > 1 || settings->has_pen_down)) {
        return settings->has_pen_down ? "pen_down" : "passes";
    }
    if (settings->cut.back_and_forth && settings->keep_direction) {
        return "keep_direction";
    }
    for (struct layer_shape shape = {0};
         !cut_follows_lines(&settings->cut) && layer_next_shape(drawing, layer, &shape);) {
        if (settings->hide || shape.fill.pattern != PATTERN_NONE) {
            return settings->hide ? "hide" : "fill";
        }
    }
    return NULL;
}

static bool check_layers(const struct plan *plan, bool merges_layers,
                         struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        const struct layer *layer = &plan->drawing.layers.items[index];
        if (layer->settings.cut.operation == CUT_NONE) {
            continue;
        }
        if (merges_layers && plan->drawing.layers.count > 1) {
            return FAIL_AT(diagnostics, cut_place(plan, layer),
                           "--single-layer would give every shape the same cut; use --layer");
        }
        const char *key = find_contradiction(&plan->drawing, layer);
        if (key != NULL) {
            return FAIL_AT(diagnostics, cut_place(plan, layer),
                           "layer \"%.60s\" cannot have both \"%s\" and this cut", layer->name,
                           key);
        }
    }
    return true;
}

/* A clamp that is in the way of one layer is in the way of all. */
static void settle_safe_height(struct plan *plan)
{
    struct pen_lift *pen = &plan->machine.pen;
    double highest_mm = 0;
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        const double own_mm = plan->drawing.layers.items[index].settings.cut.safe_height_mm;
        highest_mm = greater(highest_mm, own_mm > 0 ? own_mm : pen->up);
    }
    if (pen->lift == LIFT_Z && pen->up > pen->down && highest_mm > 0) {
        pen->up = highest_mm;
    }
}

bool cut_prepare_layers(struct plan *plan, bool merges_layers, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        struct layer_settings *settings = &plan->drawing.layers.items[index].settings;
        settings->width_mm = settings->cut.tool_mm > 0 ? settings->cut.tool_mm : settings->width_mm;
    }
    settle_safe_height(plan);
    return check_layers(plan, merges_layers, diagnostics);
}

bool cut_check_clip(const struct plan *plan, struct box window, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        const struct layer *layer = &plan->drawing.layers.items[index];
        const struct cut_settings *cut = &layer->settings.cut;
        if ((cut_keeps_to_a_side(cut) || cut->operation == CUT_RELIEF) &&
            layer->paths.strokes.count > 0 &&
            !box_contains(box_widen(window, CLIP_SLACK_MM), paths_bounds(&layer->paths))) {
            return FAIL_AT(diagnostics, cut_place(plan, layer),
                           "layer \"%.60s\" goes beyond the margins, and \"clip\" would open or "
                           "remove contours that tell the part from the waste",
                           layer->name);
        }
    }
    return true;
}
