/* Reading pictures, their controls, and where they end up. libpng and libjpeg write the files. */
#include "support/test.h"

#include <jpeglib.h>
#include <png.h>

#include "input/picture/decode.h"
#include "picture/darkness.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/sketchpad.h"

enum {
    WIDTH = 48,
    HEIGHT = 32,
    MOST_CHANNELS = 4,
};

struct png_kind {
    int color_type;
    int depth;
    int interlace;
};

static unsigned sample_at(size_t column, size_t row, size_t channel, int depth)
{
    return (unsigned)(column * 2749 + row * 7919 + channel * 23011) % (1U << depth);
}

static void write_png(const char *path, struct png_kind kind)
{
    scratch_enter();
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, WIDTH, HEIGHT, kind.depth, kind.color_type, kind.interlace, 0, 0);
    png_set_pHYs(png, info, 2000, 4000, PNG_RESOLUTION_METER);
    if (kind.color_type == PNG_COLOR_TYPE_PALETTE) {
        const png_color colors[] = {{0, 0, 0}, {255, 0, 0}, {0, 255, 0}, {0, 0, 255}};
        png_set_PLTE(png, info, colors, 4);
        png_set_tRNS(png, info, (const png_byte[]){0}, 1, NULL);
    }
    png_write_info(png, info);
    png_set_packing(png);
    const size_t channels = png_get_channels(png, info);
    for (int passes = png_set_interlace_handling(png); passes > 0; passes--) {
        for (size_t row = 0; row < HEIGHT; row++) {
            png_byte bytes[WIDTH * MOST_CHANNELS * 2];
            for (size_t index = 0, at = 0; index < WIDTH * channels; index++) {
                const unsigned value =
                    sample_at(index / channels, row, index % channels, kind.depth);
                bytes[at] = (png_byte)(value >> 8);
                at += kind.depth == 16;
                bytes[at++] = (png_byte)value;
            }
            png_write_row(png, bytes);
        }
    }
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);
    assert_int_equal(fclose(file), 0);
}

static struct pixels *decode(const char *path)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    assert_true(source_read(&source, path, &diagnostics));
    struct pixels *pixels = picture_decode(&source, &diagnostics);
    assert_string_equal(diagnostics.message, "");
    assert_non_null(pixels);
    source_free(&source);
    return pixels;
}

