/* What editors and plotting libraries write: pages, groups, white shapes and compressed files. */
#define ZLIB_CONST
#include <zlib.h>

#include "support/scratch.h"
#include "support/svg_sample.h"
#include "support/test.h"

static struct svg_sample sample;

static const struct drawing *read_body(const char *body, struct import_options options)
{
    svg_sample_read(&sample, svg_page(body), options);
    assert_string_equal(sample.heard.diagnostics.message, "");
    return &sample.drawing;
}

static const char *layers_of(const char *body, struct import_options options)
{
    const struct drawing *drawing = read_body(body, options);
    const char *text = "";
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        text = scratch_format("%s%s=%u/%zu ", text, layer->name, layer->settings.pen,
                              layer->paths.strokes.count);
    }
    return text;
}

static void assert_bounds(struct box expected)
{
    const struct box bounds = drawing_bounds(&sample.drawing);
    assert_near(point_distance(bounds.min, expected.min), 0, 1e-9);
    assert_near(point_distance(bounds.max, expected.max), 0, 1e-9);
}

#define LINE "<line x2='7'/>"
#define PAGES(second)                                                                              \
    "<svg width='50mm' height='50mm' viewBox='0 0 100 100' stroke='red'><sodipodi:namedview>"      \
    "<inkscape:page x='0' y='0' width='100' height='100'/><inkscape:page " second "/>"             \
    "</sodipodi:namedview><path d='M10 20h20'/><path d='M130 30h10M90 50h50'/></svg>"
#define TWO_PAGES PAGES("x='120' y='10' width='60' height='80'")

TEST(top_level_groups_become_layers)
{
    const char *body = "<g id='sea'>" LINE "<g id='7'>" LINE "</g></g><g/><g>" LINE "</g>" LINE
                       "<g id='g4' inkscape:label='1 land'>" LINE "</g><use href='#sea'/>";
    assert_string_equal(layers_of(body, (struct import_options){.pens = PENS_BY_GROUP}),
                        "sea=2/2 group 3=3/1 default=4/3 1 land=1/1 ");
    assert_string_equal(layers_of(body, (struct import_options){0}), "default=1/7 ");
}

TEST(one_page_of_several_is_drawn)
{
    svg_sample_read(&sample, TWO_PAGES, (struct import_options){0});
    assert_contains(sample.heard.warnings, "has 2 pages, and only the first is drawn; --sheet");
    assert_bounds((struct box){{5, 25}, {50, 40}});
    svg_sample_read(&sample, TWO_PAGES, (struct import_options){.sheet = 2});
    assert_string_equal(sample.heard.warnings, "");
    assert_near(point_distance(sample.drawing.page_size_mm, (struct point){30, 40}), 0, 1e-9);
    assert_bounds((struct box){{0, 20}, {10, 30}});
}

