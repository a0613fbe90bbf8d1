#include "support/tone_oracle.h"

#include <png.h>

#include "support/test.h"

/* After stdio.h, which it needs. */
#include <jpeglib.h>

#define CELLS_PER_MM 4
#define DOTS_PER_CELL 5
#define ARC_STEP_MM 0.05

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    assert_non_null(memory);
    return memory;
}

static void add_point(struct pen_trail *trail, struct pen_point point)
{
    if ((trail->count & (trail->count - 1)) == 0) {
        struct pen_point *points = realloc(trail->points, (2 * trail->count + 1) * sizeof point);
        assert_non_null(points);
        trail->points = points;
    }
    trail->points[trail->count++] = point;
    trail->stroke_count += point.starts_stroke;
}

static void add_arc(struct pen_trail *trail, const double *before, const double *words)
{
    const double x = before['X'] + words['I'];
    const double y = before['Y'] + words['J'];
    const double radius = hypot(words['I'], words['J']);
    const double sense = words['G'] == 3 ? 1 : -1;
    const double start = atan2(-words['J'], -words['I']);
    double sweep = sense * (atan2(words['Y'] - y, words['X'] - x) - start);
    while (sweep <= 0) {
        sweep += 2 * M_PI;
    }
    const int pieces = (int)(sweep * sqrt(radius) / ARC_STEP_MM / 2) + 1;
    for (int piece = 1; piece < pieces; piece++) {
        const double angle = start + sense * sweep * piece / pieces;
        add_point(trail,
                  (struct pen_point){x + radius * cos(angle), y + radius * sin(angle), false});
    }
}

/* Sets the words of a line, by their letters, and returns the next line. */
static const char *read_words(const char *text, double *words)
{
    words['I'] = words['J'] = 0;
    while (*text != '\0' && strchr("\n(;", *text) == NULL) {
        const char letter = *text++;
        char number[32] = "";
        const size_t length = strspn(text, "+-.0123456789");
        assert_true(length < sizeof number);
        const double value = strtod(memcpy(number, text, length), NULL);
        text += length;
        if (letter >= 'A' && letter <= 'Z' && (letter != 'G' || value <= 3)) {
            words[(int)letter] = value;
        }
    }
    text += strcspn(text, "\n");
    return text + (*text == '\n');
}

struct pen_trail pen_trail_read(const char *gcode)
{
    struct pen_trail trail = {0};
    double words['Z' + 1] = {['Z'] = 1};
    while (*gcode != '\0') {
        double before['Z' + 1];
        memcpy(before, words, sizeof words);
        gcode = read_words(gcode, words);
        const bool is_arc = words['I'] != 0 || words['J'] != 0;
        const bool moves = is_arc || words['X'] != before['X'] || words['Y'] != before['Y'];
        if (words['Z'] <= 0 && is_arc) {
            add_arc(&trail, before, words);
        }
        if (words['Z'] <= 0 && (moves || before['Z'] > 0)) {
            add_point(&trail, (struct pen_point){words['X'], words['Y'], before['Z'] > 0});
        }
    }
    return trail;
}

struct piece {
    struct pen_point from; /* the left end */
    struct pen_point to;
};

static int compare_pieces(const void *first, const void *second)
{
    const double gap =
        ((const struct piece *)first)->from.x - ((const struct piece *)second)->from.x;
    return (gap > 0) - (gap < 0);
}

static double side_of(const struct piece *piece, struct pen_point point)
{
    return (piece->to.x - piece->from.x) * (point.y - piece->from.y) -
           (piece->to.y - piece->from.y) * (point.x - piece->from.x);
}

size_t pen_trail_crossings(const struct pen_trail *trail)
{
    struct piece *pieces = allocate(trail->count, sizeof *pieces);
    size_t count = 0;
    for (size_t index = 1; index < trail->count; index++) {
        const struct pen_point from = trail->points[index - 1];
        const struct pen_point to = trail->points[index];
        if (!to.starts_stroke) {
            pieces[count++] = from.x < to.x ? (struct piece){from, to} : (struct piece){to, from};
        }
    }
    qsort(pieces, count, sizeof *pieces, compare_pieces);
    size_t crossings = 0;
    for (const struct piece *one = pieces; one < pieces + count; one++) {
        for (const struct piece *other = one + 1;
             other < pieces + count && other->from.x <= one->to.x; other++) {
            crossings += side_of(one, other->from) * side_of(one, other->to) < 0 &&
                         side_of(other, one->from) * side_of(other, one->to) < 0;
        }
    }
    free(pieces);
    return crossings;
}