static double shown_at(struct png_kind kind, size_t column, size_t row, size_t channel)
{
    const double most = (1 << kind.depth) - 1;
    if (kind.color_type == PNG_COLOR_TYPE_PALETTE) {
        const unsigned entry = sample_at(column, row, 0, kind.depth);
        return entry == 0 || entry == channel + 1;
    }
    const size_t alpha_channel = (kind.color_type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1;
    const double alpha = (kind.color_type & PNG_COLOR_MASK_ALPHA) != 0
                             ? sample_at(column, row, alpha_channel, kind.depth) / most
                             : 1;
    return alpha * sample_at(column, row, channel, kind.depth) / most + 1 - alpha;
}

TEST(every_kind_of_png_keeps_its_precision_on_white)
{
    const struct png_kind kinds[] = {
        {PNG_COLOR_TYPE_GRAY, 1, 0},        {PNG_COLOR_TYPE_GRAY, 4, 1},
        {PNG_COLOR_TYPE_GRAY, 16, 0},       {PNG_COLOR_TYPE_GRAY_ALPHA, 8, 0},
        {PNG_COLOR_TYPE_GRAY_ALPHA, 16, 1}, {PNG_COLOR_TYPE_PALETTE, 2, 0},
        {PNG_COLOR_TYPE_RGB, 8, 1},         {PNG_COLOR_TYPE_RGB_ALPHA, 8, 0},
        {PNG_COLOR_TYPE_RGB_ALPHA, 16, 0},
    };
    for (const struct png_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        write_png("a.png", *kind);
        struct pixels *pixels = decode("a.png");
        const size_t channels = (kind->color_type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1;
        assert_int_equal(pixels->channel_count, channels);
        assert_true(point_equal(pixels->stated_mm, (struct point){0.5, 0.25}));
        for (size_t index = 0; index < channels * WIDTH * HEIGHT; index++) {
            assert_near((double)pixels_sample(pixels, index),
                        shown_at(*kind, index / channels % WIDTH, index / channels / WIDTH,
                                 index % channels),
                        kind->depth == 16 ? 0.6 / 65535 : 0.6 / 255);
        }
        pixels_release(pixels);
    }
}

struct jpeg_kind {
    J_COLOR_SPACE stored;
    bool is_progressive;
    uint8_t orientation;
};

/* As stored, the top left quarter is red and the top right black. CMYK is as Adobe writes it. */
static void write_jpeg(const char *path, struct jpeg_kind kind)
{
    static const JSAMPLE colors[3][MOST_CHANNELS] = {
        {255, 0, 0, 255}, {0, 0, 0, 0}, {255, 255, 255, 255}};
    /* Big-endian; the orientation, and 254 pixels an inch both ways. */
    const JOCTET exif[] = {'E', 'x', 'i',  'f',  0,    0, 'M', 'M', 0, 42, 0, 0, 0,
                           8,   0,   3,    1,    0x12, 0, 3,   0,   0, 0,  1, 0, kind.orientation,
                           0,   0,   1,    0x1A, 0,    5, 0,   0,   0, 1,  0, 0, 0,
                           50,  1,   0x1B, 0,    5,    0, 0,   0,   1, 0,  0, 0, 50,
                           0,   0,   0,    0,    0,    0, 0,   254, 0, 0,  0, 1};
    scratch_enter();
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    jpeg_stdio_dest(&jpeg, file);
    const size_t channels = kind.stored == JCS_CMYK || kind.stored == JCS_YCCK ? 4 : 3;
    jpeg.image_width = WIDTH;
    jpeg.image_height = HEIGHT;
    jpeg.input_components = (int)channels;
    jpeg.in_color_space = channels == 4 ? JCS_CMYK : JCS_RGB;
    jpeg_set_defaults(&jpeg);
    jpeg_set_colorspace(&jpeg, kind.stored);
    if (kind.is_progressive) {
        jpeg_simple_progression(&jpeg);
    }
    jpeg_start_compress(&jpeg, TRUE);
    jpeg_write_marker(&jpeg, JPEG_APP0 + 1, exif, sizeof exif);
    for (size_t row = 0; row < HEIGHT; row++) {
        JSAMPLE samples[WIDTH * MOST_CHANNELS];
        for (size_t column = 0; column < WIDTH; column++) {
            memcpy(samples + column * channels, colors[row >= HEIGHT / 2 ? 2 : column >= WIDTH / 2],
                   channels);
        }
        jpeg_write_scanlines(&jpeg, &(JSAMPROW){samples}, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    assert_int_equal(fclose(file), 0);
}

/* A letter for the grey near each corner, in reading order. */
static const char *corners_of(const struct pixels *pixels)
{
    char letters[5] = "";
    for (size_t corner = 0; corner < 4; corner++) {
        const size_t row = corner / 2 * (pixels->height - 5) + 2;
        const double grey =
            (double)pixels_grey(pixels, row * pixels->width + corner % 2 * (pixels->width - 5) + 2);
        letters[corner] = *(grey < 0.03                 ? "k"
                            : grey > 0.97               ? "w"
                            : fabs(grey - 0.299) < 0.03 ? "r"
                                                        : "?");
    }
    return scratch_format("%s", letters);
}

TEST(every_kind_of_jpeg_is_read_upright)
{
    const J_COLOR_SPACE spaces[] = {JCS_YCbCr, JCS_GRAYSCALE, JCS_RGB, JCS_CMYK, JCS_YCCK};
    /* EXIF names the sides on which the first row and the first column are seen. */
    const char *const seen[] = {"rkww", "rkww", "krww", "wwkr", "wwrk",
                                "rwkw", "wrwk", "wkwr", "kwrw"};
    for (size_t orientation = 0; orientation < COUNT_OF(seen); orientation++) {
        write_jpeg("a.jpg", (struct jpeg_kind){spaces[orientation % 5], orientation % 2 == 1,
                                               (uint8_t)orientation});
        struct pixels *pixels = decode("a.jpg");
        assert_string_equal(corners_of(pixels), seen[orientation]);
        assert_int_equal(pixels->width, orientation >= 5 ? HEIGHT : WIDTH);
        assert_near(pixels->stated_mm.x, 0.1, 1e-12);
        pixels_release(pixels);
    }
}

static const char *refusal_of(const void *bytes, size_t length)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    assert_true(source_copy(&source, "a", bytes, length, &diagnostics));
    assert_null(picture_decode(&source, &diagnostics));
    source_free(&source);
    return scratch_format("%s", diagnostics.message);
}

TEST(a_file_that_is_cut_short_anywhere_is_an_error)
{
    write_png("0", (struct png_kind){PNG_COLOR_TYPE_GRAY, 4, 1});
    write_jpeg("1", (struct jpeg_kind){JCS_YCbCr, false, 1});
    write_jpeg("2", (struct jpeg_kind){JCS_YCbCr, true, 1});
    for (int file = 0; file < 3; file++) {
        size_t length;
        const char *bytes = scratch_read(scratch_format("%d", file), &length);
        while (--length > 4) {
            assert_contains(refusal_of(bytes, length), "cut short");
        }
    }
}

TEST(too_many_pixels_are_refused_by_the_header)
{
    size_t length;
    write_jpeg("a.jpg", (struct jpeg_kind){JCS_YCbCr, true, 1});
    char bytes[4096];
    const char *file = scratch_read("a.jpg", &length);
    memcpy(bytes, file, length);
    size_t frame = 0;
    while (memcmp(bytes + frame, "\xFF\xC2", 2) != 0) {
        frame++;
    }
    memset(bytes + frame + 5, 0x40, 4);
    assert_contains(refusal_of(bytes, length),
                    "16448 x 16448 pixels, which is over the limit of 250 million");
}

TEST(other_formats_are_refused_by_name_whatever_they_are_called)
{
    scratch_write_bytes("a.jpg",
                        "\0\0\0\x18"
                        "ftypheic\0\0\0\0",
                        16);
    scratch_write_bytes("b", "RIFF\1\1\1\1WEBPVP8 ", 16);
    scratch_write("job.yaml", "shapes: [picture: {file: job.yaml, style: outline}]");
    assert_contains(run("inkstep sim a.jpg --style sketch").errors,
                    "a.jpg: HEIC pictures cannot be read");
    assert_contains(run("inkstep sim b").errors, "WebP");
    assert_int_equal(run("inkstep sim job.yaml").status, 1);
}

TEST(mistakes_are_named)
{
    static const char *const cases[][2] = {
        {"width: 10",
         "job.yaml:1:19: a picture needs a style: give --style or \"style\" as stipple"},
        {"style: outline, crop: [0, 0, 49, 9]", "which has 48 x 32 pixels"},
        {"style: outline, corners: [[0, 0], [0, 9], [9, 9], [9, 0]]", "must go clockwise"},
        {"style: outline, width: 5, dpi: 300", "\"dpi\""},
        {"style: outline, width: 5000", "use --fit"},
        {"style: outline, dither: true", "\"dither\" is ignored by the style outline"},
        {"style: contour, heights: [3, 3]", "different numbers"},
    };
    write_png("a.png", (struct png_kind){PNG_COLOR_TYPE_GRAY, 8, 0});
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("job.yaml",
                      scratch_format("shapes: [picture: {file: a.png, %s}]", cases[index][0]));
        assert_contains(run("inkstep sim job.yaml").errors, cases[index][1]);
    }
    const struct outcome outcome = run("inkstep sim a.png --style centreline");
    assert_int_equal(outcome.status, 2);
    assert_contains(outcome.errors, "did you mean \"centerline\"");
}

static double ramp(double brightness, struct point at, void *user)
{
    (void)brightness;
    const struct point *range = user;
    return range->x + (range->y - range->x) * at.x / 256;
}

static struct field darkness_of(struct picture_controls controls)
{
    struct picture picture = {.pixels = decode("a.png"), .controls = controls};
    struct field field;
    assert_true(picture_darkness(&picture, CHANNEL_GREY, (struct point){1, 1}, 0, &field));
    pixels_release(picture.pixels);
    return field;
}

TEST(controls_apply_in_their_order)
{
    cairo_t *pad = sketchpad_create(256, 8);
    sketchpad_save(pad, "a.png", ramp, &(struct point){0, 1});
    cairo_destroy(pad);
    struct field field = darkness_of((struct picture_controls){.has_crop = true,
                                                               .crop = {{64, 0}, {256, 4}},
                                                               .white_point = 0.8,
                                                               .brightness = -0.1,
                                                               .contrast = 1.5,
                                                               .gamma = 2,
                                                               .invert = true});
    assert_int_equal(field.columns * 1000 + field.rows, 192004);
    assert_near(field_sample(&field, (struct point){0.25, 0.5}),
                sqrt((0.4375 / 0.8 - 0.1 - 0.5) * 1.5 + 0.5), 1e-4);
    field_free(&field);
}

static double faint_stripes(double brightness, struct point at, void *user)
{
    (void)brightness, (void)user;
    return (at.x < 128 ? 0.15 : 0.8) + (fmod(at.y, 2) < 1 ? 0 : 0.02) + fmod(at.x * 0.3723, 0.04);
}

TEST(local_contrast_gains_in_shadows_and_highlights_up_to_its_limit)
{
    cairo_t *pad = sketchpad_create(256, 256);
    sketchpad_save(pad, "a.png", faint_stripes, NULL);
    cairo_destroy(pad);
    struct picture_controls controls = PICTURE_DEFAULTS.controls;
    controls.local_contrast = 4;
    struct field field = darkness_of(controls);
    for (size_t column = 30; column < 256; column += 190) {
        assert_near((double)(field_row(&field, 100)[column] - field_row(&field, 101)[column]),
                    4 * 0.02, 0.004);
    }
    field_free(&field);
}

/* A pinhole camera looks at a page of 3 by 2, tilted about both axes. */
static struct point photographed(double x, double y)
{
    const struct point turned = {x * cos(0.5), y * cos(0.4) + x * sin(0.5) * sin(0.4)};
    const double depth = 5 + y * sin(0.4) - x * sin(0.5) * cos(0.4);
    return point_add((struct point){200, 150}, point_scale(turned, 450 / depth));
}

static void add_photographed(cairo_t *pad, struct box box)
{
    for (int corner = 0; corner < 4; corner++) {
        const struct point at = photographed(corner == 1 || corner == 2 ? box.max.x : box.min.x,
                                             corner < 2 ? box.max.y : box.min.y);
        cairo_line_to(pad, at.x, at.y);
    }
}

static void assert_bounds(struct plan plan, struct box wanted, double slack_mm)
{
    const struct box bounds = drawing_bounds(&plan.drawing);
    assert_near(bounds.min.x, wanted.min.x, slack_mm);
    assert_near(bounds.min.y, wanted.min.y, slack_mm);
    assert_near(bounds.max.x, wanted.max.x, slack_mm);
    assert_near(bounds.max.y, wanted.max.y, slack_mm);
    plan_free(&plan);
}

TEST(corners_give_a_photographed_page_its_true_proportions)
{
    cairo_t *pad = sketchpad_create(400, 300);
    add_photographed(pad, (struct box){{-1, -0.5}, {0.5, 0.8}});
    cairo_fill(pad);
    sketchpad_save(pad, "a.png", NULL, NULL);
    cairo_destroy(pad);
    const char *corners = "";
    for (int corner = 0; corner < 4; corner++) {
        const struct point at =
            photographed(corner == 1 || corner == 2 ? 1.5 : -1.5, corner < 2 ? 1 : -1);
        corners = scratch_format("%s[%f, %f], ", corners, at.x, 300 - at.y);
    }
    assert_bounds(
        plan_job("extends: grbl",
                 scratch_format(
                     "shapes: [picture: {file: a.png, width: 300, style: outline, corners: [%s]}]",
                     corners)),
        (struct box){{50, 50}, {200, 180}}, 0.5);
}

/* 40 by 20 pixels, black from (4, 2) to (16, 10) with y up. */
static void draw_block(void)
{
    cairo_t *pad = sketchpad_create(40, 20);
    cairo_rectangle(pad, 4, 2, 12, 8);
    cairo_fill(pad);
    sketchpad_save(pad, "a b.png", NULL, NULL);
    cairo_destroy(pad);
}

TEST(a_picture_is_placed_like_any_shape)
{
    static const struct {
        const char *job;
        struct box bounds;
    } cases[] = {
        {"shapes: [picture: {%s, at: [5, 7], height: 40}]", {{13, 11}, {37, 27}}},
        {"shapes: [picture: {%s, dpi: 12.7}]", {{8, 4}, {32, 20}}},
        {"shapes: [{picture: {%s, width: 40}, rotate: 90, translate: [50, 0]}]",
         {{40, 4}, {48, 16}}},
        {"shapes: [{picture: {%s, width: 40}, repeat: {columns: 2, rows: 3, gap: 1}}]",
         {{4, 2}, {57, 52}}},
        {"page: {size: [80, 100], fit: true}\nshapes: [picture: {%s}]", {{8, 34}, {32, 50}}},
        {"page: {size: [10, 100], clip: true}\nshapes: [picture: {%s, width: 40}]",
         {{4, 2}, {10, 10}}},
        {"page: {size: [80, 100], y_axis: down}\nshapes: [picture: {%s, width: 40, at: [0, 30]}]",
         {{4, 72}, {16, 80}}},
    };
    draw_block();
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *job = cases[index].job;
        const char *gap = strstr(job, "%s");
        assert_non_null(gap);
        assert_bounds(
            plan_job("extends: grbl", scratch_format("%.*sfile: a b.png, style: outline%s",
                                                     (int)(gap - job), job, gap + 2)),
            cases[index].bounds, 0.15);
    }
    assert_contains(run("inkstep sim 'a b.png' --style outline").errors, "taken as 96 dpi");
}

static void write_svg(const char *content)
{
    scratch_write("a.svg", scratch_format("<svg xmlns='http://www.w3.org/2000/svg' width='100mm' "
                                          "height='100mm' viewBox='0 0 100 100'>%s</svg>",
                                          content));
}

TEST(the_pictures_of_an_svg_are_drawn_when_a_style_is_given)
{
    draw_block();
    const struct {
        const char *content;
        struct box bounds;
    } cases[] = {
        {scratch_format("<image x='10' href='data:image/png;base64,%s'/>",
                        run_ok("base64 'a b.png'")),
         {{14, 82}, {26, 90}}},
        {"<image width='80' height='80' href='a%20b.png'/>", {{8, 44}, {32, 60}}},
        {"<image width='20' height='40' preserveAspectRatio='xMinYMin slice' href='a b.png'/>",
         {{8, 64}, {20, 80}}},
        {"<defs><image id='i' href='file:///else/where/a b.png'/></defs><use href='#i'/><use "
         "href='#i' y='50'/>",
         {{4, 32}, {16, 90}}},
        {"<clipPath id='c'><rect width='9' height='14'/></clipPath><image clip-path='url(#c)' "
         "href='../a b.png'/>",
         {{4, 86}, {9, 90}}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        write_svg(cases[index].content);
        assert_bounds(plan_job("extends: grbl", "shapes: [import: {file: a.svg, style: outline}]"),
                      cases[index].bounds, 0.15);
    }
    assert_contains(run("inkstep sim a.svg").errors, "only drawn with a --style");
    write_svg("<image href='data:image/png;base64,iVBORw0KGgoA'/>");
    assert_contains(run("inkstep sim a.svg --style outline").errors, "the PNG file cannot be read");
    write_svg("<image href='missing.png'/>");
    assert_contains(run("inkstep sim a.svg --style outline").errors, "missing.png");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_png_keeps_its_precision_on_white),
        cmocka_unit_test(every_kind_of_jpeg_is_read_upright),
        cmocka_unit_test(a_file_that_is_cut_short_anywhere_is_an_error),
        cmocka_unit_test(too_many_pixels_are_refused_by_the_header),
        cmocka_unit_test(other_formats_are_refused_by_name_whatever_they_are_called),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(controls_apply_in_their_order),
        cmocka_unit_test(local_contrast_gains_in_shadows_and_highlights_up_to_its_limit),
        cmocka_unit_test(corners_give_a_photographed_page_its_true_proportions),
        cmocka_unit_test(a_picture_is_placed_like_any_shape),
        cmocka_unit_test(the_pictures_of_an_svg_are_drawn_when_a_style_is_given),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
