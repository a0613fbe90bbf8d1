#include "model/drawing.h"

#include <string.h>

#include "model/picture.h"
#include "model/solid.h"

struct layer *drawing_add_layer(struct drawing *drawing, const char *name,
                                const struct layer_settings *settings,
                                struct diagnostics *diagnostics)
{
    const struct layer layer = {.name = strdup(name), .settings = *settings};
    if (layer.name == NULL || !ARRAY_PUSH(&drawing->layers, layer)) {
        free(layer.name);
        (void)FAIL_MEMORY(diagnostics);
        return NULL;
    }
    return &ARRAY_LAST(&drawing->layers);
}

static bool add_shape(struct drawing *drawing, struct shape shape, struct diagnostics *diagnostics)
{
    if (drawing->shapes.count >= PATHS_NODE_LIMIT) {
        return FAIL(diagnostics, "the drawing is over the limit of %u shapes", PATHS_NODE_LIMIT);
    }
    return ARRAY_PUSH(&drawing->shapes, shape) || FAIL_MEMORY(diagnostics);
}

bool drawing_start_shape(struct drawing *drawing, struct layer *layer, struct shape shape,
                         struct diagnostics *diagnostics)
{
    layer->paths.shape = (uint32_t)drawing->shapes.count;
    return add_shape(drawing, shape, diagnostics);
}

static bool append_pictures(struct drawing *drawing, const struct drawing *other)
{
    for (size_t index = 0; index < other->pictures.count; index++) {
        if (!ARRAY_PUSH(&drawing->pictures, other->pictures.items[index])) {
            return false;
        }
        (void)pixels_hold(other->pictures.items[index].pixels);
    }
    return true;
}

static bool append_solids(struct drawing *drawing, const struct drawing *other)
{
    bool is_done = true;
    for (size_t index = 0; is_done && index < other->solids.count; index++) {
        is_done = drawing_add_solid(drawing, other->solids.items[index], &(struct shape){0});
    }
    return is_done;
}

static bool append_shapes(struct drawing *drawing, const struct drawing *other,
                          const struct transform *transform, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < other->shapes.count; index++) {
        struct shape shape = other->shapes.items[index];
        shape.fill += shape.fill != 0 ? (uint32_t)drawing->fills.count : 0;
        shape.implicit += shape.implicit != 0 ? (uint32_t)drawing->implicits.count : 0;
        shape.picture += shape.picture != 0 ? (uint32_t)drawing->pictures.count : 0;
        shape.solid += shape.solid != 0 ? (uint32_t)drawing->solids.count : 0;
        if (!add_shape(drawing, shape, diagnostics)) {
            return false;
        }
    }
    for (size_t index = 0; index < other->fills.count; index++) {
        if (!ARRAY_PUSH(&drawing->fills, other->fills.items[index])) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    for (size_t index = 0; index < other->implicits.count; index++) {
        struct implicit_curve implicit = other->implicits.items[index];
        implicit.placement = transform_then(implicit.placement, *transform);
        if (!ARRAY_PUSH(&drawing->implicits, implicit)) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    return (append_pictures(drawing, other) && append_solids(drawing, other)) ||
           FAIL_MEMORY(diagnostics);
}

struct painted_stroke {
    uint32_t shape;
    uint32_t layer;
    uint32_t stroke;
};

static int compare_painting_order(const void *first_item, const void *second_item)
{
    const struct painted_stroke *first = first_item;
    const struct painted_stroke *second = second_item;
    if (first->shape != second->shape) {
        return first->shape < second->shape ? -1 : 1;
    }
    return (first->stroke > second->stroke) - (first->stroke < second->stroke);
}

/* Returns an array to free, or NULL without memory. */
static struct painted_stroke *list_in_painting_order(const struct drawing *drawing, size_t *count)
{
    struct painted_stroke *order = calloc(drawing_stroke_count(drawing) + 1, sizeof *order);
    if (order == NULL) {
        return NULL;
    }
    *count = 0;
    for (uint32_t layer = 0; layer < drawing->layers.count; layer++) {
        const struct paths *paths = &drawing->layers.items[layer].paths;
        for (uint32_t stroke = 0; stroke < paths->strokes.count; stroke++) {
            order[(*count)++] =
                (struct painted_stroke){paths->strokes.items[stroke].shape, layer, stroke};
        }
    }
    if (drawing->layers.count > 1) {
        qsort(order, *count, sizeof *order, compare_painting_order);
    }
    return order;
}

bool drawing_append(struct drawing *drawing, struct layer *layer, const struct drawing *other,
                    const struct transform *transform, struct diagnostics *diagnostics)
{
    const uint32_t first_shape = (uint32_t)drawing->shapes.count;
    const size_t first_stroke = layer->paths.strokes.count;
    if (!append_shapes(drawing, other, transform, diagnostics)) {
        return false;
    }
    size_t count = 0;
    struct painted_stroke *order = list_in_painting_order(other, &count);
    if (order == NULL) {
        return FAIL_MEMORY(diagnostics);
    }
    for (size_t index = 0; index < count; index++) {
        const struct paths *from = &other->layers.items[order[index].layer].paths;
        layer->paths.shape = first_shape + order[index].shape;
        paths_add_path(&layer->paths, paths_get(from, order[index].stroke), false);
    }
    free(order);
    paths_transform(&layer->paths, first_stroke, transform);
    return paths_check(&layer->paths, diagnostics);
}

const struct implicit_curve *drawing_implicit(const struct drawing *drawing,
                                              const struct stroke *stroke)
{
    if (drawing->implicits.count == 0) {
        return NULL;
    }
    const uint32_t implicit = drawing->shapes.items[stroke->shape].implicit;
    return implicit == 0 ? NULL : &drawing->implicits.items[implicit - 1];
}

void drawing_transform(struct drawing *drawing, const struct transform *transform)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        paths_transform(&drawing->layers.items[index].paths, 0, transform);
    }
    for (size_t index = 0; index < drawing->implicits.count; index++) {
        struct implicit_curve *implicit = &drawing->implicits.items[index];
        implicit->placement = transform_then(implicit->placement, *transform);
    }
}

