#include "toolpath/carve/tool_pairs.h"

#include <stdio.h>

#include "toolpath/cut/cutting.h"

/* Shares of the floor cutter's diameter, as for a pocket. */
#define FLOOR_STEP_DOWN 0.5
#define FLOOR_STEPOVER 0.4
#define FLOOR_RAMP_DEGREES 5

static struct cut_settings floor_cut(const struct cut_settings *carving)
{
    const struct floor_settings *floor = &carving->floor;
    struct cut_settings cut = *carving;
    cut.operation = CUT_POCKET;
    cut.is_floor = true;
    cut.tip = TIP_FLAT;
    cut.tool_mm = floor->tool_mm;
    memcpy(cut.tool_label, floor->tool_label, sizeof cut.tool_label);
    cut.step_down_mm =
        floor->step_down_mm > 0 ? floor->step_down_mm : FLOOR_STEP_DOWN * floor->tool_mm;
    cut.stepover_mm = FLOOR_STEPOVER * floor->tool_mm;
    cut.entry = ENTRY_HELIX;
    cut.ramp_degrees = FLOOR_RAMP_DEGREES;
    cut.feed_mm_s = floor->feed_mm_s > 0 ? floor->feed_mm_s : cut.feed_mm_s;
    cut.plunge_mm_s =
        floor->feed_mm_s > 0 || floor->plunge_mm_s > 0 ? floor->plunge_mm_s : cut.plunge_mm_s;
    cut.has_spindle = cut.has_spindle || floor->has_spindle;
    cut.spindle_rpm = floor->has_spindle ? floor->spindle_rpm : cut.spindle_rpm;
    return cut;
}

static bool insert_floor(struct drawing *drawing, size_t index, struct diagnostics *diagnostics)
{
    const struct layer carving = drawing->layers.items[index];
    struct layer_settings settings = carving.settings;
    settings.cut = floor_cut(&carving.settings.cut);
    settings.width_mm = settings.cut.tool_mm;
    settings.pen =
        settings.cut.floor.tool_number > 0 ? settings.cut.floor.tool_number : settings.pen;
    const size_t size = strlen(carving.name) + sizeof " floor";
    char *name = malloc(size);
    if (name == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    (void)snprintf(name, size, "%s%sfloor", carving.name, carving.name[0] != '\0' ? " " : "");
    const struct layer *added = drawing_add_layer(drawing, name, &settings, diagnostics);
    free(name);
    if (added == NULL) {
        return false;
    }
    struct layer floor = *added;
    for (size_t stroke = 0; stroke < carving.paths.strokes.count; stroke++) {
        floor.paths.shape = carving.paths.strokes.items[stroke].shape;
        paths_add_path(&floor.paths, paths_get(&carving.paths, stroke), false);
    }
    struct layer *layers = drawing->layers.items;
    memmove(layers + index + 1, layers + index,
            (drawing->layers.count - 1 - index) * sizeof *layers);
    layers[index] = floor;
    return paths_check(&floor.paths, diagnostics);
}

static bool are_same_choice(const struct contour_choice *first, const struct contour_choice *second)
{
    return first->is_given == second->is_given && first->kind == second->kind &&
           first->under_mm == second->under_mm && first->over_mm == second->over_mm;
}

static bool have_same_contours(const struct layer *first, const struct layer *second)
{
    bool are_same = first->paths.nodes.count == second->paths.nodes.count &&
                    first->paths.strokes.count == second->paths.strokes.count &&
                    are_same_choice(&first->settings.cut.only, &second->settings.cut.only) &&
                    are_same_choice(&first->settings.cut.except, &second->settings.cut.except);
    for (size_t index = 0; are_same && index < first->paths.nodes.count; index++) {
        const struct node *one = &first->paths.nodes.items[index];
        const struct node *other = &second->paths.nodes.items[index];
        are_same = point_equal(one->at, other->at) && one->weight == other->weight;
    }
    return are_same;
}

static bool has_roughed(const struct layer *earlier, const struct layer *layer)
{
    const struct cut_settings *first = &earlier->settings.cut;
    const struct cut_settings *second = &layer->settings.cut;
    return first->operation == CUT_POCKET && !first->is_floor && first->tip == TIP_FLAT &&
           first->tool_mm > second->tool_mm && first->depth_mm >= second->depth_mm &&
           first->start_depth_mm <= second->start_depth_mm && have_same_contours(earlier, layer);
}

/* The small tool goes fast through what it takes to be cleared, so that must be certain. */
static bool find_earlier_tool(const struct plan *plan, struct layer *layer,
                              struct diagnostics *diagnostics)
{
    for (const struct layer *earlier = layer; earlier > plan->drawing.layers.items;) {
        const struct cut_settings *cut = &(--earlier)->settings.cut;
        if (has_roughed(earlier, layer)) {
            /* Whether that tool went where it only just fits is a matter of rounding. Adaptive
             * clearing also needs room to circle. */
            const double spare_mm =
                (cut->clearing == CLEARING_ADAPTIVE ? 2 : 1) * plan->tolerance_mm;
            layer->settings.cut.rest.tool_mm = cut->tool_mm + 2 * spare_mm;
            layer->settings.cut.rest.standoff_mm = cut_standoff(cut) + spare_mm;
            return true;
        }
    }
    return FAIL_AT(diagnostics, cut_place(plan, layer),
                   "layer \"%.60s\": \"rest\" needs an earlier pocket with the same shapes, a "
                   "larger flat tool, and at least this depth",
                   layer->name);
}

bool pair_tools(struct plan *plan, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        struct layer *layer = &plan->drawing.layers.items[index];
        const struct cut_settings *cut = &layer->settings.cut;
        if (cut->rest.is_given && !find_earlier_tool(plan, layer, diagnostics)) {
            return false;
        }
        if (cut->floor.tool_mm > 0 && !insert_floor(&plan->drawing, index++, diagnostics)) {
            return false;
        }
    }
    return true;
}

bool drop_idle_tools(struct plan *plan, struct diagnostics *diagnostics)
{
    size_t kept = 0;
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        struct layer *layer = &plan->drawing.layers.items[index];
        if (layer->paths.strokes.count == 0 &&
            (layer->settings.cut.is_floor || layer->settings.cut.rest.is_given)) {
            layer_free(layer);
        } else {
            plan->drawing.layers.items[kept++] = *layer;
        }
    }
    plan->drawing.layers.count = kept;
    return kept > 0 || FAIL(diagnostics, "nothing is left to cut");
}
