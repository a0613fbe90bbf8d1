/* What a picture does not show: sizes, curve kinds, layers, pens and the marks on shapes. */
#include "support/scratch.h"
#include "support/svg_sample.h"
#include "support/test.h"

#define LAYER(label, body) "<g inkscape:groupmode='layer' inkscape:label='" label "'>" body "</g>"
#define STROKE(attributes) "<path d='M0 0h10' " attributes "/>"

static struct svg_sample sample;

static const struct drawing *read_ok(const char *text, struct import_options options)
{
    svg_sample_read(&sample, text, options);
    assert_string_equal(sample.heard.diagnostics.message, "");
    assert_true(sample.succeeded);
    return &sample.drawing;
}

static const struct drawing *read_page(const char *body)
{
    return read_ok(svg_page(body), (struct import_options){0});
}

static void assert_box(struct box actual, struct box expected, double tolerance)
{
    assert_near(point_distance(actual.min, expected.min), 0, tolerance);
    assert_near(point_distance(actual.max, expected.max), 0, tolerance);
}

TEST(the_page_has_its_true_size)
{
    static const struct {
        const char *root;
        double dpi;
        struct point page_mm;
        struct box square_mm; /* from 10, 10 to 20, 20 */
        const char *note;
    } cases[] = {
        {"width='200mm' height='10cm' viewBox='0 0 400 200'",
         72,
         {200, 100},
         {{5, 90}, {10, 95}},
         NULL},
        {"width='2in' height='72pt' viewBox='10 10 20 10'",
         0,
         {50.8, 25.4},
         {{0, 0}, {25.4, 25.4}},
         NULL},
        {"width='40mm' viewBox='0 0 40 20'", 0, {40, 20}, {{10, 0}, {20, 10}}, NULL},
        {"height='160Q' width='100%' viewBox='0 0 40 20'", 0, {80, 40}, {{20, 0}, {40, 20}}, NULL},
        {"width='60mm' height='20mm' viewBox='0 0 20 20'", 0, {60, 20}, {{30, 0}, {40, 10}}, NULL},
        {"viewBox='-10 10 50 30'",
         25.4,
         {50, 30},
         {{20, 20}, {30, 30}},
         "25.4 per inch the drawing is 10 x 10 mm on a page of 50 x 30 mm"},
        {"width='96' height='96px'",
         0,
         {25.4, 25.4},
         {{2.64583, 20.10833}, {5.29167, 22.75417}},
         "96 per inch"},
        {"width='96' height='96' inkscape:version='0.48.4'",
         0,
         {25.4, 25.4},
         {{2.64583, 20.10833}, {5.29167, 22.75417}},
         "--dpi 90"},
        {"width='1in' height='1in'",
         100,
         {25.4, 25.4},
         {{2.54, 20.32}, {5.08, 22.86}},
         "100 per inch"},
        {"", 25.4, {0, 0}, {{10, 0}, {20, 10}}, "10 x 10 mm"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct drawing *drawing =
            read_ok(scratch_format("<svg %s><path d='M10 10h10v10H10z'/></svg>", cases[index].root),
                    (struct import_options){.dpi = cases[index].dpi});
        assert_int_equal(drawing->has_page, cases[index].page_mm.x > 0);
        assert_near(point_distance(drawing->page_size_mm, cases[index].page_mm), 0, 1e-9);
        assert_box(drawing_bounds(drawing), cases[index].square_mm, 1e-4);
        if (cases[index].note == NULL) {
            assert_string_equal(sample.heard.warnings, "");
        } else {
            assert_contains(sample.heard.warnings, cases[index].note);
        }
    }
}

TEST(strokes_have_the_right_number_and_length)
{
    static const struct {
        const char *body;
        size_t strokes;
        double length_mm;
    } cases[] = {
        {"<circle r='0'/><ellipse rx='0' ry='0'/><line/><path d='M1 1z'/><polyline points='1 1 1 "
         "1'/>",
         5, 0},
        {"<ellipse rx='5'/>", 1, 10 * M_PI},
        {"<g stroke='none'>" STROKE("style='stroke:var(--ink)'")
             STROKE("stroke='red' style='stroke:rde'")
                 STROKE("style='stroke:light-dark(transparent, red)'") "</g>",
         2, 20},
        {"<clipPath id='a'><circle r='7'/></clipPath><clipPath id='b'><circle cx='7' r='5' "
         "clip-path='url(#a)'/></clipPath>" STROKE("clip-path='url(#b)'"),
         1, 5},
        {"<clipPath id='a'><circle r='7'/></clipPath><clipPath id='b' clip-path='url(#a)'><circle "
         "cx='7' r='5'/></clipPath>" STROKE("clip-path='url(#b)'"),
         1, 5},
        {"<path d='M0 0h3v4' stroke='none' fill='red'/>", 1, 12},
        {"<path d='M0 0h3v4' fill='red'/>", 1, 7},
        {"<path d='M0 0h3h4' stroke='none' fill='red'/>", 1, 7},
        {"<path d='M-50 0h200'/>", 1, 200},
        {STROKE("stroke-dasharray='1'"), 5, 5},
        {STROKE("stroke-dasharray='.1 .1'"), 50, 5},
        {STROKE("stroke-dasharray='3 0'"), 1, 10},
        {STROKE("stroke-dasharray='0 5'"), 3, 0},
        {STROKE("stroke-dasharray='1 -1'"), 1, 10},
        {STROKE("stroke-dasharray='30 100' pathLength='100'"), 1, 3},
        {STROKE("stroke-dasharray='1in' transform='scale(10)' vector-effect='non-scaling-stroke'"),
         2, 50.8},
        {"<circle r='10' pathLength='16' stroke-dasharray='1'/>", 8, 10 * M_PI},
        {"<symbol id='s' viewBox='0 0 5 5'>" STROKE(
             "") "</symbol><use href='#s' width='20' height='20'/>",
         1, 20},
        {"<defs><svg id='s' viewBox='0 0 10 10' width='1'>" STROKE(
             "") "</svg></defs><use href='#s' width='20'/>",
         1, 20},
        {"<clipPath id='c'><rect y='-1' width='4' height='2'/></clipPath><defs>" STROKE(
             "id='a b'") "</defs><use href='#a%20b' x='3' clip-path='url(#c)'/>",
         1, 4},
        {"<clipPath id='c'><circle r='5'/></clipPath><rect x='-9' y='-9' width='20' height='20' "
         "stroke='none' fill='red' clip-path='url(#c)'/>",
         1, 10 * M_PI},
        {"<switch><foreignObject/>" STROKE("systemLanguage='de, en-GB'") "<circle r='5'/></switch>",
         1, 10},
        {"<style>@media screen { path { display: none } } @media print { line { display: none } "
         "}</style>" STROKE("") "<line x2='3'/>",
         1, 3},
        {STROKE("style='DISPLAY: NONE'") STROKE("transform='scale(0)'")
             STROKE("stroke='initial'") "<line x2='3'/>",
         1, 3},
        {"<marker id='m' overflow='visible' markerUnits='userSpaceOnUse' stroke='red'><line "
         "x2='1'/></marker><path d='M0 0h3v4z' style='marker:url(#m)'/>",
         5, 16},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct drawing *drawing = read_page(cases[index].body);
        if (drawing_stroke_count(drawing) != cases[index].strokes ||
            fabs(svg_ink_length(drawing) - cases[index].length_mm) > 1e-4) {
            fail_msg("%zu strokes and %g mm from %s", drawing_stroke_count(drawing),
                     svg_ink_length(drawing), cases[index].body);
        }
    }
}

TEST(a_file_without_styles_is_drawn_as_written)
{
    const struct import_options options = {.dpi = 25.4};
    assert_near(svg_ink_length(read_ok("<svg><path d='M0 0h3v4'/><line x2='2'/></svg>", options)),
                9, 1e-9);
}

TEST(css_transforms_turn_about_their_origin)
{
    assert_box(
        drawing_bounds(read_page(
            "<path d='M0 0L10 20' style='transform: rotate(.5turn); transform-origin: center'/>")),
        (struct box){{90, 0}, {100, 20}}, 1e-9);
    assert_box(drawing_bounds(
                   read_page("<path d='M10 10L20 30' style='transform: translateX(50%) scale(2); "
                             "transform-box: fill-box; transform-origin: bottom left'/>")),
               (struct box){{15, 70}, {35, 110}}, 1e-9);
}

TEST(clipped_and_dashed_circles_stay_arcs)
{
    const struct paths *paths =
        &read_page("<clipPath id='c'><circle cx='70' cy='50' r='30'/></clipPath>"
                   "<circle cx='50' cy='50' r='30' clip-path='url(#c)' stroke-dasharray='20 3'/>")
             ->layers.items[0]
             .paths;
    assert_in_range(paths->strokes.count, 3, 5);
    for (size_t index = 0; index < paths->strokes.count; index++) {
        struct curve curve;
        assert_at_most((double)paths_get(paths, index).count, 5);
        for (size_t cursor = 0; path_next_curve(paths_get(paths, index), &cursor, &curve);) {
            assert_near(point_distance(curve_point(&curve, 0.4), (struct point){50, 50}), 30, 1e-9);
            assert_at_most(point_distance(curve_end(&curve), (struct point){70, 50}), 30 + 1e-5);
        }
    }
}

/* "name=pen/colour/width in microns/strokes" for each layer. */
static const char *describe_layers(const char *body, enum pen_source pens)
{
    const struct drawing *drawing = read_ok(svg_page(body), (struct import_options){.pens = pens});
    const char *text = "";
    for (size_t index = 0; index < drawing->layers.count; index++) {
        const struct layer *layer = &drawing->layers.items[index];
        text = scratch_format("%s%s=%u/%06x/%.0f/%zu ", text, layer->name, layer->settings.pen,
                              layer->settings.color, layer->settings.width_mm * 1000,
                              layer->paths.strokes.count);
    }
    return text;
}

TEST(pens_come_from_layers_or_colours)
{
    const char *body = LAYER("sky", "<circle r='1' fill='lime' stroke='none'/>" STROKE(
                                        "stroke='blue' stroke-width='.25' transform='scale(2)'")
                                        LAYER("clouds", STROKE(""))) LAYER("empty", "")
        LAYER("% notes", STROKE("")) LAYER("1 ink", STROKE("stroke='#123456' stroke-width='9'")
                                                        LAYER("7", STROKE("stroke='blue'")))
            LAYER("2024 plan", STROKE("color='red' stroke='currentColor'")) STROKE("");
    assert_string_equal(describe_layers(body, PENS_BY_LAYER),
                        "sky=2/0000ff/500/3 1 ink=1/123456/300/1 7=7/0000ff/300/1 2024 "
                        "plan=3/ff0000/300/1 default=4/000000/300/1 ");
    assert_contains(sample.heard.warnings, "% notes");
    assert_string_equal(describe_layers(body, PENS_BY_COLOR),
                        "lime=1/00ff00/300/1 blue=2/0000ff/500/2 black=3/000000/300/2 "
                        "#123456=4/123456/300/1 red=5/ff0000/300/1 ");
    assert_string_equal(describe_layers(body, PENS_SINGLE), "default=1/0000ff/500/7 ");
    assert_string_equal(
        describe_layers(
            "<linearGradient id='a'><stop "
            "style='stop-color:teal'/></linearGradient><radialGradient id='b' href='#a'/>" STROKE(
                "stroke='url(#b)'") STROKE("stroke='url(#gone) navy'"),
            PENS_BY_COLOR),
        "teal=1/008080/300/1 navy=2/000080/300/1 ");
    assert_string_equal(
        describe_layers(STROKE("stroke='#F00' style='stroke:#F00;stroke:color(display-p3 1 0 0)'"),
                        PENS_BY_COLOR),
        "red=1/ff0000/300/1 ");
}

TEST(filled_shapes_are_marked_in_painting_order)
{
    const char *text =
        svg_page("<circle r='5' fill='red' stroke='red' fill-rule='evenodd'/><circle r='5'/><line "
                 "x2='5' fill='red' stroke='red'/>"
                 "<rect width='5' height='5' fill='red' stroke-dasharray='1'/>");
    const struct drawing *drawing =
        read_ok(text, (struct import_options){.pens = PENS_BY_COLOR, .wants_areas = true});
    const struct shape *shapes = drawing->shapes.items;
    assert_int_equal(drawing->shapes.count, 5);
    assert_true(shapes[0].is_filled && shapes[0].rule == FILL_EVEN_ODD && !shapes[0].is_area_only);
    assert_false(shapes[1].is_filled || shapes[2].is_filled || shapes[4].is_filled);
    assert_true(shapes[3].is_filled && shapes[3].is_area_only && shapes[3].rule == FILL_NONZERO);
    assert_int_equal(drawing->layers.items[0].paths.strokes.items[1].shape, 2);
    const double length_mm = svg_ink_length(drawing);
    drawing = read_ok(text, (struct import_options){0});
    assert_int_equal(drawing->shapes.count, 4);
    assert_near(svg_ink_length(drawing), length_mm, 1e-9);
}

static struct box text_box(const char *attributes, const char *content)
{
    return drawing_bounds(
        read_page(scratch_format("<defs><path id='up' d='M50 90V10'/></defs><text fill='black' "
                                 "stroke='none' font-size='10' %s>%s</text>",
                                 attributes, content)));
}

TEST(text_without_a_font_is_single_stroke)
{
    const struct box letter = text_box("x='10' y='50'", "I");
    const double height = box_size(letter).y;
    assert_int_equal(drawing_stroke_count(&sample.drawing), 1);
    assert_false(sample.drawing.shapes.items[0].is_filled);
    assert_string_equal(sample.heard.warnings, "");
    assert_near(letter.min.y, 50, 1e-9);
    assert_near(height, 7, 1);
    assert_box(text_box("x='10 40' y='50 60'", "II"),
               (struct box){{letter.min.x, 40}, {letter.min.x + 30, letter.max.y}}, 1e-9);
    assert_near(text_box("x='10' y='50' rotate='90'", "I").max.x, 10 + height, 1e-9);
    assert_near(text_box("x='10' y='50' style='white-space:pre'", "I\nI").min.y, 37.5, 1e-9);
    assert_near(box_center(text_box("y='50' dominant-baseline='central'", "I")).y, 50, 0.5);
    assert_near(text_box("word-spacing='7'", "I I").max.x - text_box("", "I I").max.x, 7, 1e-9);
    assert_box(
        text_box("text-anchor='middle'", "<textPath href='#up' startOffset='25%'>I</textPath>"),
        (struct box){{50 - height, 30}, {50, 30}}, 1e-9);
}

/* The lengths are vpype's, with each drawing fitted to 277 x 190 mm. */
TEST(real_drawings_have_the_lengths_that_vpype_finds)
{
    const char *table = scratch_read(corpus_path("peers.tsv"), NULL);
    size_t count = 0;
    for (const char *row = strchr(table, '\n') + 1; *row != '\0'; row = strchr(row, '\n') + 1) {
        const char *field = row;
        for (int column = 0; column < 3; column++) {
            field = strchr(field, '\t') + 1;
        }
        const char *name = scratch_format("%.*s", (int)strcspn(row, "\t"), row);
        const struct drawing *drawing =
            read_ok(scratch_read(corpus_path(name), NULL), (struct import_options){0});
        const struct point size = box_size(drawing_bounds(drawing));
        assert_near(svg_ink_length(drawing) * lesser(277 / size.x, 190 / size.y) /
                        strtod(field, NULL),
                    1, 0.025);
        count++;
    }
    assert_true(count >= 9);
}

TEST(a_background_can_be_left_out)
{
    static const struct {
        const char *first;
        size_t strokes;
    } cases[] = {
        {"<rect width='100%' height='100%' rx='2' fill='white'/>", 1},
        {"<path d='M0 50H50V0H0z' fill='#fff'/><polygon points='-9 -9 60 -9 60 60 -9 60' "
         "fill='#fff'/>",
         1},
        {"<rect width='50' height='50' fill='white' stroke='black'/>", 2},
        {"<rect width='50' height='50' fill='navy'/>", 1},
        {"<rect width='50' height='25' fill='white'/>", 2},
        {"<path d='M0 50H50V0z' fill='white'/>", 2},
        {"<circle r='9'/><rect width='50' height='50' fill='white'/>", 3},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *text =
            scratch_format("<svg viewBox='0 0 50 50'>%s<circle r='5'/></svg>", cases[index].first);
        assert_int_equal(
            drawing_stroke_count(read_ok(text, (struct import_options){.skips_background = true})),
            cases[index].strokes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_page_has_its_true_size),
        cmocka_unit_test(strokes_have_the_right_number_and_length),
        cmocka_unit_test(a_file_without_styles_is_drawn_as_written),
        cmocka_unit_test(css_transforms_turn_about_their_origin),
        cmocka_unit_test(clipped_and_dashed_circles_stay_arcs),
        cmocka_unit_test(pens_come_from_layers_or_colours),
        cmocka_unit_test(filled_shapes_are_marked_in_painting_order),
        cmocka_unit_test(text_without_a_font_is_single_stroke),
        cmocka_unit_test(real_drawings_have_the_lengths_that_vpype_finds),
        cmocka_unit_test(a_background_can_be_left_out),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    drawing_free(&sample.drawing);
    return failures;
}
