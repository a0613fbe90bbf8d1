#include <cairo.h>
#include <fontconfig/fontconfig.h>

#include "base/escape.h"
#include "sim/preview/painter.h"
#include "sim/preview/preview.h"

#define LONGER_SIDE_PIXELS 2400
/* cairo slows down more than in proportion on long paths that cross themselves. */
#define VERTICES_PER_STROKE 256

struct raster {
    cairo_t *cairo;
    struct writer *clean_text;
    size_t vertices;
};

static void set_color(cairo_t *cairo, uint32_t color)
{
    cairo_set_source_rgb(cairo, (color >> 16 & 0xFF) / 255.0, (color >> 8 & 0xFF) / 255.0,
                         (color & 0xFF) / 255.0);
}

static void fill(void *user, const char *role, struct box box, uint32_t color)
{
    cairo_t *cairo = ((struct raster *)user)->cairo;
    (void)role;
    set_color(cairo, color);
    cairo_rectangle(cairo, box.min.x, box.min.y, box_size(box).x, box_size(box).y);
    cairo_fill(cairo);
}

static void begin_lines(void *user, const struct line_style *style)
{
    cairo_t *cairo = ((struct raster *)user)->cairo;
    set_color(cairo, style->color);
    cairo_set_line_width(cairo, style->width_mm);
    cairo_set_dash(cairo, &style->dash_mm, style->dash_mm > 0, 0);
}

static void end_lines(void *user)
{
    struct raster *raster = user;
    cairo_stroke(raster->cairo);
    raster->vertices = 0;
}

static void move_to(void *user, struct point point)
{
    struct raster *raster = user;
    if (raster->vertices >= VERTICES_PER_STROKE / 2) {
        end_lines(raster);
    }
    cairo_move_to(raster->cairo, point.x, point.y);
}

static void line_to(void *user, struct point point)
{
    struct raster *raster = user;
    if (raster->vertices++ >= VERTICES_PER_STROKE) {
        struct point last;
        cairo_get_current_point(raster->cairo, &last.x, &last.y);
        move_to(raster, last);
    }
    cairo_line_to(raster->cairo, point.x, point.y);
}

static void show_text(void *user, struct point baseline_start, double size_mm, const char *text)
{
    struct raster *raster = user;
    writer_rewind(raster->clean_text);
    write_plain_text(raster->clean_text, text);
    set_color(raster->cairo, SCENE_TEXT_COLOR);
    cairo_set_font_size(raster->cairo, size_mm);
    cairo_move_to(raster->cairo, baseline_start.x, baseline_start.y);
    cairo_show_text(raster->cairo, writer_contents(raster->clean_text, NULL));
    cairo_new_path(raster->cairo);
}

static void show_image(void *user, const struct stock_image *image)
{
    cairo_t *cairo = ((struct raster *)user)->cairo;
    const double pixel_mm = box_size(image->box).x / cairo_image_surface_get_width(image->surface);
    cairo_save(cairo);
    cairo_translate(cairo, image->box.min.x, image->box.min.y);
    cairo_scale(cairo, pixel_mm, pixel_mm);
    cairo_set_source_surface(cairo, image->surface, 0, 0);
    cairo_paint(cairo);
    cairo_restore(cairo);
}

static cairo_status_t write_bytes(void *user, const unsigned char *bytes, unsigned length)
{
    writer_bytes(user, bytes, length);
    return CAIRO_STATUS_SUCCESS;
}

static cairo_status_t render(const struct scene *scene, const struct stock_image *stock,
                             struct writer *clean_text, struct writer *writer)
{
    const struct box canvas = scene_canvas(scene);
    const struct point size = box_size(canvas);
    const double pixels_per_mm = LONGER_SIDE_PIXELS / greater(size.x, size.y);
    cairo_surface_t *surface = cairo_image_surface_create(
        CAIRO_FORMAT_RGB24, (int)(size.x * pixels_per_mm), (int)(size.y * pixels_per_mm));
    struct raster raster = {.cairo = cairo_create(surface), .clean_text = clean_text};
    cairo_font_options_t *options = cairo_font_options_create();
    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_set_font_options(raster.cairo, options);
    cairo_font_options_destroy(options);
    cairo_select_font_face(raster.cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    cairo_scale(raster.cairo, pixels_per_mm, pixels_per_mm);
    cairo_translate(raster.cairo, -canvas.min.x, -canvas.min.y);
    cairo_set_line_cap(raster.cairo, CAIRO_LINE_CAP_ROUND);
    cairo_set_line_join(raster.cairo, CAIRO_LINE_JOIN_ROUND);
    scene_paint(scene, stock,
                &(struct painter){fill, begin_lines, move_to, line_to, end_lines, show_text,
                                  show_image, &raster});
    cairo_status_t status = cairo_status(raster.cairo);
    if (status == CAIRO_STATUS_SUCCESS) {
        status = cairo_surface_write_to_png_stream(surface, write_bytes, writer);
    }
    cairo_destroy(raster.cairo);
    cairo_surface_destroy(surface);
    /* The font caches of both libraries would otherwise show as leaks. */
    cairo_debug_reset_static_data();
    FcFini();
    return status;
}

static bool write_png(const struct dry_run *run, struct writer *writer,
                      struct diagnostics *diagnostics)
{
    const struct scene scene = scene_of(run);
    struct stock_image stock;
    struct writer *clean_text = stock_image_make(&scene, LONGER_SIDE_PIXELS, &stock, diagnostics)
                                    ? writer_open_memory(diagnostics)
                                    : NULL;
    if (clean_text == NULL) {
        stock_image_free(&stock);
        return false;
    }
    const cairo_status_t status = render(&scene, &stock, clean_text, writer);
    stock_image_free(&stock);
    const bool has_text = writer_check(clean_text, diagnostics);
    writer_discard(clean_text);
    if (status != CAIRO_STATUS_SUCCESS) {
        return FAIL(diagnostics, "cannot draw the preview: %s", cairo_status_to_string(status));
    }
    return has_text && writer_check(writer, diagnostics);
}

const struct preview_format png_preview = {".png", RECORD_PICTURE, write_png};
