#include "support/failure.h"
#include "support/outline_oracle.h"
#include "support/scratch.h"
#include "support/test.h"
#include "toolpath/area/area.h"
#include "toolpath/area/hide.h"

enum {
    PIECES = 100,
    SAMPLES = 150
};

#define TOLERANCE_MM 0.04
/* With the error of sampling a curve in PIECES. */
#define MARGIN_MM 0.08

static struct layer *add_layer(struct drawing *drawing, struct fill_settings fill, bool hide)
{
    struct layer_settings settings = LAYER_DEFAULTS;
    settings.fill = fill;
    settings.hide = hide;
    struct layer *layer = drawing_add_layer(drawing, "ink", &settings, &(struct diagnostics){0});
    assert_non_null(layer);
    return layer;
}

static void start_shape(struct drawing *drawing, struct layer *layer, struct shape shape)
{
    assert_true(drawing_start_shape(drawing, layer, shape, &(struct diagnostics){0}));
}

static void add_box(struct drawing *drawing, struct layer *layer, struct shape shape,
                    struct box box)
{
    start_shape(drawing, layer, shape);
    paths_add_rectangle(&layer->paths, box, (struct point){0, 0});
}

static void paint(struct drawing *drawing)
{
    struct diagnostics diagnostics = {0};
    if (!paint_drawing(drawing, TOLERANCE_MM, &diagnostics)) {
        fail_msg("%s", diagnostics.message);
    }
}

static double ink_length(const struct layer *layer)
{
    struct oracle_outline ink = oracle_sample(&layer->paths, PIECES);
    const double length = oracle_length(&ink);
    ARRAY_FREE(&ink);
    return length;
}

static struct fill_settings bare_fill(enum fill_pattern pattern, double spacing_mm, double inset_mm)
{
    return (struct fill_settings){
        .pattern = pattern, .spacing_mm = spacing_mm, .has_inset = true, .inset_mm = inset_mm};
}

TEST(a_square_gets_the_lines_that_arithmetic_gives)
{
    const struct {
        enum fill_pattern pattern;
        bool link;
        size_t strokes;
        double length_mm;
    } cases[] = {
        {PATTERN_HATCH, false, 8, 8 * 8},
        {PATTERN_HATCH, true, 1, 8 * 8 + 7},
        {PATTERN_CROSS_HATCH, false, 16, 16 * 8},
        {PATTERN_CONCENTRIC, false, 4, 4 * (8 + 6 + 4 + 2)},
        {PATTERN_CONCENTRIC, true, 1, 4 * (8 + 6 + 4 + 2) + 3},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct drawing drawing = {0};
        struct fill_settings fill = bare_fill(cases[index].pattern, 1, 1);
        fill.link = cases[index].link;
        struct layer *layer = add_layer(&drawing, fill, false);
        add_box(&drawing, layer, (struct shape){.is_filled = true}, (struct box){{0, 0}, {10, 10}});
        paint(&drawing);
        assert_int_equal(layer->paths.strokes.count, cases[index].strokes);
        assert_near(ink_length(layer), cases[index].length_mm, 1e-6);
        drawing_free(&drawing);
    }
}

static void check_random_fill(struct random *random, int round)
{
    struct fill_settings fill = bare_fill(PATTERN_HATCH + round % 3, random_between(random, 1, 3),
                                          round % 5 == 0 ? 0 : random_between(random, 0.2, 2));
    fill.angle_degrees = round % 4 == 0 ? 0 : random_between(random, -180, 180);
    fill.link = round % 7 != 0;
    const enum fill_rule rule = round % 2 ? FILL_NONZERO : FILL_EVEN_ODD;
    struct drawing drawing = {0};
    struct layer *layer = add_layer(&drawing, fill, false);
    start_shape(&drawing, layer, (struct shape){.is_filled = true, .rule = rule});
    oracle_add_random_stroke(&layer->paths, random, round % 4 * 12.5, true);
    oracle_add_random_stroke(&layer->paths, random, round % 4 * 12.5, true);
    struct oracle_outline edge = oracle_sample(&layer->paths, PIECES);
    paint(&drawing);
    struct oracle_outline ink = oracle_sample(&layer->paths, 1);
    for (int sample = 0; sample < SAMPLES; sample++) {
        /* Ink is either the edge of a thin part, or has the inset's room in every direction. */
        const struct point inked = oracle_point_on(&ink, random);
        const double angle = random_between(random, 0, 2 * M_PI);
        const double room = fmax(fill.inset_mm - MARGIN_MM, 0);
        const struct point beside = {inked.x + room * cos(angle), inked.y + room * sin(angle)};
        if (!oracle_is_inside(&edge, rule, beside)) {
            assert_at_most(oracle_distance(&edge, inked), MARGIN_MM);
        }
        const struct point point = {random_between(random, 0, 100), random_between(random, 0, 100)};
        if (oracle_is_inside(&edge, rule, point) &&
            oracle_distance(&edge, point) > fill.inset_mm + fill.spacing_mm) {
            const double reach = fill.pattern == PATTERN_CONCENTRIC ? 1 : 0.5;
            assert_at_most(oracle_distance(&ink, point), reach * fill.spacing_mm + MARGIN_MM);
        }
    }
    ARRAY_FREE(&edge);
    ARRAY_FREE(&ink);
    drawing_free(&drawing);
}

