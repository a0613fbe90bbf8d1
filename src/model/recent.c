#include "model/recent.h"

struct recent recent_start(struct drawing *drawing)
{
    return (struct recent){drawing, drawing->layers.count - 1,
                           ARRAY_LAST(&drawing->layers).paths.strokes.count, drawing->shapes.count,
                           drawing->implicits.count};
}

static size_t first_stroke_in(const struct recent *recent, size_t layer)
{
    return layer == recent->first_layer ? recent->first_stroke : 0;
}

static size_t first_node_in(const struct recent *recent, size_t layer)
{
    const struct paths *paths = &recent->drawing->layers.items[layer].paths;
    const size_t stroke = first_stroke_in(recent, layer);
    return stroke < paths->strokes.count ? paths->strokes.items[stroke].first_node
                                         : paths->nodes.count;
}

void recent_transform(const struct recent *recent, const struct transform *transform)
{
    struct drawing *drawing = recent->drawing;
    for (size_t layer = recent->first_layer; layer < drawing->layers.count; layer++) {
        paths_transform(&drawing->layers.items[layer].paths, first_stroke_in(recent, layer),
                        transform);
    }
    for (size_t index = recent->first_implicit; index < drawing->implicits.count; index++) {
        struct implicit_curve *implicit = &drawing->implicits.items[index];
        implicit->placement = transform_then(implicit->placement, *transform);
    }
}

bool recent_is_in_range(const struct recent *recent, double limit_mm)
{
    for (size_t layer = recent->first_layer; layer < recent->drawing->layers.count; layer++) {
        const struct paths *paths = &recent->drawing->layers.items[layer].paths;
        for (size_t index = first_node_in(recent, layer); index < paths->nodes.count; index++) {
            const struct point at = paths->nodes.items[index].at;
            if (!(fabs(at.x) <= limit_mm && fabs(at.y) <= limit_mm)) {
                return false;
            }
        }
    }
    return true;
}

struct grid {
    size_t cells;
    size_t columns;
    struct point pitch;
    size_t shapes; /* in each cell */
};

static struct transform cell_shift(const struct grid *grid, size_t cell)
{
    const size_t row = cell / grid->columns;
    return transform_translation((struct point){grid->pitch.x * (double)(cell % grid->columns),
                                                grid->pitch.y * (double)row});
}

static bool repeat_strokes(struct paths *paths, size_t first_stroke, const struct grid *grid,
                           struct diagnostics *diagnostics)
{
    struct paths original = {0};
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        original.shape = paths->strokes.items[index].shape;
        paths_add_path(&original, paths_get(paths, index), false);
    }
    for (size_t cell = 1; original.strokes.count > 0 && cell < grid->cells; cell++) {
        const size_t first_copy = paths->strokes.count;
        for (size_t index = 0; index < original.strokes.count; index++) {
            paths->shape = original.strokes.items[index].shape + (uint32_t)(cell * grid->shapes);
            paths_add_path(paths, paths_get(&original, index), false);
        }
        const struct transform shift = cell_shift(grid, cell);
        paths_transform(paths, first_copy, &shift);
    }
    const bool is_done = paths_check(&original, diagnostics) && paths_check(paths, diagnostics);
    paths_free(&original);
    return is_done;
}

static bool repeat_shapes(const struct recent *recent, const struct grid *grid)
{
    struct drawing *drawing = recent->drawing;
    for (size_t copy = grid->shapes; copy < grid->cells * grid->shapes; copy++) {
        struct shape shape = drawing->shapes.items[recent->first_shape + copy % grid->shapes];
        if (shape.implicit != 0) {
            struct implicit_curve implicit = drawing->implicits.items[shape.implicit - 1];
            implicit.placement =
                transform_then(implicit.placement, cell_shift(grid, copy / grid->shapes));
            shape.implicit = (uint32_t)drawing->implicits.count + 1;
            if (!ARRAY_PUSH(&drawing->implicits, implicit)) {
                return false;
            }
        }
        if (!ARRAY_PUSH(&drawing->shapes, shape)) {
            return false;
        }
    }
    return true;
}

size_t recent_size(const struct recent *recent)
{
    const struct drawing *drawing = recent->drawing;
    size_t size = drawing->shapes.count - recent->first_shape +
                  POINTS_PER_EQUATION * (drawing->implicits.count - recent->first_implicit);
    for (size_t layer = recent->first_layer; layer < drawing->layers.count; layer++) {
        size += drawing->layers.items[layer].paths.nodes.count - first_node_in(recent, layer);
    }
    return size;
}

bool recent_repeat(const struct recent *recent, const struct repeat_settings *repeat,
                   bool rows_go_down, struct diagnostics *diagnostics)
{
    struct drawing *drawing = recent->drawing;
    struct box extent = BOX_EMPTY;
    for (size_t layer = recent->first_layer; layer < drawing->layers.count; layer++) {
        const struct paths *paths = &drawing->layers.items[layer].paths;
        for (size_t index = first_stroke_in(recent, layer); index < paths->strokes.count; index++) {
            extent = box_union(extent, path_bounds(paths_get(paths, index)));
        }
    }
    if (box_is_empty(extent)) {
        return true;
    }
    struct grid grid = {(size_t)repeat->columns * repeat->rows, repeat->columns,
                        repeat->has_pitch ? repeat->spacing_mm
                                          : point_add(box_size(extent), repeat->spacing_mm),
                        drawing->shapes.count - recent->first_shape};
    grid.pitch.y *= rows_go_down ? -1 : 1;
    for (size_t layer = recent->first_layer; layer < drawing->layers.count; layer++) {
        if (!repeat_strokes(&drawing->layers.items[layer].paths, first_stroke_in(recent, layer),
                            &grid, diagnostics)) {
            return false;
        }
    }
    return repeat_shapes(recent, &grid) || FAIL_MEMORY(diagnostics);
}
