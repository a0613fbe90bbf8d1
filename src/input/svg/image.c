#include "input/svg/image.h"

#include "input/picture/decode.h"
#include "input/picture/link.h"
#include "input/svg/clip.h"
#include "model/picture.h"

enum {
    IMAGE_LIMIT = 1000
};

static bool check_pixels(const struct drawing *drawing, struct diagnostics *diagnostics)
{
    size_t count = 0;
    for (size_t index = 0; index < drawing->pictures.count; index++) {
        const struct pixels *pixels = drawing->pictures.items[index].pixels;
        count += (size_t)pixels->width * pixels->height;
    }
    return count <= PICTURE_PIXEL_LIMIT ||
           FAIL(diagnostics, "the pictures are over the limit of %d million pixels in all",
                PICTURE_PIXEL_LIMIT / 1000000);
}

/* Gives the shape its picture, which is decoded once however often the element is used. */
static bool find_picture(struct reader *reader, uint32_t element, const char *link,
                         struct shape *shape)
{
    struct diagnostics *diagnostics = reader->diagnostics;
    if (++reader->image_uses > IMAGE_LIMIT) {
        return FAIL(diagnostics, "the drawing is over the limit of %d pictures", IMAGE_LIMIT);
    }
    for (uint32_t index = 0; index < reader->images.count; index++) {
        if (reader->images.items[index] == element) {
            shape->picture = index + 1;
            return true;
        }
    }
    struct picture picture = PICTURE_DEFAULTS;
    if (!picture_style_parse(reader->options->style, &picture.style, diagnostics)) {
        return false;
    }
    picture.pixels = picture_follow_link(link, reader->source->name, diagnostics);
    const bool is_found = picture.pixels != NULL &&
                          (ARRAY_PUSH(&reader->images, element) || FAIL_MEMORY(diagnostics)) &&
                          drawing_add_picture(reader->drawing, &picture, shape, diagnostics) &&
                          check_pixels(reader->drawing, diagnostics);
    pixels_release(picture.pixels);
    return is_found;
}

/* A side that is not given follows from the other, or from the pixels. */
static struct point viewport_size(struct reader *reader, uint32_t element,
                                  const struct scope *scope, struct point own)
{
    const double width = reader_length(reader, element, scope, SVG_WIDTH, -1);
    const double height = reader_length(reader, element, scope, SVG_HEIGHT, -1);
    return (struct point){width >= 0    ? width
                          : height >= 0 ? height * own.x / own.y
                                        : own.x,
                          height >= 0  ? height
                          : width >= 0 ? width * own.y / own.x
                                       : own.y};
}

/* The frame is in reader->outline. */
static bool add_frame(struct reader *reader, uint32_t element, const struct scope *scope,
                      struct shape shape)
{
    struct paths *frame = &reader->outline;
    const struct paths *shown = clip_strokes(reader, element, scope->clip, frame);
    const bool is_clipped = shown != frame;
    if (shown == NULL ||
        (is_clipped && !clip_area(reader, element, scope->clip, frame, FILL_NONZERO))) {
        return false;
    }
    if (is_clipped && reader->area.strokes.count == 0) {
        reader->clipped_count++;
        return true;
    }
    paper_tint(reader, frame, 0);
    struct layer *layer = layers_choose(reader, element, scope, (struct ink){0});
    if (layer == NULL || !drawing_start_shape(reader->drawing, layer, shape, reader->diagnostics)) {
        return false;
    }
    paths_add_path(&layer->paths, paths_get(frame, 0), false);
    for (size_t index = 0; is_clipped && index < reader->area.strokes.count; index++) {
        paths_add_path(&layer->paths, paths_get(&reader->area, index), false);
    }
    return paths_check(&layer->paths, reader->diagnostics);
}

bool image_draw(struct reader *reader, uint32_t element, const struct scope *scope)
{
    const char *link = document_link(&reader->document, element);
    struct shape shape = {.is_filled = true};
    if (scope->style.is_hidden || link == NULL) {
        reader->hidden_count++;
        return true;
    }
    if (!find_picture(reader, element, link, &shape)) {
        diagnostics_locate(reader->diagnostics, reader_place(reader, element));
        return false;
    }
    const struct point own =
        picture_shown_size(&reader->drawing->pictures.items[shape.picture - 1]);
    const struct point corner = reader_point(reader, element, scope, SVG_X, SVG_Y);
    const struct box viewport = {corner,
                                 point_add(corner, viewport_size(reader, element, scope, own))};
    if (!(box_size(viewport).x > 0 && box_size(viewport).y > 0)) {
        reader->hidden_count++;
        return true;
    }
    if (scope->purpose == FOR_MEASURING) {
        *scope->bounds = box_union(*scope->bounds, transform_box(&scope->transform, viewport));
        return true;
    }
    const struct transform fit =
        view_box_transform((struct box){{0, 0}, own},
                           attribute_of(reader, element, SVG_PRESERVE_ASPECT_RATIO), viewport);
    const struct transform upright = {{own.x, 0}, {0, -own.y}, {0, own.y}};
    const struct transform placement =
        transform_then(transform_then(upright, fit), scope->transform);
    struct scope inner = *scope;
    struct clip clip = {0};
    clip_start_viewport(&inner, viewport, &clip);
    paths_truncate(&reader->outline, 0);
    picture_add_frame(&reader->outline, &placement);
    const bool is_added = reader_check(reader, element, &reader->outline) &&
                          add_frame(reader, element, &inner, shape);
    clip_end(reader, &clip);
    return is_added;
}