TEST(random_fills_stay_inside_and_leave_no_gaps)
{
    struct random random = {5};
    for (int round = 0; round < 60; round++) {
        check_random_fill(&random, round);
    }
}

TEST(a_thin_shape_is_reported_and_outlined)
{
    struct drawing drawing = {0};
    struct layer *layer = add_layer(&drawing, bare_fill(PATTERN_HATCH, 1, 0.5), false);
    add_box(&drawing, layer, (struct shape){.is_filled = true}, (struct box){{0, 0}, {10, 0.5}});
    struct heard heard;
    assert_true(paint_drawing(&drawing, TOLERANCE_MM, listen_with(&heard)));
    assert_contains(heard.warnings, "1 area is too thin");
    assert_contains(heard.warnings, "5.00, 0.25");
    assert_near(ink_length(layer), 21, 1e-9);
    drawing_free(&drawing);
}

TEST(absurd_fills_and_repeats_are_refused)
{
    for (enum fill_pattern pattern = PATTERN_HATCH; pattern <= PATTERN_CONCENTRIC; pattern++) {
        struct drawing drawing = {0};
        struct layer *layer = add_layer(&drawing, bare_fill(pattern, 1e-6, 0), false);
        add_box(&drawing, layer, (struct shape){.is_filled = true}, (struct box){{0, 0}, {99, 99}});
        struct diagnostics diagnostics = {0};
        assert_false(paint_drawing(&drawing, TOLERANCE_MM, &diagnostics));
        assert_contains(diagnostics.message, "too many lines");
        diagnostics_clear(&diagnostics);
        const struct repeat_settings repeat = {.columns = 100000, .rows = 100000};
        assert_false(repeat_drawing(&drawing, &repeat, false, &diagnostics));
        assert_contains(diagnostics.message, "over the limit");
        drawing_free(&drawing);
    }
}

/* Nearly every side of this star crosses every other. */
static void add_tangle(struct drawing *drawing, struct layer *layer, int count, double turn)
{
    start_shape(drawing, layer, (struct shape){.is_filled = true});
    for (int index = 0; index < count; index++) {
        const double angle = turn + (M_PI - M_PI / count) * index;
        (index == 0 ? paths_move_to : paths_line_to)(
            &layer->paths, (struct point){90 * cos(angle), 90 * sin(angle)});
    }
    paths_close(&layer->paths);
}

TEST(tangles_are_refused_before_they_take_minutes)
{
    struct drawing drawing = {0};
    struct layer *layer = add_layer(&drawing, bare_fill(PATTERN_HATCH, 1, 0), false);
    add_tangle(&drawing, layer, 3001, 0);
    add_tangle(&drawing, layer, 3001, 1);

    struct covers covers = {0};
    struct paths visible = {0};
    assert_true(covers_collect(&covers, &drawing));
    covers.work_left /= 100;
    covers_hide(&covers, paths_get(&layer->paths, 0), 0, &visible);
    assert_true(visible.failed && covers.work_left < 0);
    covers_free(&covers);
    paths_free(&visible);

    struct diagnostics diagnostics = {0};
    assert_false(paint_drawing(&drawing, TOLERANCE_MM, &diagnostics));
    assert_contains(diagnostics.message, "crosses itself too often");
    diagnostics_clear(&diagnostics);
    drawing_free(&drawing);
}

