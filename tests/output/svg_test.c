/* The prepared drawing as SVG: read back by inkstep, and rendered by another program. */
#include <cairo.h>

#include "support/scratch.h"
#include "support/test.h"

#define JOB                                                                                        \
    "page: {size: 120x90}\n"                                                                       \
    "layers:\n"                                                                                    \
    "- {name: '<b> & \"c\"', pen: 3, color: '#ff0000', width: 2, shapes: [\n"                      \
    "   circle: {center: [20.3, 70.1], radius: 10.2}, point: [100.3, 80.2]]}\n"                    \
    "- {name: 9 lives, pen: 1, color: '#0000ff', width: 0.5, shapes: [\n"                          \
    "   path: 'M50.1 10.3 A30.2 12.1 25 1 0 80.7 20.9 Q90 40 100.2 10.1 C110 5 110 60 99.3 "       \
    "55.1',\n"                                                                                     \
    "   text: {string: Hi, at: [10, 10], size: 9}]}\n"

static const char *field(const char *report, const char *name)
{
    const char *start = strstr(report, scratch_format("\"%s\"", name));
    assert_non_null(start);
    return scratch_format("%.*s", (int)strcspn(start, "\n"), start);
}

static void assert_reads_back(const char *machine, const char *options)
{
    const char *planned = run_ok("inkstep sim job.yaml --json -m %s %s", machine, options);
    run_ok("inkstep svg job.yaml -o out.svg -m %s %s", machine, options);
    const char *again = run_ok("inkstep sim out.svg --json --optimize none -m %s", machine);
    assert_string_equal(field(again, "checksum"), field(planned, "checksum"));
    assert_near(json_number(again, "pen"), 3, 0);
    assert_near(json_number(strstr(again, "lives"), "pen"), 1, 0);
}

TEST(it_reads_back_to_the_same_steps)
{
    scratch_write("job.yaml", JOB);
    assert_reads_back("grbl", "");
    assert_reads_back("axidraw-v3", "--rotate 33 --mirror x --offset 20.1,30.2");
    assert_reads_back("hp7475a", "--page a4 --landscape --margin 20 --fit");
}

TEST(curves_that_svg_lacks_stay_within_a_step)
{
    scratch_write("nurbs.yaml", "shapes:\n"
                                "- nurbs: {degree: 2, points: [[10, 10], [50, 90], [90, 10]], "
                                "weights: [1, 4, 1]}\n"
                                "- nurbs: {degree: 3, points: [[10, 10], [20, 90], [80, 90], [90, "
                                "10]], weights: [1, 0.2, 3, 1]}\n");
    const char *planned = run_ok("inkstep sim nurbs.yaml --json");
    const char *again = run_ok("inkstep svg nurbs.yaml | inkstep sim - --json --optimize none");
    assert_near(json_number(again, "draw_mm"), json_number(planned, "draw_mm"), 0.02);
    assert_string_equal(field(again, "bounds_mm"), field(planned, "bounds_mm"));
}

static uint32_t color_at(cairo_surface_t *picture, double x_mm, double y_mm)
{
    uint32_t pixel = 0;
    const long row = lround((90 - y_mm) * 10) * cairo_image_surface_get_stride(picture);
    memcpy(&pixel, cairo_image_surface_get_data(picture) + row + 4 * lround(x_mm * 10), 4);
    return pixel & 0xFFFFFF;
}

TEST(another_program_shows_it_upright_at_true_size)
{
    require_program("rsvg-convert");
    scratch_write("job.yaml", JOB);
    run_ok("inkstep svg job.yaml -m axidraw-v3 | rsvg-convert -b white -d 254 -p 254 -o out.png");
    cairo_surface_t *picture = cairo_image_surface_create_from_png("out.png");
    assert_near(cairo_image_surface_get_width(picture), 1200, 1);
    for (int step = 0; step < 12; step++) {
        assert_int_equal(color_at(picture, 20.3 + 10.2 * cos(step), 70.1 + 10.2 * sin(step)),
                         0xFF0000);
    }
    assert_int_equal(color_at(picture, 20.3, 70.1), 0xFFFFFF);
    assert_int_equal(color_at(picture, 100.3, 80.2), 0xFF0000);
    assert_int_equal(color_at(picture, 99.3, 55.1), 0x0000FF);
    cairo_surface_destroy(picture);
}

TEST(only_a_named_machine_limits_its_size_and_losses_are_named)
{
    scratch_write("big.yaml", "page: a0\nlayers: [{speed: 5, shapes: [rect: {size: 800}]}]\n");
    const struct outcome outcome = run("inkstep svg big.yaml");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.output, "width=\"841mm\" height=\"1189mm\"");
    assert_contains(outcome.errors, "but not the speed");
    assert_contains(run("inkstep svg big.yaml -m grbl").errors, "leaves the travel");
}

TEST(tiled_sheets_are_pages)
{
    scratch_write("wide.yaml", "shapes: [line: [[0, 0], [150, 0], [150, 20]]]\n");
    run_ok("inkstep svg wide.yaml --page 100x50 --tile -o pages.svg");
    assert_string_equal(
        field(run_ok("inkstep sim pages.svg --sheet 2 --json"), "bounds_mm"),
        field(run_ok("inkstep sim wide.yaml --page 100x50 --set page.tile.only=2 --json"),
              "bounds_mm"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_reads_back_to_the_same_steps),
        cmocka_unit_test(curves_that_svg_lacks_stay_within_a_step),
        cmocka_unit_test(another_program_shows_it_upright_at_true_size),
        cmocka_unit_test(only_a_named_machine_limits_its_size_and_losses_are_named),
        cmocka_unit_test(tiled_sheets_are_pages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
