/* Where a drawing lands on the machine, judged by the replayed steps. */
#include "base/array.h"
#include "support/scratch.h"
#include "support/test.h"

#define STEP_MM 0.0126

static void assert_bounds(const char *arguments, const double expected_mm[4])
{
    const char *json = run_ok("inkstep sim --json %s", arguments);
    assert_contains(json, "\"bounds_mm\"");
    const char *cursor = strchr(strstr(json, "\"bounds_mm\""), '[');
    for (int index = 0; index < 4; index++) {
        char *end = NULL;
        assert_near(strtod(cursor + 1, &end), expected_mm[index], STEP_MM);
        cursor = end;
    }
}

#define BOUNDS(...) ((const double[4]){__VA_ARGS__})

TEST(fit_scales_the_drawn_extent_and_centres_it)
{
    scratch_write("job.yaml", "shapes: [{circle: {center: [-500, 3], radius: 2}}]\n");
    assert_bounds("job.yaml --page a4 --landscape --margin 10 --fit", BOUNDS(53.5, 10, 243.5, 200));
    assert_bounds("job.yaml --page a4 --margin 1cm --fit", BOUNDS(10, 53.5, 200, 243.5));
    assert_bounds("job.yaml --fit", BOUNDS(61.5, 0, 358.5, 297));
    scratch_write("job.yaml", "shapes: [{line: [[1, 1], [2, 1]]}]\n");
    assert_bounds("job.yaml --page 100x40 --fit", BOUNDS(0, 20, 100, 20));
    scratch_write("job.yaml", "shapes: [{point: [7, 7]}]\n");
    assert_bounds("job.yaml --page 100x40 --fit", BOUNDS(50, 20, 50, 20));
}

TEST(layers_plotted_apart_still_register)
{
    scratch_write("job.yaml", "page: {size: 200x100, fit: true}\n"
                              "layers:\n"
                              "  - {name: left, shapes: [{line: [[0, 0], [1, 1]]}]}\n"
                              "  - {name: right, pen: 2, shapes: [{line: [[3, 1], [4, 2]]}]}\n");
    assert_bounds("job.yaml --layer left", BOUNDS(0, 0, 50, 50));
    assert_bounds("job.yaml --layer right", BOUNDS(150, 50, 200, 100));
    assert_bounds("job.yaml --layer right --layer left", BOUNDS(0, 0, 200, 100));
    assert_contains(run("inkstep gcode job.yaml --layer rihgt").errors, "did you mean \"right\"?");
    assert_contains(run_ok("inkstep gcode job.yaml"), "\nM0");
    assert_null(strstr(run_ok("inkstep gcode job.yaml --single-layer"), "\nM0"));
}

TEST(axes_are_reversed_about_the_page_and_the_offset_comes_last)
{
    const struct {
        const char *origin;
        double bounds_mm[4];
    } cases[] = {
        {"bottom-left", {15, 65, 35, 70}},
        {"top-left", {15, 100, 35, 105}},
        {"bottom-right", {75, 65, 95, 70}},
        {"top-right", {75, 100, 95, 105}},
    };
    scratch_write("job.yaml", "page: {size: 100x80, offset: [5, 45]}\n"
                              "shapes: [{line: [[10, 20], [30, 25]]}]\n");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("bed.yaml",
                      scratch_format("extends: grbl\norigin: %s\n", cases[index].origin));
        assert_bounds("job.yaml -m bed.yaml", cases[index].bounds_mm);
    }
}

TEST(y_can_run_down_from_the_top_of_the_page)
{
    scratch_write("job.yaml", "page: {size: 100x80, y_axis: down}\n"
                              "shapes: [{line: [[10, 20], [30, 25]]}]\n");
    assert_bounds("job.yaml", BOUNDS(10, 55, 30, 60));
    assert_bounds("job.yaml --page 100x200", BOUNDS(10, 175, 30, 180));
}

TEST(leaving_the_travel_is_refused_with_remedies_that_work)
{
    scratch_write("job.yaml", "shapes: [{circle: {center: [5, 290], radius: 10}}]\n");
    const struct outcome refused = run("inkstep gcode job.yaml");
    assert_int_equal(refused.status, 1);
    assert_string_equal(refused.output, "");
    assert_contains(refused.errors, "by 5 mm at the left and 3 mm at the top; use --offset 5,-3");
    assert_bounds("job.yaml --offset 5,-3", BOUNDS(0, 277, 20, 297));
    assert_contains(refused.errors, "--clip");
    assert_bounds("job.yaml --clip", BOUNDS(0, 280, 15, 297));

    scratch_write("job.yaml",
                  "page: {size: a3}\nshapes: [{rect: {at: [0, 0], size: [297, 420]}}]\n");
    assert_contains(run("inkstep gcode job.yaml").errors, "--landscape --fit");
    assert_bounds("job.yaml --landscape --fit", BOUNDS(104.99, 0, 315.01, 297));
}

TEST(ink_off_the_page_is_warned_about_or_clipped)
{
    scratch_write("job.yaml", "page: {size: 50x50, margin: 5}\n"
                              "shapes: [{line: [[10, 10], [70, 10]]}]\n");
    const struct outcome outcome = run("inkstep gcode job.yaml");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.errors, "leaves the page by 20 mm at the right");
    assert_bounds("job.yaml --clip", BOUNDS(10, 10, 45, 10));
    assert_contains(run("inkstep gcode job.yaml --clip --margin 20").errors, "nothing is left");
    assert_contains(run("inkstep gcode job.yaml --margin 25").errors, "leaves no room");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fit_scales_the_drawn_extent_and_centres_it),
        cmocka_unit_test(layers_plotted_apart_still_register),
        cmocka_unit_test(axes_are_reversed_about_the_page_and_the_offset_comes_last),
        cmocka_unit_test(y_can_run_down_from_the_top_of_the_page),
        cmocka_unit_test(leaving_the_travel_is_refused_with_remedies_that_work),
        cmocka_unit_test(ink_off_the_page_is_warned_about_or_clipped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