TEST(a_page_that_is_not_there_is_an_error)
{
    static const struct bad_input cases[] = {
        {"<svg>" LINE "</svg>", "there is no page 2: the file has 1"},
        {PAGES("x='1,5' width='9' height='9'"), "the size of page 2 cannot be read"},
        {PAGES("x='500' width='9' height='9'"), "no shape shows on this page"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        svg_sample_read(&sample, cases[index].text, (struct import_options){.sheet = 2});
        assert_contains(sample.heard.diagnostics.message, cases[index].message);
    }
}

static double drawn_mm(const char *arguments)
{
    return json_number(run_ok("inkstep sim --json --optimize none %s", arguments), "draw_mm");
}

TEST(options_and_keys_reach_the_reader)
{
    scratch_write("pages.svg", TWO_PAGES);
    scratch_write("both.yaml", "shapes: [import: pages.svg, import: {file: pages.svg, sheet: 2}]");
    assert_near(drawn_mm("pages.svg --sheet 2"), 15, 0.05);
    assert_near(drawn_mm("both.yaml"), 30, 0.05);
    assert_int_equal(run("inkstep sim pages.svg --sheet 1.5").status, 2);
    scratch_write("parts.svg", svg_page("<g id='a'>" LINE "</g><g id='b'><path d='M5 5h20'/>"
                                        "<path d='M5 9h30' stroke='white'/></g>"));
    scratch_write("b.yaml",
                  "shapes: [import: {file: parts.svg, pens: group, layers: b, white: no}]");
    assert_near(drawn_mm("parts.svg --pens group --layer b"), 50, 0.05);
    assert_near(drawn_mm("parts.svg --no-white"), 27, 0.05);
    assert_near(drawn_mm("b.yaml"), 20, 0.05);
}

TEST(a_fill_gets_the_pen_of_its_own_colour)
{
    const char *body =
        "<circle r='5' fill='red'/><circle r='4' fill='white'/><circle r='3' fill='black'/>";
    struct import_options options = {.pens = PENS_BY_COLOR, .wants_areas = true};
    assert_string_equal(layers_of(body, options), "black=1/3 ");
    options.wants_fills = true;
    assert_string_equal(layers_of(body, options), "red=1/1 black=2/3 ");
    assert_true(sample.drawing.shapes.items[0].is_area_only);
    assert_near(svg_ink_length(&sample.drawing), 24 * M_PI, 1e-3);
}

#define SQUARE(x, paint) "<rect x='" #x "' y='20' width='10' height='10' " paint "/>"

TEST(white_on_white_is_named_and_can_be_left_out)
{
    const char *body =
        "<path d='M0 25h30'/>" SQUARE(5, "fill='#fff' stroke='none'") SQUARE(20, "stroke='snow'")
            SQUARE(50, "fill='navy'") SQUARE(55, "fill='white' stroke='none'");
    assert_near(svg_ink_length(read_body(body, (struct import_options){0})), 190, 1e-9);
    assert_contains(sample.heard.warnings, "--no-white leaves them out: <rect> (2 in all)");
    const struct drawing *drawing =
        read_body(body, (struct import_options){.skips_white = true, .wants_areas = true});
    assert_near(svg_ink_length(drawing), 110, 1e-9);
    assert_string_equal(sample.heard.warnings, "");
    assert_true(drawing->shapes.items[1].is_area_only && drawing->shapes.items[1].is_blank);
}

TEST(a_background_may_be_stroked_in_its_own_colour)
{
    const struct import_options options = {.skips_background = true};
    assert_near(svg_ink_length(
                    read_body("<path d='M0 0H100V100H0z' fill='tan' stroke='tan'/>" LINE, options)),
                7, 1e-9);
    assert_near(svg_ink_length(read_body("<path d='M0 0H100V100H0z' fill='tan'/>" LINE, options)),
                407, 1e-9);
}

TEST(rem_is_the_font_size_of_the_root)
{
    svg_sample_read(&sample,
                    "<svg width='4rem' height='4em' style='font-size:.5rem'><g font-size='3'>"
                    "<rect x='1rem' y='1em' width='2rem' height='1rem'/></g></svg>",
                    (struct import_options){.dpi = 25.4});
    assert_bounds((struct box){{8, 21}, {24, 29}});
}

TEST(percentages_in_markers_are_of_the_viewport)
{
    svg_sample_read(&sample,
                    "<svg width='200mm' viewBox='0 0 200 100'><marker id='m' refX='2%' refY='2%' "
                    "markerWidth='9' markerHeight='9'><rect width='3%' height='3%'/></marker>"
                    "<path d='M50 50h1' fill='none' marker-start='url(#m)'/></svg>",
                    (struct import_options){0});
    assert_bounds((struct box){{46, 49}, {52, 52}});
}

/* Adds a gzip member that holds `text` so many times over, and returns the new length. */
static size_t pack(unsigned char *packed, size_t length, size_t capacity, const char *text,
                   int times)
{
    z_stream stream = {.avail_out = (uInt)(capacity - length)};
    stream.next_out = packed + length;
    assert_int_equal(deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_RLE), Z_OK);
    while (times-- > 0) {
        stream.next_in = (const Bytef *)text;
        stream.avail_in = (uInt)strlen(text);
        assert_int_equal(deflate(&stream, times > 0 ? Z_NO_FLUSH : Z_FINISH),
                         times > 0 ? Z_OK : Z_STREAM_END);
    }
    assert_int_equal(deflateEnd(&stream), Z_OK);
    return capacity - stream.avail_out;
}

static const char *complaint_about(const unsigned char *bytes, size_t length)
{
    svg_sample_read_bytes(&sample, bytes, length, (struct import_options){0});
    return sample.heard.diagnostics.message;
}

TEST(compressed_files_are_unpacked_up_to_a_limit)
{
    static unsigned char packed[1 << 16];
    size_t length = pack(packed, 0, sizeof packed, svg_page(LINE), 1);
    assert_string_equal(complaint_about(packed, length), "");
    assert_contains(complaint_about(packed, length - 1), "cut short");
    scratch_write_bytes("packed", packed, length);
    assert_near(drawn_mm("packed"), 7, 0.05);
    packed[length - 5] ^= 1;
    assert_contains(complaint_about(packed, length), "damaged");
    length = pack(packed, 0, sizeof packed, "<svg>" LINE, 1);
    assert_string_equal(complaint_about(packed, pack(packed, length, sizeof packed, "</svg>", 1)),
                        "");
    length = pack(packed, length, sizeof packed, scratch_format("%17000s", ""), 1000);
    assert_contains(complaint_about(packed, length), "unpacks past the limit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(top_level_groups_become_layers),
        cmocka_unit_test(one_page_of_several_is_drawn),
        cmocka_unit_test(a_page_that_is_not_there_is_an_error),
        cmocka_unit_test(options_and_keys_reach_the_reader),
        cmocka_unit_test(a_fill_gets_the_pen_of_its_own_colour),
        cmocka_unit_test(white_on_white_is_named_and_can_be_left_out),
        cmocka_unit_test(a_background_may_be_stroked_in_its_own_colour),
        cmocka_unit_test(rem_is_the_font_size_of_the_root),
        cmocka_unit_test(percentages_in_markers_are_of_the_viewport),
        cmocka_unit_test(compressed_files_are_unpacked_up_to_a_limit),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    drawing_free(&sample.drawing);
    return failures;
}
