#include "toolpath/area/shapes.h"

static struct fill_settings settle_fill(struct fill_settings fill, const struct shape *shape,
                                        double pen_width_mm)
{
    fill.pattern = shape->is_filled ? fill.pattern : PATTERN_NONE;
    fill.spacing_mm = fill.spacing_mm > 0 ? fill.spacing_mm : pen_width_mm;
    fill.inset_mm = fill.has_inset ? fill.inset_mm : pen_width_mm / 2;
    fill.rule = fill.has_rule ? fill.rule : shape->rule;
    return fill;
}

bool layer_next_shape(const struct drawing *drawing, const struct layer *layer,
                      struct layer_shape *shape)
{
    const struct paths *paths = &layer->paths;
    const size_t first = shape->first_stroke + shape->stroke_count;
    if (first >= paths->strokes.count) {
        return false;
    }
    const uint32_t index = paths->strokes.items[first].shape;
    size_t end = first + 1;
    while (end < paths->strokes.count && paths->strokes.items[end].shape == index) {
        end++;
    }
    const struct shape *source = &drawing->shapes.items[index];
    const struct fill_settings fill = settle_fill(
        source->fill != 0 ? drawing->fills.items[source->fill - 1] : layer->settings.fill, source,
        layer->settings.width_mm);
    /* A shape's own fill can turn its outline off without a pattern, which makes it a mask. */
    const bool is_turned_off =
        source->is_filled && !fill.outline && (fill.pattern != PATTERN_NONE || source->fill != 0);
    *shape = (struct layer_shape){.paths = paths,
                                  .first_stroke = first,
                                  .stroke_count = end - first,
                                  .index = index,
                                  .is_filled = source->is_filled,
                                  .is_outlined = !source->is_area_only && !is_turned_off,
                                  .fill = fill};
    if (source->is_blank && fill.pattern != PATTERN_NONE) {
        shape->is_left_blank = true;
        shape->fill.pattern = PATTERN_NONE;
    }
    return true;
}

struct box layer_shape_bounds(const struct layer_shape *shape)
{
    struct box bounds = BOX_EMPTY;
    for (size_t index = 0; index < shape->stroke_count; index++) {
        bounds =
            box_union(bounds, path_bounds(paths_get(shape->paths, shape->first_stroke + index)));
    }
    return bounds;
}
