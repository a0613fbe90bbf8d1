#include "toolpath/shorten/shorten.h"

#include "toolpath/shorten/join.h"
#include "toolpath/shorten/order.h"
#include "toolpath/shorten/pieces.h"
#include "toolpath/shorten/repeats.h"

/* However coarse the job's tolerance, lines that are further apart are meant to be two. */
#define LARGEST_REPEAT_ERROR_MM 0.04

/* The ways from the origin and to the parking place depend on where the paper lies, so they only
 * decide between orders that are otherwise about equal. */
#define HOME_LEG_WEIGHT 0.01

static void add_passes(struct paths *result, struct path path, uint32_t passes, bool stay_down,
                       bool may_turn_back)
{
    const bool is_loop = path_is_closed(path);
    paths_add_path(result, path, false);
    for (uint32_t pass = 1; pass < passes && !result->failed; pass++) {
        if (stay_down && path.count > 1 && (is_loop || may_turn_back)) {
            pieces_append(result, path, !is_loop && pass % 2 == 1);
        } else {
            paths_add_path(result, path, false);
        }
    }
}

/* When optimising, the pen stays down: it goes round a loop again, or back along a line. */
static bool expand_passes(struct layer *layer, bool stay_down)
{
    const uint32_t passes = layer->settings.passes;
    if (passes <= 1) {
        return true;
    }
    struct paths result = {0};
    for (size_t index = 0; index < layer->paths.strokes.count; index++) {
        result.shape = layer->paths.strokes.items[index].shape;
        add_passes(&result, paths_get(&layer->paths, index), passes, stay_down,
                   !layer->settings.keep_direction);
    }
    layer->settings.passes = 1;
    return pieces_replace(&layer->paths, &result);
}

static bool check_passes(const struct layer *layer, struct diagnostics *diagnostics)
{
    return (uint64_t)layer->paths.nodes.count * layer->settings.passes <= PATHS_NODE_LIMIT ||
           FAIL(diagnostics, "%u passes put the layer \"%.200s\" over the limit of %u points",
                layer->settings.passes, layer->name, PATHS_NODE_LIMIT);
}

static struct plot_extent measure_as_given(const struct drawing *drawing)
{
    struct plot_extent extent = {0};
    struct point pen = {0, 0};
    for (size_t layer_index = 0; layer_index < drawing->layers.count; layer_index++) {
        const struct layer *layer = &drawing->layers.items[layer_index];
        const uint32_t passes = layer->settings.passes > 1 ? layer->settings.passes : 1;
        for (size_t index = 0; index < layer->paths.strokes.count; index++) {
            const struct path path = paths_get(&layer->paths, index);
            extent.travel_mm += extent.strokes > 0 ? point_distance(pen, path_start(path)) : 0;
            pen = path_end(path);
            extent.travel_mm += (passes - 1) * point_distance(pen, path_start(path));
            extent.draw_mm += passes * path_length(path);
            extent.strokes += passes;
        }
    }
    return extent;
}

static bool shorten_layer(const struct plan *plan, struct layer *layer,
                          const struct order_rules *order)
{
    const struct join_rules join = {&plan->drawing, plan->join_mm, order->keep_direction};
    const double error_mm =
        clamp(lesser(plan->join_mm, plan->tolerance_mm), SAME_POINT_MM, LARGEST_REPEAT_ERROR_MM);
    struct paths *paths = &layer->paths;
    /* Passes back and forth change where a stroke ends, so they come before ordering. Passes in
     * one direction do not, and come after it so that they follow each other. */
    return drop_repeats_and_join(paths, error_mm, &join, order->keep_order) &&
           (order->keep_direction || expand_passes(layer, true)) && order_strokes(paths, order) &&
           join_in_order(paths, &join) && expand_passes(layer, true);
}

/* Where the pen goes after a layer: to the parking place, or on to a layer yet to be ordered. */
static struct leg leg_after(const struct plan *plan, size_t index)
{
    const struct layer *layer = &plan->drawing.layers.items[index];
    if (index + 1 < plan->drawing.layers.count && layer[1].settings.pen == layer->settings.pen &&
        layer[1].paths.strokes.count > 0) {
        return (struct leg){path_start(paths_get(&layer[1].paths, 0)),
                            layer[1].settings.keep_order ? 1 : HOME_LEG_WEIGHT};
    }
    return (struct leg){plan->machine.park_mm, HOME_LEG_WEIGHT};
}

bool shorten_plan(struct plan *plan, struct diagnostics *diagnostics)
{
    if (plan->measure_savings) {
        plan->unoptimized = measure_as_given(&plan->drawing);
    }
    const size_t stroke_count = drawing_stroke_count(&plan->drawing);
    const struct layer *previous = NULL;
    for (size_t index = 0; index < plan->drawing.layers.count; index++) {
        struct layer *layer = &plan->drawing.layers.items[index];
        if (layer->paths.strokes.count == 0 || layer->settings.cut.operation != CUT_NONE) {
            continue;
        }
        struct order_rules rules = {
            .from = {{0, 0}, HOME_LEG_WEIGHT},
            .to = leg_after(plan, index),
            .keep_order = layer->settings.keep_order,
            .keep_direction = layer->settings.keep_direction,
            .level = plan->optimize,
            .share = (double)layer->paths.strokes.count / (double)stroke_count,
        };
        if (previous != NULL) {
            const bool same_pen = previous->settings.pen == layer->settings.pen;
            rules.from = (struct leg){
                same_pen ? ARRAY_LAST(&previous->paths.nodes).at : plan->machine.park_mm, 1};
        }
        if (!check_passes(layer, diagnostics)) {
            return false;
        }
        if (!(plan->optimize == OPTIMIZE_NONE ? expand_passes(layer, false)
                                              : shorten_layer(plan, layer, &rules))) {
            return FAIL_MEMORY(diagnostics);
        }
        previous = layer;
    }
    return true;
}
