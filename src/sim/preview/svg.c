#include <inttypes.h>

#include "base/escape.h"
#include "sim/preview/painter.h"
#include "sim/preview/preview.h"

/* Paths are written in whole numbers of this unit, each relative to the last. */
#define UNITS_PER_MM 100
/* Some XML readers refuse very long attributes. */
#define VERTICES_PER_ELEMENT 2000

struct svg {
    struct writer *writer;
    struct point last; /* in units */
    size_t vertices;   /* in the open path element; 0 if there is none */
    bool failed;       /* for lack of memory */
};

static void write_length(struct svg *svg, const char *name, double length_mm)
{
    writer_format(svg->writer, " %s=\"", name);
    writer_number(svg->writer, length_mm * UNITS_PER_MM, 2);
    writer_text(svg->writer, "\"");
}

static void write_box(struct svg *svg, struct box box)
{
    write_length(svg, "x", box.min.x);
    write_length(svg, "y", box.min.y);
    write_length(svg, "width", box_size(box).x);
    write_length(svg, "height", box_size(box).y);
}

static void fill(void *user, const char *role, struct box box, uint32_t color)
{
    struct svg *svg = user;
    writer_format(svg->writer, "<rect class=\"%s\"", role);
    write_box(svg, box);
    writer_format(svg->writer, " fill=\"#%06" PRIx32 "\"/>\n", color);
}

static void begin_lines(void *user, const struct line_style *style)
{
    struct svg *svg = user;
    writer_format(svg->writer, "<g class=\"%s\" fill=\"none\" stroke=\"#%06" PRIx32 "\"",
                  style->role, style->color);
    write_length(svg, "stroke-width", style->width_mm);
    if (style->dash_mm > 0) {
        write_length(svg, "stroke-dasharray", style->dash_mm);
    }
    writer_text(svg->writer, ">");
    if (style->title != NULL && style->title[0] != '\0') {
        writer_text(svg->writer, "<title>");
        write_markup_text(svg->writer, style->title);
        writer_text(svg->writer, "</title>");
    }
}

static void close_element(struct svg *svg)
{
    writer_text(svg->writer, svg->vertices > 0 ? "\"/>" : "");
    svg->vertices = 0;
    svg->last = (struct point){0, 0};
}

/* After "m", further pairs are lines and need no command. */
static void write_offset(struct svg *svg, const char *command, struct point point_mm)
{
    const struct point point = {round(point_mm.x * UNITS_PER_MM), round(point_mm.y * UNITS_PER_MM)};
    const struct point offset = point_subtract(point, svg->last);
    writer_text(svg->writer, command[0] != '\0' || offset.x < 0 ? command : " ");
    writer_integer(svg->writer, (int64_t)offset.x);
    writer_text(svg->writer, offset.y < 0 ? "" : " ");
    writer_integer(svg->writer, (int64_t)offset.y);
    svg->last = point;
    svg->vertices++;
}

static void move_to(void *user, struct point point)
{
    struct svg *svg = user;
    if (svg->vertices >= VERTICES_PER_ELEMENT) {
        close_element(svg);
    }
    write_offset(svg, svg->vertices == 0 ? "\n<path d=\"m" : "m", point);
}

static void line_to(void *user, struct point point)
{
    struct svg *svg = user;
    if (svg->vertices > 2 * (size_t)VERTICES_PER_ELEMENT) {
        move_to(svg, point_scale(svg->last, 1.0 / UNITS_PER_MM));
    }
    write_offset(svg, "", point);
}

static void end_lines(void *user)
{
    struct svg *svg = user;
    close_element(svg);
    writer_text(svg->writer, "</g>\n");
}

static void write_text(void *user, struct point baseline_start, double size_mm, const char *text)
{
    struct svg *svg = user;
    writer_text(svg->writer, "<text");
    write_length(svg, "x", baseline_start.x);
    write_length(svg, "y", baseline_start.y);
    write_length(svg, "font-size", size_mm);
    writer_format(svg->writer, " fill=\"#%06x\">", SCENE_TEXT_COLOR);
    write_markup_text(svg->writer, text);
    writer_text(svg->writer, "</text>\n");
}

static void write_image(void *user, const struct stock_image *image)
{
    struct svg *svg = user;
    writer_text(svg->writer, "<image class=\"stock\" xmlns:xlink=\"http://www.w3.org/1999/xlink\"");
    write_box(svg, image->box);
    writer_text(svg->writer, " xlink:href=\"");
    svg->failed = !stock_image_write_address(image, svg->writer);
    writer_text(svg->writer, "\"/>\n");
}

static bool write_svg(const struct dry_run *run, struct writer *writer,
                      struct diagnostics *diagnostics)
{
    const struct scene scene = scene_of(run);
    const struct box canvas = scene_canvas(&scene);
    const struct point size = box_size(canvas);
    struct svg svg = {.writer = writer};
    struct stock_image stock;
    if (!stock_image_make(&scene, STOCK_PIXELS_IN_TEXT, &stock, diagnostics)) {
        stock_image_free(&stock);
        return false;
    }
    writer_format(writer,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.2fmm\" height=\"%.2fmm\" "
                  "viewBox=\"%.0f %.0f %.0f %.0f\" stroke-linecap=\"round\" "
                  "stroke-linejoin=\"round\" font-family=\"sans-serif\">\n",
                  size.x, size.y, canvas.min.x * UNITS_PER_MM, canvas.min.y * UNITS_PER_MM,
                  size.x * UNITS_PER_MM, size.y * UNITS_PER_MM);
    scene_paint(&scene, &stock,
                &(struct painter){fill, begin_lines, move_to, line_to, end_lines, write_text,
                                  write_image, &svg});
    stock_image_free(&stock);
    writer_text(writer, "</svg>\n");
    return svg.failed ? FAIL_MEMORY(diagnostics) : writer_check(writer, diagnostics);
}

const struct preview_format svg_preview = {".svg", RECORD_PICTURE, write_svg};