static unsigned char *read_jpeg(const char *path, int *width, int *height)
{
    struct jpeg_decompress_struct jpeg;
    struct jpeg_error_mgr errors;
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    jpeg.err = jpeg_std_error(&errors);
    jpeg_create_decompress(&jpeg);
    jpeg_stdio_src(&jpeg, file);
    jpeg_read_header(&jpeg, TRUE);
    jpeg.out_color_space = JCS_RGB;
    jpeg_start_decompress(&jpeg);
    *width = (int)jpeg.output_width;
    *height = (int)jpeg.output_height;
    unsigned char *pixels = allocate((size_t)*width * (size_t)*height, 3);
    while (jpeg.output_scanline < jpeg.output_height) {
        JSAMPROW row = pixels + (size_t)3 * jpeg.output_scanline * jpeg.output_width;
        jpeg_read_scanlines(&jpeg, &row, 1);
    }
    jpeg_destroy_decompress(&jpeg);
    assert_int_equal(fclose(file), 0);
    return pixels;
}

static unsigned char *read_png(const char *path, int *width, int *height)
{
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(&image, path));
    image.format = PNG_FORMAT_RGB;
    *width = (int)image.width;
    *height = (int)image.height;
    unsigned char *pixels = allocate((size_t)*width * (size_t)*height, 3);
    assert_true(png_image_finish_read(&image, NULL, pixels, 0, NULL));
    return pixels;
}

static size_t cell_count(const struct shades *shades)
{
    return (size_t)shades->columns * (size_t)shades->rows;
}

static double *cell_at(const struct shades *shades, int column, int row)
{
    return &shades->values[(size_t)row * (size_t)shades->columns + (size_t)column];
}

struct shades shades_of_file(const char *path, double width_mm)
{
    int width;
    int height;
    unsigned char *pixels =
        (strstr(path, ".png") != NULL ? read_png : read_jpeg)(path, &width, &height);
    const double height_mm = width_mm * height / width;
    struct shades shades = {NULL, (int)lround(width_mm * CELLS_PER_MM),
                            (int)lround(height_mm * CELLS_PER_MM), width_mm, height_mm};
    shades.values = allocate(cell_count(&shades), sizeof(double));
    for (int y = 0; y < shades.rows * DOTS_PER_CELL; y++) {
        const int row = height - 1 - (int)((y + 0.5) * height / (shades.rows * DOTS_PER_CELL));
        for (int x = 0; x < shades.columns * DOTS_PER_CELL; x++) {
            const int column = (int)((x + 0.5) * width / (shades.columns * DOTS_PER_CELL));
            const unsigned char *pixel =
                pixels + 3 * ((size_t)row * (size_t)width + (size_t)column);
            *cell_at(&shades, x / DOTS_PER_CELL, y / DOTS_PER_CELL) +=
                (1 - (0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2]) / 255) /
                (DOTS_PER_CELL * DOTS_PER_CELL);
        }
    }
    free(pixels);
    return shades;
}

