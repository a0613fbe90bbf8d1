#include "toolpath/area/area.h"

static bool clip_layer(struct layer *layer, struct region *window, struct diagnostics *diagnostics)
{
    struct paths kept = {0};
    for (size_t index = 0; index < layer->paths.strokes.count; index++) {
        kept.shape = layer->paths.strokes.items[index].shape;
        region_cut(window, paths_get(&layer->paths, index), REGION_INSIDE, &kept);
    }
    /* Rounding must not leave an end outside, where the travel may stop too. */
    const struct box box = region_box(window);
    for (size_t index = 0; index < kept.nodes.count; index++) {
        struct node *node = &kept.nodes.items[index];
        if (node_is_anchor(node)) {
            node->at = (struct point){clamp(node->at.x, box.min.x, box.max.x),
                                      clamp(node->at.y, box.min.y, box.max.y)};
        }
    }
    paths_free(&layer->paths);
    layer->paths = kept;
    return paths_check(&kept, diagnostics);
}

bool clip_drawing(struct drawing *drawing, struct box box, struct diagnostics *diagnostics)
{
    struct paths edge = {0};
    paths_add_rectangle(&edge, box, (struct point){0, 0});
    struct region *window = region_create();
    bool done = (window != NULL && !edge.failed && region_add(window, &edge, 0, 1, FILL_NONZERO)) ||
                FAIL_MEMORY(diagnostics);
    for (size_t index = 0; index < drawing->layers.count && done; index++) {
        done = clip_layer(&drawing->layers.items[index], window, diagnostics);
    }
    region_free(window);
    paths_free(&edge);
    return done;
}
