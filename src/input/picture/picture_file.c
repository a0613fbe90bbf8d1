#include "input/picture/picture_file.h"

#include "base/units.h"
#include "input/picture/decode.h"

#define GUESSED_DPI 96.0

struct point picture_settle_size(struct picture *picture, double dpi)
{
    struct point pixel_mm = picture->pixels->stated_mm;
    picture->guessed_dpi = dpi == 0 && pixel_mm.x == 0 ? GUESSED_DPI : 0;
    if (dpi != 0 || pixel_mm.x == 0) {
        pixel_mm.x = pixel_mm.y = MM_PER_INCH / (dpi != 0 ? dpi : GUESSED_DPI);
    }
    const struct point size = picture_shown_size(picture);
    return (struct point){size.x * pixel_mm.x, size.y * pixel_mm.y};
}

static bool add_picture(struct picture *picture, double dpi, struct drawing *drawing,
                        struct diagnostics *diagnostics)
{
    const struct point size_mm = picture_settle_size(picture, dpi);
    struct shape shape = {.is_filled = true};
    struct layer *layer = drawing_add_layer(drawing, "picture", &LAYER_DEFAULTS, diagnostics);
    if (layer == NULL || !drawing_add_picture(drawing, picture, &shape, diagnostics) ||
        !drawing_start_shape(drawing, layer, shape, diagnostics)) {
        return false;
    }
    const struct transform placement = transform_scaling(size_mm.x, size_mm.y);
    picture_add_frame(&layer->paths, &placement);
    return paths_check(&layer->paths, diagnostics);
}

bool picture_read(struct source *source, const struct import_options *options,
                  struct drawing *drawing, struct diagnostics *diagnostics)
{
    struct picture picture = PICTURE_DEFAULTS;
    if (!picture_style_parse(options->style, &picture.style, diagnostics)) {
        return false;
    }
    if (options->sheet != 0) {
        warn_at(diagnostics, (struct place){source->name, 0, 0},
                "the sheet is ignored: it is only for SVG files");
    }
    picture.pixels = picture_decode(source, diagnostics);
    const bool is_read =
        picture.pixels != NULL && add_picture(&picture, options->dpi, drawing, diagnostics);
    pixels_release(picture.pixels);
    if (!is_read) {
        diagnostics_locate(diagnostics, (struct place){source->name, 0, 0});
    }
    return is_read;
}
