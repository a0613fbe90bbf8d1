#include "toolpath/area/area.h"

/* How much of the drawing is the original. */
struct original {
    size_t shape_count;
    size_t implicit_count;
};

static bool copy_shapes(struct drawing *drawing, const struct original *original,
                        const struct transform *shift)
{
    const uint32_t first_implicit = (uint32_t)drawing->implicits.count;
    for (size_t index = 0; index < original->implicit_count; index++) {
        struct implicit_curve implicit = drawing->implicits.items[index];
        implicit.placement = transform_then(implicit.placement, *shift);
        if (!ARRAY_PUSH(&drawing->implicits, implicit)) {
            return false;
        }
    }
    for (size_t index = 0; index < original->shape_count; index++) {
        struct shape shape = drawing->shapes.items[index];
        shape.implicit += shape.implicit != 0 ? first_implicit : 0;
        if (!ARRAY_PUSH(&drawing->shapes, shape)) {
            return false;
        }
    }
    return true;
}

static struct transform shift_of_copy(size_t copy, uint32_t columns, struct point pitch_mm)
{
    const size_t row = copy / columns;
    return transform_translation(
        (struct point){(double)(copy % columns) * pitch_mm.x, (double)row * pitch_mm.y});
}

static bool repeat_layer(struct layer *layer, const struct repeat_settings *grid,
                         size_t shape_count, struct diagnostics *diagnostics)
{
    struct paths copies = {0};
    for (size_t copy = 0; copy < (size_t)grid->columns * grid->rows; copy++) {
        const size_t first_stroke = copies.strokes.count;
        for (size_t index = 0; index < layer->paths.strokes.count; index++) {
            copies.shape = (uint32_t)(copy * shape_count) + layer->paths.strokes.items[index].shape;
            paths_add_path(&copies, paths_get(&layer->paths, index), false);
        }
        const struct transform shift = shift_of_copy(copy, grid->columns, grid->spacing_mm);
        paths_transform(&copies, first_stroke, &shift);
    }
    paths_free(&layer->paths);
    layer->paths = copies;
    return paths_check(&copies, diagnostics);
}

static bool check_size(const struct drawing *drawing, const struct repeat_settings *repeat,
                       struct diagnostics *diagnostics)
{
    size_t size = drawing->shapes.count +
                  drawing->implicits.count * sizeof(struct implicit_curve) / sizeof(struct node);
    for (size_t index = 0; index < drawing->layers.count; index++) {
        size += drawing->layers.items[index].paths.nodes.count;
    }
    return (double)size * repeat->columns * repeat->rows <= PATHS_NODE_LIMIT ||
           FAIL(diagnostics, "%u by %u copies would be over the limit of %u points",
                repeat->columns, repeat->rows, PATHS_NODE_LIMIT);
}

bool repeat_drawing(struct drawing *drawing, const struct repeat_settings *repeat, bool y_down,
                    struct diagnostics *diagnostics)
{
    const size_t copy_count = (size_t)repeat->columns * repeat->rows;
    if (copy_count <= 1 || drawing_stroke_count(drawing) == 0) {
        return true;
    }
    if (!check_size(drawing, repeat, diagnostics)) {
        return false;
    }
    struct repeat_settings grid = *repeat;
    if (!grid.has_pitch) {
        grid.spacing_mm = point_add(grid.spacing_mm, box_size(drawing_bounds(drawing)));
    }
    grid.spacing_mm.y *= y_down ? -1 : 1;
    const struct original original = {drawing->shapes.count, drawing->implicits.count};
    for (size_t copy = 1; copy < copy_count; copy++) {
        const struct transform shift = shift_of_copy(copy, grid.columns, grid.spacing_mm);
        if (!copy_shapes(drawing, &original, &shift)) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    for (size_t index = 0; index < drawing->layers.count; index++) {
        if (!repeat_layer(&drawing->layers.items[index], &grid, original.shape_count,
                          diagnostics)) {
            return false;
        }
    }
    return true;
}
