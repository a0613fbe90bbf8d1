#include "input/outline_fill.h"

/* A dashed line keeps its own shape, which says how it is drawn. */
static bool goes_to_area(const struct drawing *drawing, const struct paths *paths, size_t index)
{
    const enum shape_role role = drawing->shapes.items[paths->strokes.items[index].shape].role;
    return role != ROLE_UNDASHED && role != ROLE_DASHES && path_is_closed(paths_get(paths, index));
}

/* The closed strokes go to the area, after the others. Those are chained at their final size. */
static bool fill_layer(struct drawing *drawing, struct layer *layer, size_t first_stroke,
                       struct shape area, struct diagnostics *diagnostics)
{
    struct paths *paths = &layer->paths;
    struct paths original = {0};
    for (size_t index = first_stroke; index < paths->strokes.count; index++) {
        original.shape = paths->strokes.items[index].shape;
        paths_add_path(&original, paths_get(paths, index), false);
    }
    paths_truncate(paths, first_stroke);
    for (size_t index = 0; index < original.strokes.count; index++) {
        if (!goes_to_area(drawing, &original, index)) {
            paths->shape = original.strokes.items[index].shape;
            paths_add_path(paths, paths_get(&original, index), false);
            drawing->shapes.items[paths->shape].area_ahead =
                (uint32_t)drawing->shapes.count - paths->shape;
        }
    }
    area.rule = FILL_EVEN_ODD;
    area.role = ROLE_GATHERING;
    const bool is_started = drawing_start_shape(drawing, layer, area, diagnostics);
    for (size_t index = 0; is_started && index < original.strokes.count; index++) {
        if (goes_to_area(drawing, &original, index)) {
            paths_add_path(paths, paths_get(&original, index), false);
        }
    }
    const bool is_done =
        is_started && paths_check(&original, diagnostics) && paths_check(paths, diagnostics);
    paths_free(&original);
    return is_done;
}

bool outline_fill_recent(const struct recent *recent, struct shape area,
                         struct diagnostics *diagnostics)
{
    struct drawing *drawing = recent->drawing;
    bool is_done = true;
    for (size_t index = recent->first_layer; is_done && index < drawing->layers.count; index++) {
        is_done =
            fill_layer(drawing, &drawing->layers.items[index],
                       index == recent->first_layer ? recent->first_stroke : 0, area, diagnostics);
    }
    return is_done;
}

bool outline_fill_drawing(struct drawing *drawing, struct diagnostics *diagnostics)
{
    for (size_t index = 0; index < drawing->shapes.count; index++) {
        if (drawing->shapes.items[index].is_filled || drawing->shapes.items[index].picture != 0) {
            return true;
        }
    }
    bool is_done = true;
    for (size_t index = 0; is_done && index < drawing->layers.count; index++) {
        struct layer *layer = &drawing->layers.items[index];
        const struct cut_settings *cut = &layer->settings.cut;
        if (cut->operation == CUT_NONE || cut_follows_lines(cut)) {
            is_done = fill_layer(drawing, layer, 0, (struct shape){.is_filled = true}, diagnostics);
        }
    }
    return is_done;
}
