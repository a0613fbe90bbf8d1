#include "sim/preview/stock_image.h"

#include "sim/preview/stock.h"

/* The light comes along the diagonal, and rises by this much for each mm. */
#define LIGHT_RISE 1.2
#define AMBIENT_LIGHT 0.4
#define SHADOW_LIGHT 0.75

static double height_at(const struct carved_stock *stock, size_t column, size_t row)
{
    return (double)stock->heights_mm[row * stock->columns + column];
}

/* 1 on a level surface. */
static double light_at(const struct carved_stock *stock, size_t column, size_t row)
{
    const struct point rise = {
        (height_at(stock, column + 1, row) - height_at(stock, column - 1, row)) /
            (2 * stock->cell_mm),
        (height_at(stock, column, row + 1) - height_at(stock, column, row - 1)) /
            (2 * stock->cell_mm)};
    const double facing =
        (1 + (rise.x + rise.y) * M_SQRT1_2 / LIGHT_RISE) / sqrt(1 + point_dot(rise, rise));
    return AMBIENT_LIGHT + (1 - AMBIENT_LIGHT) * greater(facing, 0);
}

static uint32_t color_of(double depth_share, double light)
{
    const double shade = clamp(depth_share, 0, 1) * (DEPTH_SHADES - 1);
    const size_t above = (size_t)lesser(shade, DEPTH_SHADES - 2);
    uint32_t color = 0xFF000000U;
    for (int shift = 0; shift < 24; shift += 8) {
        const double from = depth_colors[above] >> shift & 0xFF;
        const double to = depth_colors[above + 1] >> shift & 0xFF;
        color |=
            (uint32_t)lesser(light * (from + (shade - (double)above) * (to - from)) + 0.5, 0xFF)
            << shift;
    }
    return color;
}

/* `shadows_mm` has the height of the shadow's edge over each cell of the row before. */
static void shade_row(const struct carved_stock *stock, double depth_mm, size_t row,
                      double *shadows_mm, uint32_t *pixels)
{
    for (size_t column = stock->columns - 2; column > 0; column--) {
        const double z_mm = height_at(stock, column, row);
        const double shadow_mm = shadows_mm[column - 1] - LIGHT_RISE * M_SQRT2 * stock->cell_mm;
        const double light = light_at(stock, column, row);
        pixels[column] = z_mm < 0 ? color_of(-z_mm / depth_mm,
                                             z_mm < shadow_mm ? lesser(light, SHADOW_LIGHT) : light)
                                  : 0;
        shadows_mm[column] = greater(z_mm, shadow_mm);
    }
}

static bool shade(const struct carved_stock *stock, double depth_mm, struct stock_image *image)
{
    image->box = stock->box;
    image->surface =
        cairo_image_surface_create(CAIRO_FORMAT_ARGB32, (int)stock->columns, (int)stock->rows);
    double *shadows_mm = calloc(stock->columns, sizeof *shadows_mm);
    const bool is_ready =
        shadows_mm != NULL && cairo_surface_status(image->surface) == CAIRO_STATUS_SUCCESS;
    unsigned char *bytes = cairo_image_surface_get_data(image->surface);
    const size_t stride = (size_t)cairo_image_surface_get_stride(image->surface);
    for (size_t row = 1; is_ready && row + 1 < stock->rows; row++) {
        shade_row(stock, depth_mm, row, shadows_mm, (uint32_t *)(void *)(bytes + row * stride));
    }
    cairo_surface_mark_dirty(image->surface);
    free(shadows_mm);
    return is_ready;
}

bool stock_image_make(const struct scene *scene, size_t most_pixels, struct stock_image *image,
                      struct diagnostics *diagnostics)
{
    struct carved_stock stock;
    *image = (struct stock_image){0};
    const bool is_made = stock_carve(scene, most_pixels, &stock, diagnostics) &&
                         (stock.heights_mm == NULL || shade(&stock, scene->depth_mm, image) ||
                          FAIL_MEMORY(diagnostics));
    free(stock.heights_mm);
    return is_made;
}

void stock_image_free(struct stock_image *image)
{
    cairo_surface_destroy(image->surface);
    image->surface = NULL;
}

struct base64 {
    struct writer *writer;
    uint32_t bits;
    size_t bit_count; /* of those, that are not yet written */
};

static void write_digit(struct base64 *code)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    code->bit_count -= 6;
    writer_bytes(code->writer, &digits[code->bits >> code->bit_count & 63], 1);
}

static cairo_status_t write_base64(void *user, const unsigned char *bytes, unsigned length)
{
    struct base64 *code = user;
    for (unsigned index = 0; index < length; index++) {
        code->bits = (code->bits & 0xFF) << 8 | bytes[index];
        for (code->bit_count += 8; code->bit_count >= 6;) {
            write_digit(code);
        }
    }
    return CAIRO_STATUS_SUCCESS;
}

bool stock_image_write_address(const struct stock_image *image, struct writer *writer)
{
    struct base64 code = {.writer = writer};
    writer_text(writer, "data:image/png;base64,");
    const cairo_status_t status =
        cairo_surface_write_to_png_stream(image->surface, write_base64, &code);
    if (code.bit_count > 0) {
        const char *padding = code.bit_count == 2 ? "==" : "=";
        code.bits <<= 6 - code.bit_count;
        code.bit_count = 6;
        write_digit(&code);
        writer_text(writer, padding);
    }
    return status == CAIRO_STATUS_SUCCESS;
}