TEST(a_mask_hides_but_leaves_a_line_along_its_edge)
{
    struct drawing drawing = {0};
    struct layer *layer = add_layer(&drawing, (struct fill_settings){0}, true);
    add_box(&drawing, layer, (struct shape){0}, (struct box){{0, 0}, {10, 10}});
    add_box(&drawing, layer, (struct shape){.is_filled = true, .is_area_only = true},
            (struct box){{5, 0}, {20, 8}});
    paint(&drawing);
    assert_near(ink_length(layer), 32, 1e-6);
    assert_int_equal(layer->paths.strokes.count, 1);
    drawing_free(&drawing);
}

static struct outcome fill_two_squares(const char *outer_color)
{
    scratch_write(
        "squares.svg",
        scratch_format("<svg xmlns='http://www.w3.org/2000/svg' width='20mm' height='20mm' "
                       "viewBox='0 0 20 20'><path d='M1 1H11V11H1Z' fill='%s'/>"
                       "<path d='M3 3H7V7H3Z' fill='#fffaf0'/></svg>",
                       outer_color));
    scratch_write("job.yaml", "layers: [{hide: true, shapes: [import: squares.svg],\n"
                              "  fill: {spacing: 1, angle: 0, inset: 0, link: false}}]");
    return run("inkstep sim job.yaml --json");
}

TEST(a_white_svg_shape_hides_but_is_not_hatched)
{
    struct outcome outcome = fill_two_squares("black");
    assert_near(json_number(outcome.output, "draw_mm"), 40 + 16 + (100 - 16), 0.1);
    assert_string_equal(outcome.errors, "");
    outcome = fill_two_squares("white");
    assert_near(json_number(outcome.output, "draw_mm"), 40 + 16, 0.1);
    assert_contains(outcome.errors, "every filled shape is white");
}

TEST(the_fill_of_an_equation_does_not_follow_it)
{
    struct drawing drawing = {0};
    struct layer *layer = add_layer(&drawing, FILL_DEFAULTS, false);
    assert_true(ARRAY_PUSH(&drawing.implicits, (struct implicit_curve){0}));
    add_box(&drawing, layer, (struct shape){.is_filled = true, .implicit = 1},
            (struct box){{0, 0}, {10, 10}});
    paint(&drawing);
    assert_non_null(drawing_implicit(&drawing, &layer->paths.strokes.items[0]));
    assert_null(drawing_implicit(&drawing, &layer->paths.strokes.items[1]));
    drawing_free(&drawing);
}

enum {
    PILE_SHAPES = 6
};

/* Whether a later shape covers a point, or -1 if it is too near another edge to tell. */
static int is_covered(const struct oracle_outline *edges, size_t shape, struct point point)
{
    int covered = 0;
    for (size_t other = 0; other < PILE_SHAPES; other++) {
        if (other != shape && oracle_distance(&edges[other], point) < 3 * MARGIN_MM) {
            return -1;
        }
        covered |=
            other > shape && other % 3 != 0 && oracle_is_inside(&edges[other], FILL_NONZERO, point);
    }
    return covered;
}

static void check_random_pile(struct random *random, double grid)
{
    struct drawing drawing = {0};
    add_layer(&drawing, (struct fill_settings){0}, true);
    add_layer(&drawing, (struct fill_settings){0}, true);
    struct oracle_outline edges[PILE_SHAPES];
    for (size_t shape = 0; shape < PILE_SHAPES; shape++) {
        struct paths outline = {0};
        oracle_add_random_stroke(&outline, random, grid, true);
        edges[shape] = oracle_sample(&outline, PIECES);
        struct layer *layer = &drawing.layers.items[shape % 2];
        start_shape(&drawing, layer, (struct shape){.is_filled = shape % 3 != 0});
        paths_add_path(&layer->paths, paths_get(&outline, 0), false);
        paths_free(&outline);
    }
    paint(&drawing);
    for (size_t layer = 0; layer < 2; layer++) {
        struct oracle_outline ink = oracle_sample(&drawing.layers.items[layer].paths, PIECES);
        for (size_t sample = 0; sample < SAMPLES / 2; sample++) {
            const size_t shape = layer + 2 * (sample % (PILE_SHAPES / 2));
            const struct point point = oracle_point_on(&edges[shape], random);
            const int covered = is_covered(edges, shape, point);
            assert_true(covered < 0 || covered == (oracle_distance(&ink, point) > MARGIN_MM));
        }
        ARRAY_FREE(&ink);
    }
    for (size_t shape = 0; shape < PILE_SHAPES; shape++) {
        ARRAY_FREE(&edges[shape]);
    }
    drawing_free(&drawing);
}

