/* Masks and patterns, by the lengths that they leave to draw. */
#include "support/scratch.h"
#include "support/svg_sample.h"
#include "support/test.h"

static struct svg_sample sample;

static double ink_of(const char *body)
{
    svg_sample_read(&sample, svg_page(body), (struct import_options){.wants_areas = true});
    assert_string_equal(sample.heard.diagnostics.message, "");
    return svg_ink_length(&sample.drawing);
}

/* What is left of a line of 100 mm. */
static double masked(const char *attributes, const char *content)
{
    return ink_of(scratch_format("<mask id='m' maskUnits='userSpaceOnUse' stroke='none' "
                                 "%s>%s</mask><path d='M0 50H100' mask='url(#m)'/>",
                                 attributes, content));
}

#define BAND(x, width, paint) "<rect x='" #x "' width='" #width "' height='100' " paint "/>"
#define WHITE "fill='white'"

TEST(light_shows_and_dark_hides_in_painting_order)
{
    assert_near(masked("", BAND(10, 60, WHITE) BAND(20, 20, "fill='#000'")
                               BAND(30, 20, "fill='#000'") BAND(35, 5, "fill='gray'")),
                35, 1e-6);
    assert_near(masked("", BAND(10, 60, "fill='#000'") BAND(20, 5, WHITE)), 5, 1e-6);
    assert_near(masked("style='mask-type:alpha'",
                       BAND(10, 60, "fill='#000'") BAND(80, 5, WHITE " opacity='0'")),
                60, 1e-6);
    assert_near(masked("x='30' width='10%'", BAND(10, 60, WHITE)), 10, 1e-6);
    assert_string_equal(sample.heard.warnings, "");
}

TEST(a_hole_that_misses_the_edge_of_a_fill_is_drawn)
{
    const char *ring = "<path d='M0 0H99V99H0zM40 40v9h9v-9z' fill='white' stroke='none'/>";
    const char *square = "<path d='M30 30h30v30H30' fill='red' stroke='none'";
    assert_near(ink_of(scratch_format("<mask id='m'>%s</mask>%s mask='url(#m)'/>", ring, square)),
                156, 1e-6);
    assert_near(ink_of(scratch_format("<clipPath id='c'>%s</clipPath>%s clip-path='url(#c)'/>",
                                      ring, square)),
                156, 1e-6);
    assert_near(ink_of(scratch_format("<clipPath id='c'>%s/></clipPath>%s clip-path='url(#c)'/>",
                                      square, square)),
                120, 1e-6);
}

TEST(what_a_mask_cannot_do_is_named)
{
    assert_near(
        masked("", BAND(10, 60, WHITE) "<g opacity='.5'>" BAND(20, 20, "fill='#000'") "</g>"), 60,
        1e-6);
    assert_contains(sample.heard.warnings, "a line cannot fade");
    assert_near(masked("", BAND(10, 60, WHITE " stroke='white'")), 60, 1e-6);
    assert_contains(sample.heard.warnings, "strokes in masks are ignored");
    assert_near(masked("", BAND(10, 60, WHITE) "<image/>"), 100, 1e-6);
    assert_contains(sample.heard.warnings, "drawn whole");
    assert_near(masked("mask='url(#m)'", BAND(10, 60, WHITE)), 60, 1e-6);
    assert_contains(sample.heard.warnings, "round in a circle");
}

/* A square of 40 mm. */
static double patterned(double tile_mm, const char *content, const char *stroke)
{
    return ink_of(scratch_format(
        "<pattern id='p' patternUnits='userSpaceOnUse' width='%g' height='%g'>%s</pattern>"
        "<rect x='20' y='20' width='40' height='40' fill='url(#p)' stroke='%s'/>",
        tile_mm, tile_mm, content, stroke));
}

TEST(tiles_leave_no_seams)
{
    assert_near(
        patterned(10, "<rect x='2' width='3' height='10' fill='red' stroke='none'/>", "none"),
        4 * 86, 1e-6);
    assert_int_equal(drawing_stroke_count(&sample.drawing), 4);
    assert_near(patterned(4, "<rect width='9' height='9' fill='red' stroke='none'/>", "none"), 160,
                1e-6);
    assert_near(patterned(10, "<path d='M-20 5H20'/>", "none"), 160, 1e-6);
    assert_int_equal(drawing_stroke_count(&sample.drawing), 4);
    assert_near(patterned(10, "<path d='M0 0V10H10'/>", "none"), 320, 1e-6);
    assert_near(patterned(20, "<path d='M0 5H20V9H9V12H0z' fill='red' stroke='none'/>", "none"),
                2 * (80 + 9 + 7 + 4), 1e-6);
    assert_near(patterned(10, "<path d='M-20 5H20'/>", "black"), 320, 1e-6);
    assert_string_equal(sample.heard.warnings, "");
}

TEST(a_pattern_that_cannot_be_drawn_leaves_the_outline)
{
    assert_near(patterned(1e-3, "<path d='M0 .0005H1'/>", "none"), 160, 1e-6);
    assert_contains(sample.heard.warnings, "too many tiles");
    assert_near(patterned(10, "<image/>", "none"), 160, 1e-6);
    assert_contains(sample.heard.warnings, "patterns of pictures");
    assert_near(patterned(10, "<circle cx='5' cy='5' r='2' fill='url(#p)'/>", "none"), 64 * M_PI,
                1e-2);
    assert_contains(sample.heard.warnings, "round in a circle");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(light_shows_and_dark_hides_in_painting_order),
        cmocka_unit_test(a_hole_that_misses_the_edge_of_a_fill_is_drawn),
        cmocka_unit_test(what_a_mask_cannot_do_is_named),
        cmocka_unit_test(tiles_leave_no_seams),
        cmocka_unit_test(a_pattern_that_cannot_be_drawn_leaves_the_outline),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    drawing_free(&sample.drawing);
    return failures;
}
