#include "toolpath/picture_pens.h"

#include "model/picture.h"

struct pen {
    uint32_t color;
    uint32_t number;
    double width_mm;
};

struct separator {
    const struct drawing *drawing;
    struct drawing result; /* only its layers */
    ARRAY(struct pen) pens;
    struct diagnostics *diagnostics;
};

/* The picture whose frame the stroke belongs to, or NULL. */
static const struct picture *picture_of(const struct drawing *drawing, const struct layer *layer,
                                        size_t stroke)
{
    const uint32_t number = drawing->shapes.items[layer->paths.strokes.items[stroke].shape].picture;
    return number != 0 ? &drawing->pictures.items[number - 1] : NULL;
}

static const struct pen_colors *colors_of(const struct drawing *drawing, const struct layer *layer,
                                          size_t stroke)
{
    static const struct pen_colors none = {0};
    const struct picture *picture = picture_of(drawing, layer, stroke);
    return picture != NULL ? &picture->colors : &none;
}

static bool has_color(const struct pen_colors *colors, uint32_t color)
{
    for (uint32_t index = 0; index < colors->count; index++) {
        if (colors->items[index] == color) {
            return true;
        }
    }
    return false;
}

static bool uses_own_pen(const struct drawing *drawing, const struct layer *layer)
{
    for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
        if (colors_of(drawing, layer, stroke)->count == 0) {
            return true;
        }
    }
    return false;
}

static bool is_taken(const struct separator *separator, uint32_t number)
{
    const struct drawing *drawing = separator->drawing;
    for (size_t index = 0; index < separator->pens.count; index++) {
        if (separator->pens.items[index].number == number) {
            return true;
        }
    }
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        if (layer->settings.pen == number && uses_own_pen(drawing, layer)) {
            return true;
        }
    }
    return false;
}

/* Another layer's colour may be only the default, so its pen is never taken to be the same. */
static bool find_pen(struct separator *separator, const struct layer *layer, uint32_t color,
                     uint32_t *number)
{
    const struct layer_settings *own = &layer->settings;
    for (size_t index = 0; index < separator->pens.count; index++) {
        const struct pen *pen = &separator->pens.items[index];
        if (pen->color == color && pen->width_mm == own->width_mm) {
            *number = pen->number;
            return true;
        }
    }
    *number = own->pen;
    if (color != own->color || !uses_own_pen(separator->drawing, layer)) {
        while (is_taken(separator, *number)) {
            ++*number;
        }
    }
    return ARRAY_PUSH(&separator->pens, (struct pen){color, *number, own->width_mm}) ||
           FAIL_MEMORY(separator->diagnostics);
}

/* The colours of all the layer's pictures, which get their pens in the order of their lists. */
static bool gather_colors(struct separator *separator, const struct layer *layer,
                          struct pen_colors *all, uint32_t numbers[MOST_PEN_COLORS])
{
    for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
        const struct pen_colors *colors = colors_of(separator->drawing, layer, stroke);
        for (uint32_t index = 0; index < colors->count; index++) {
            if (has_color(all, colors->items[index])) {
                continue;
            }
            if (all->count == MOST_PEN_COLORS) {
                return FAIL(separator->diagnostics,
                            "the pictures of the layer \"%.200s\" have more than %d colours",
                            layer->name, MOST_PEN_COLORS);
            }
            if (!find_pen(separator, layer, colors->items[index], &numbers[all->count])) {
                return false;
            }
            memcpy(all->names[all->count], colors->names[index], PEN_NAME_CAPACITY);
            all->items[all->count++] = colors->items[index];
        }
    }
    return true;
}

/* Copies the frames that need the pen, or without one all other strokes. */
static bool add_part(struct separator *separator, const struct layer *layer, const char *name,
                     const struct pen *pen)
{
    struct layer *part =
        drawing_add_layer(&separator->result, name, &layer->settings, separator->diagnostics);
    if (part == NULL) {
        return false;
    }
    if (pen != NULL) {
        part->settings.color = pen->color;
        part->settings.pen = pen->number;
    }
    for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
        const struct pen_colors *colors = colors_of(separator->drawing, layer, stroke);
        if (pen != NULL ? has_color(colors, pen->color) : colors->count == 0) {
            part->paths.shape = layer->paths.strokes.items[stroke].shape;
            paths_add_path(&part->paths, paths_get(&layer->paths, stroke), false);
        }
    }
    return paths_check(&part->paths, separator->diagnostics);
}

static bool separate_layer(struct separator *separator, const struct layer *layer)
{
    struct pen_colors all = {0};
    uint32_t numbers[MOST_PEN_COLORS] = {0};
    bool is_done = gather_colors(separator, layer, &all, numbers);
    for (uint32_t rank = all.count; rank-- > 0;) {
        for (uint32_t index = 0; is_done && index < all.count; index++) {
            is_done = pen_colors_rank(&all, all.items[index]) != rank ||
                      add_part(separator, layer, all.names[index],
                               &(struct pen){all.items[index], numbers[index], 0});
        }
    }
    return is_done && ((all.count > 0 && !uses_own_pen(separator->drawing, layer)) ||
                       add_part(separator, layer, layer->name, NULL));
}

static bool check_picture(const struct plan *plan, const struct layer *layer,
                          const struct picture *picture, struct diagnostics *diagnostics)
{
    const struct place place = {plan->name, picture->line, picture->column};
    const char *key = picture->colors.count > 0 ? "colors" : picture->time_s > 0 ? "time" : NULL;
    const bool has_pen =
        layer->settings.cut.operation == CUT_NONE && plan->machine.pen.lift != LIFT_LASER;
    if (picture->colors.count > 0 && !has_pen) {
        return FAIL_AT(diagnostics, place,
                       "\"colors\" needs pens, and this layer is not drawn with one");
    }
    return key == NULL || picture_has_tone(picture) ||
           FAIL_AT(diagnostics, place,
                   "\"%s\" needs the style stipple, tour, hatch, squiggle, spiral, sketch or flow",
                   key);
}

bool separate_pictures(struct plan *plan, struct diagnostics *diagnostics)
{
    struct drawing *drawing = &plan->drawing;
    bool has_colors = false;
    for (size_t index = 0; drawing->pictures.count > 0 && index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        for (size_t stroke = 0; stroke < layer->paths.strokes.count; stroke++) {
            const struct picture *picture = picture_of(drawing, layer, stroke);
            if (picture != NULL && !check_picture(plan, layer, picture, diagnostics)) {
                return false;
            }
            has_colors |= picture != NULL && picture->colors.count > 0;
        }
    }
    if (!has_colors) {
        return true;
    }
    struct separator separator = {.drawing = drawing, .diagnostics = diagnostics};
    bool is_done = true;
    for (size_t index = 0; is_done && index < drawing->layers.count; index++) {
        is_done = separate_layer(&separator, &drawing->layers.items[index]);
    }
    const struct drawing before = {.layers = drawing->layers};
    drawing->layers = separator.result.layers;
    separator.result = before;
    drawing_free(&separator.result);
    ARRAY_FREE(&separator.pens);
    return is_done;
}
