/* Turns each shape into the strokes that are drawn for it. */
#include "toolpath/area/area.h"
#include "toolpath/area/fill.h"
#include "toolpath/area/hide.h"

/* The rest of the tolerance is the fitter's. */
#define FILL_TOLERANCE_SHARE 0.4

struct painter {
    struct drawing *drawing;
    struct polygons polygons;
    struct covers covers;
    struct paths fill_lines; /* of the current shape */

    /* Of the current layer. */
    bool hides;
    struct thin_parts thin;
    struct paths painted;
};

static void add_strokes(struct painter *painter, const struct paths *paths, size_t first_stroke,
                        size_t stroke_count, uint32_t shape)
{
    for (size_t index = first_stroke; index < first_stroke + stroke_count; index++) {
        if (painter->hides) {
            covers_hide(&painter->covers, paths_get(paths, index), shape, &painter->painted);
        } else {
            paths_add_path(&painter->painted, paths_get(paths, index), false);
        }
    }
}

static bool paint_shape(struct painter *painter, const struct layer_shape *shape,
                        struct diagnostics *diagnostics)
{
    struct drawing *drawing = painter->drawing;
    const struct shape source = drawing->shapes.items[shape->index];
    struct paths *lines = &painter->fill_lines;
    paths_truncate(lines, 0);
    bool is_outlined = shape->is_outlined;
    if (shape->fill.pattern != PATTERN_NONE &&
        !fill_shape(&painter->polygons, shape, &painter->thin, lines)) {
        /* No fill can take the place of a line that encloses nothing. */
        is_outlined = !source.is_area_only;
    }
    painter->painted.shape = shape->index;
    if (is_outlined) {
        add_strokes(painter, shape->paths, shape->first_stroke, shape->stroke_count, shape->index);
    }
    if (source.implicit != 0 && lines->strokes.count > 0) {
        /* The fill must not be stepped along the outline's equation. */
        painter->painted.shape = (uint32_t)drawing->shapes.count;
        if (!ARRAY_PUSH(&drawing->shapes, (struct shape){0})) {
            return FAIL_MEMORY(diagnostics);
        }
    }
    add_strokes(painter, lines, 0, lines->strokes.count, shape->index);
    if (painter->covers.work_left < 0) {
        return FAIL(diagnostics, "the lines cross too many edges of later shapes for \"hide\" to "
                                 "finish; simplify them, or turn it off");
    }
    return polygons_check(&painter->polygons, diagnostics) && paths_check(lines, diagnostics) &&
           paths_check(&painter->painted, diagnostics);
}

static bool layer_needs_painting(const struct drawing *drawing, const struct layer *layer)
{
    for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
        if (layer->settings.hide || !shape.is_outlined || shape.fill.pattern != PATTERN_NONE) {
            return true;
        }
    }
    return false;
}

/* A design for white ink would otherwise come out unfilled without a word. */
static void warn_if_all_blank(const struct drawing *drawing, const struct layer *layer,
                              struct diagnostics *diagnostics)
{
    bool has_blank = false;
    for (struct layer_shape shape = {0}; layer_next_shape(drawing, layer, &shape);) {
        if (shape.fill.pattern != PATTERN_NONE) {
            return;
        }
        has_blank = has_blank || shape.is_left_blank;
    }
    if (has_blank) {
        warn_at(diagnostics, NO_PLACE,
                "layer \"%s\": every filled shape is white, which is left blank; give them another "
                "colour in the SVG to fill them",
                layer->name);
    }
}

static bool paint_layer(struct painter *painter, struct layer *layer,
                        struct diagnostics *diagnostics)
{
    warn_if_all_blank(painter->drawing, layer, diagnostics);
    if (!layer_needs_painting(painter->drawing, layer)) {
        return true;
    }
    painter->hides = layer->settings.hide;
    painter->thin = (struct thin_parts){0};
    for (struct layer_shape shape = {0}; layer_next_shape(painter->drawing, layer, &shape);) {
        if (!paint_shape(painter, &shape, diagnostics)) {
            return false;
        }
    }
    paths_free(&layer->paths);
    layer->paths = painter->painted;
    painter->painted = (struct paths){0};
    const struct thin_parts thin = painter->thin;
    if (thin.count > 0) {
        warn_at(
            diagnostics, NO_PLACE,
            "layer \"%s\": %zu %s too thin for the fill's inset and spacing, and only outlined; "
            "%s at %.2f, %.2f on the page",
            layer->name, thin.count, thin.count == 1 ? "area is" : "areas are",
            thin.count == 1 ? "it is" : "the first is", thin.first_mm.x, thin.first_mm.y);
    }
    return true;
}

bool paint_drawing(struct drawing *drawing, double tolerance_mm, struct diagnostics *diagnostics)
{
    bool any_hides = false;
    for (size_t index = 0; index < drawing->layers.count; index++) {
        any_hides = any_hides || drawing->layers.items[index].settings.hide;
    }
    struct painter painter = {.drawing = drawing};
    bool done =
        fill_check_size(drawing, diagnostics) &&
        polygons_open(&painter.polygons, FILL_TOLERANCE_SHARE * tolerance_mm, diagnostics) &&
        (!any_hides || covers_collect(&painter.covers, drawing) || FAIL_MEMORY(diagnostics));
    for (size_t index = 0; index < drawing->layers.count && done; index++) {
        done = paint_layer(&painter, &drawing->layers.items[index], diagnostics);
    }
    polygons_close(&painter.polygons);
    covers_free(&painter.covers);
    paths_free(&painter.fill_lines);
    paths_free(&painter.painted);
    return done;
}