/* Inks the dots within `radius` of a short piece. Lengths are in dots. */
static void stamp(struct shades *shades, bool *is_inked, struct piece piece, double radius)
{
    const int columns = shades->columns * DOTS_PER_CELL;
    const double run = piece.to.x - piece.from.x;
    const double rise = piece.to.y - piece.from.y;
    const double scale = 1 / (run * run + rise * rise + 1e-12);
    const int left = (int)fmax(fmin(piece.from.x, piece.to.x) - radius, 0);
    const int right = (int)fmin(fmax(piece.from.x, piece.to.x) + radius + 1, columns);
    const int top =
        (int)fmin(fmax(piece.from.y, piece.to.y) + radius + 1, shades->rows * DOTS_PER_CELL);
    for (int y = (int)fmax(fmin(piece.from.y, piece.to.y) - radius, 0); y < top; y++) {
        for (int x = left; x < right; x++) {
            bool *dot = &is_inked[(size_t)y * (size_t)columns + (size_t)x];
            double across = x + 0.5 - piece.from.x;
            double up = y + 0.5 - piece.from.y;
            double share = (across * run + up * rise) * scale;
            share = share < 0 ? 0 : share > 1 ? 1 : share;
            across -= share * run;
            up -= share * rise;
            if (!*dot && across * across + up * up < radius * radius) {
                *dot = true;
                *cell_at(shades, x / DOTS_PER_CELL, y / DOTS_PER_CELL) +=
                    1.0 / (DOTS_PER_CELL * DOTS_PER_CELL);
            }
        }
    }
}

struct shades shades_of_trail(const struct pen_trail *trail, double pen_mm,
                              const struct shades *frame)
{
    struct shades shades = *frame;
    shades.values = allocate(cell_count(frame), sizeof(double));
    bool *is_inked = allocate(cell_count(frame), (size_t)DOTS_PER_CELL * DOTS_PER_CELL);
    const double x_scale = shades.columns * DOTS_PER_CELL / shades.width_mm;
    const double y_scale = shades.rows * DOTS_PER_CELL / shades.height_mm;
    for (size_t index = 0; index < trail->count; index++) {
        const struct pen_point to = trail->points[index];
        const struct pen_point from = to.starts_stroke ? to : trail->points[index - 1];
        const int parts = (int)(hypot(to.x - from.x, to.y - from.y) / pen_mm) + 1;
        struct piece piece = {.to = {from.x * x_scale, from.y * y_scale, false}};
        for (int part = 1; part <= parts; part++) {
            piece.from = piece.to;
            piece.to.x = (from.x + (to.x - from.x) * part / parts) * x_scale;
            piece.to.y = (from.y + (to.y - from.y) * part / parts) * y_scale;
            stamp(&shades, is_inked, piece, pen_mm / 2 * x_scale);
        }
    }
    free(is_inked);
    return shades;
}

double shades_mean(const struct shades *shades, double left, double bottom, double right,
                   double top)
{
    double sum = 0;
    double count = 0;
    for (int row = (int)(bottom * shades->rows); row < top * shades->rows; row++) {
        for (int column = (int)(left * shades->columns); column < right * shades->columns;
             column++) {
            sum += *cell_at(shades, column, row);
            count++;
        }
    }
    return sum / count;
}

/* Blurs along the rows, which are mirrored at their ends, and makes them the columns. */
static void blur_across(struct shades *shades, double sigma)
{
    struct shades turned = {allocate(cell_count(shades), sizeof(double)), shades->rows,
                            shades->columns, shades->height_mm, shades->width_mm};
    const int reach = (int)ceil(4 * sigma);
    assert_true(reach <= shades->columns);
    for (int offset = -reach; offset <= reach; offset++) {
        const double weight =
            exp(-offset * offset / (2 * sigma * sigma)) / (sigma * sqrt(2 * M_PI));
        for (int column = 0; column < shades->columns; column++) {
            int source = column + offset < 0 ? -1 - column - offset : column + offset;
            source = source < shades->columns ? source : 2 * shades->columns - 1 - source;
            for (int row = 0; row < shades->rows; row++) {
                turned.values[column * shades->rows + row] +=
                    weight * *cell_at(shades, source, row);
            }
        }
    }
    free(shades->values);
    *shades = turned;
}

double shades_error(const struct shades *first, const struct shades *second, double sigma_mm)
{
    struct shades error = *first;
    error.values = allocate(cell_count(first), sizeof(double));
    for (size_t index = 0; index < cell_count(first); index++) {
        error.values[index] = first->values[index] - second->values[index];
    }
    blur_across(&error, sigma_mm * CELLS_PER_MM);
    blur_across(&error, sigma_mm * CELLS_PER_MM);
    double sum = 0;
    for (size_t index = 0; index < cell_count(first); index++) {
        sum += error.values[index] * error.values[index];
    }
    free(error.values);
    return sqrt(sum / (double)cell_count(first));
}