TEST(random_piles_show_what_no_later_shape_covers)
{
    struct random random = {6};
    for (int round = 0; round < 40; round++) {
        check_random_pile(&random, round % 2 * 20);
    }
}

TEST(a_later_shape_hides_a_long_zigzag_without_breaking_the_rest)
{
    struct drawing drawing = {0};
    struct fill_settings fill = bare_fill(PATTERN_HATCH, 1, 1);
    fill.link = true;
    struct layer *layer = add_layer(&drawing, fill, true);
    add_box(&drawing, layer, (struct shape){.is_filled = true}, (struct box){{0, 0}, {10, 100}});
    layer = add_layer(&drawing, (struct fill_settings){0}, false);
    add_box(&drawing, layer, (struct shape){.is_filled = true}, (struct box){{4, 50}, {6, 52}});
    paint(&drawing);
    assert_int_equal(drawing.layers.items[0].paths.strokes.count, 3);
    assert_near(ink_length(&drawing.layers.items[0]), 98 * 8 + 97 - 2 * 2, 1e-6);
    drawing_free(&drawing);
}

TEST(copies_go_right_and_up_and_clip_exactly)
{
    struct drawing drawing = {0};
    struct diagnostics diagnostics = {0};
    struct layer *layer = add_layer(&drawing, (struct fill_settings){0}, false);
    assert_true(
        ARRAY_PUSH(&drawing.implicits, (struct implicit_curve){.placement = TRANSFORM_IDENTITY}));
    add_box(&drawing, layer, (struct shape){.implicit = 1}, (struct box){{1, 1}, {11, 6}});
    const struct repeat_settings repeat = {.columns = 3, .rows = 2, .spacing_mm = {2, 1}};
    assert_true(repeat_drawing(&drawing, &repeat, false, &diagnostics));
    assert_int_equal(layer->paths.strokes.count, 6);
    assert_near(drawing_bounds(&drawing).max.x, 35, 0);
    assert_near(drawing_bounds(&drawing).max.y, 12, 0);
    const struct stroke *last = &ARRAY_LAST(&layer->paths.strokes);
    assert_int_equal(last->shape, 5);
    assert_near(drawing_implicit(&drawing, last)->placement.origin.x, 24, 0);

    assert_true(clip_drawing(&drawing, (struct box){{1, 1}, {17.1, 6}}, &diagnostics));
    assert_near(drawing_bounds(&drawing).max.x, 17.1, 1e-12);
    assert_at_most(drawing_bounds(&drawing).max.x, 17.1);
    assert_near(ink_length(layer), 30 + 5 + 2 * 4.1, 1e-9);

    const struct repeat_settings column = {.columns = 1, .rows = 2, .spacing_mm = {0, 3}};
    assert_true(repeat_drawing(&drawing, &column, true, &diagnostics));
    assert_near(drawing_bounds(&drawing).min.y, -7, 0);
    drawing_free(&drawing);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_square_gets_the_lines_that_arithmetic_gives),
        cmocka_unit_test(random_fills_stay_inside_and_leave_no_gaps),
        cmocka_unit_test(a_thin_shape_is_reported_and_outlined),
        cmocka_unit_test(absurd_fills_and_repeats_are_refused),
        cmocka_unit_test(tangles_are_refused_before_they_take_minutes),
        cmocka_unit_test(a_mask_hides_but_leaves_a_line_along_its_edge),
        cmocka_unit_test(a_white_svg_shape_hides_but_is_not_hatched),
        cmocka_unit_test(the_fill_of_an_equation_does_not_follow_it),
        cmocka_unit_test(random_piles_show_what_no_later_shape_covers),
        cmocka_unit_test(a_later_shape_hides_a_long_zigzag_without_breaking_the_rest),
        cmocka_unit_test(copies_go_right_and_up_and_clip_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