struct box drawing_bounds(const struct drawing *drawing)
{
    struct box bounds = BOX_EMPTY;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        bounds = box_union(bounds, paths_bounds(&drawing->layers.items[index].paths));
    }
    return bounds;
}

size_t drawing_stroke_count(const struct drawing *drawing)
{
    size_t count = 0;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        count += drawing->layers.items[index].paths.strokes.count;
    }
    return count;
}

static bool paths_copy(struct paths *copy, const struct paths *paths)
{
    copy->shape = paths->shape;
    return ARRAY_COPY(&copy->nodes, &paths->nodes) && ARRAY_COPY(&copy->strokes, &paths->strokes);
}

bool drawing_copy(struct drawing *copy, const struct drawing *drawing,
                  struct diagnostics *diagnostics)
{
    copy->has_page = drawing->has_page;
    copy->page_size_mm = drawing->page_size_mm;
    bool is_whole = ARRAY_COPY(&copy->shapes, &drawing->shapes) &&
                    ARRAY_COPY(&copy->fills, &drawing->fills) &&
                    ARRAY_COPY(&copy->implicits, &drawing->implicits) &&
                    append_pictures(copy, drawing) && append_solids(copy, drawing);
    for (size_t index = 0; is_whole && index < drawing->layers.count; index++) {
        const struct layer *original = &drawing->layers.items[index];
        struct layer *layer =
            drawing_add_layer(copy, original->name, &original->settings, diagnostics);
        is_whole = layer != NULL && paths_copy(&layer->paths, &original->paths) &&
                   ARRAY_COPY(&layer->cuts, &original->cuts) &&
                   ARRAY_COPY(&layer->heights_mm, &original->heights_mm);
    }
    return is_whole || FAIL_MEMORY(diagnostics);
}

void drawing_drop_pictures(struct drawing *drawing)
{
    for (size_t index = 0; index < drawing->pictures.count; index++) {
        pixels_release(drawing->pictures.items[index].pixels);
    }
    ARRAY_FREE(&drawing->pictures);
}

void layer_free(struct layer *layer)
{
    free(layer->name);
    paths_free(&layer->paths);
    ARRAY_FREE(&layer->cuts);
    ARRAY_FREE(&layer->heights_mm);
}

void drawing_free(struct drawing *drawing)
{
    for (size_t index = 0; index < drawing->layers.count; index++) {
        layer_free(&drawing->layers.items[index]);
    }
    ARRAY_FREE(&drawing->layers);
    ARRAY_FREE(&drawing->shapes);
    ARRAY_FREE(&drawing->fills);
    ARRAY_FREE(&drawing->implicits);
    drawing_drop_pictures(drawing);
    for (size_t index = 0; index < drawing->solids.count; index++) {
        solid_release(drawing->solids.items[index]);
    }
    ARRAY_FREE(&drawing->solids);
    *drawing = (struct drawing){0};
}

bool paths_check(const struct paths *paths, struct diagnostics *diagnostics)
{
    if (!paths->failed) {
        return true;
    }
    if (paths->nodes.count + CURVE_MOST_POINTS > PATHS_NODE_LIMIT) {
        return FAIL(diagnostics, "a layer is over the limit of %u points", PATHS_NODE_LIMIT);
    }
    return FAIL_MEMORY(diagnostics);
}
