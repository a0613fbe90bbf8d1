#include <cairo.h>

#include "base/array.h"
#include "support/scratch.h"
#include "support/test.h"

#define TWO_PENS                                                                                   \
    "page: {size: 100x60}\n"                                                                       \
    "layers:\n"                                                                                    \
    "- {name: \"<a>&\\\"\\e\", color: '#00ff00', width: 2, shapes: [{line: [[10, 50], [40, "       \
    "50]]}]}\n"                                                                                    \
    "- {name: ring, pen: 2, color: '#0000ff', width: 2,\n"                                         \
    "   shapes: [{circle: {center: [70, 20], radius: 10}}, {point: [70, 20]}]}\n"

TEST(the_report_gives_size_savings_layers_and_motors)
{
    scratch_write("job.yaml", TWO_PENS);
    const char *report = run_ok("inkstep sim job.yaml");
    assert_contains(report, "70.0 x 40.0 mm, from (10.0, 10.0) to (80.0, 50.0)");
    assert_contains(report, "92.8 mm in 3 strokes");
    assert_contains(report, "and 1 pause");
    assert_contains(report, "<a>&\"\xEF\xBF\xBD\n");
    assert_contains(report, "peak steps/s");
    scratch_write("job.yaml", "shapes: [{line: [[0, 0], [9, 0]]}, {line: [[19, 0], [9, 0]]}]");
    assert_contains(run_ok("inkstep sim job.yaml"), "saved 10.0 mm of travel (100%), 1 pen lift\n");
}

TEST(a_name_cannot_reorder_the_report)
{
    scratch_write("job.yaml", "layers:\n"
                              "- {name: \"a\\u202Eb\\u2067c\\u200Fd\\u061Ce\\u2028\\u05D0\",\n"
                              "   shapes: [{point: [1, 1]}]}\n"
                              "- {shapes: [{point: [2, 2]}]}\n");
    assert_contains(run_ok("inkstep sim job.yaml"), "a\uFFFDb\uFFFDc\uFFFDd\uFFFDe\uFFFD\u05D0\n");
    assert_contains(run_ok("inkstep sim job.yaml --json"),
                    "a\\u202eb\\u2067c\\u200fd\\u061ce\\u2028");
}

TEST(json_has_the_fixed_fields_and_layer_times_that_add_up)
{
    scratch_write("job.yaml", TWO_PENS);
    const char *json = run_ok("inkstep sim --json - <job.yaml");
    assert_near(json_number(json, "strokes"), 3, 0);
    assert_near(json_number(json, "pen_lifts"), 3, 0);
    assert_near(json_number(json, "draw_mm"), 30 + 20 * M_PI, 0.02);
    assert_true(json_number(json, "travel_mm") > 10);
    assert_near(json_number(json, "max_error_steps"), 0.6, 0.15);
    assert_contains(json, "\"bounds_mm\": [10, 10, 80, 50]");
    assert_contains(json, "\"name\": \"\\u003ca>&\\\"\\u001b\"");
    assert_near(json_number(strstr(json, "\"layers\""), "duration_s") +
                    json_number(strstr(json, "\"ring\""), "duration_s"),
                json_number(json, "duration_s"), 0.002);
}

TEST(every_output_format_replays_as_its_job)
{
    static const char *const cases[][2] = {
        {"steps", "grbl"},     {"gcode", "grbl"},    {"gcode", "grbl-servo"}, {"gcode", "marlin"},
        {"gcode", "linuxcnc"}, {"gcode", "idraw-2"}, {"hpgl", "hp7475a"},     {"hpgl", "idraw-2"}};
    scratch_write("job.yaml", TWO_PENS);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const char *machine = cases[index][1];
        const char *job = run_ok("inkstep sim --json job.yaml -m %s", machine);
        const char *file = run_ok("inkstep %s job.yaml -m %s | inkstep sim --json -m %s -",
                                  cases[index][0], machine, machine);
        const char *bounds[] = {strstr(job, "\"bounds_mm\": ["), strstr(file, "\"bounds_mm\": [")};
        assert_near(json_number(file, "strokes"), 3, 0);
        assert_near(json_number(file, "draw_mm"), json_number(job, "draw_mm"), 0.2);
        assert_near(json_number(file, "duration_s") / json_number(job, "duration_s"), 1, 0.15);
        assert_near(strtod(strchr(bounds[1], ',') + 1, NULL),
                    strtod(strchr(bounds[0], ',') + 1, NULL), 0.06);
        assert_null(strstr(file, "max_error_steps"));
        if (index == 0) {
            assert_memory_equal(strstr(file, "\"ticks\""), strstr(job, "\"ticks\""), 80);
        }
    }
}

TEST(a_program_may_be_saved_as_utf16)
{
    scratch_write("plain", "G21\r\nG1 X5 F600\r\n");
    assert_near(
        json_number(run_ok("iconv -f ASCII -t UTF-16 plain | inkstep sim --json -"), "draw_mm"), 5,
        0);
}

static struct outcome check(const char *expectation)
{
    scratch_write("job.yaml", scratch_format(TWO_PENS "expect: {%s}\n", expectation));
    return run("inkstep sim job.yaml");
}

TEST(each_expectation_can_hold_and_fail)
{
    static const char *const cases[][2] = {
        {"bounds: [10, 10, 80, 50.01]", "bounds: [10, 10, 80, 50.02]"},
        {"within: [0, 0, 80, 50]", "within: [0, 0, 79.9, 50]"},
        {"min_duration: 1", "min_duration: 1min"},
        {"max_duration: 1min", "max_duration: 1"},
        {"pen_lifts: 3", "pen_lifts: 4"},
        {"max_pen_lifts: 3", "max_pen_lifts: 2"},
        {"max_travel: 200", "max_travel: 20"},
        {"max_error_steps: 0.75", "max_error_steps: 0.3"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_int_equal(check(cases[index][0]).status, 0);
        assert_int_equal(check(cases[index][1]).status, 1);
    }
    const struct outcome failed = check("checksum: 0000000000000000");
    const char *actual = strstr(failed.output, "expected \"0000000000000000\", actual ");
    assert_int_equal(failed.status, 1);
    assert_non_null(actual);
    assert_int_equal(check(scratch_format("checksum: %.18s", strstr(actual, "actual") + 7)).status,
                     0);
}

TEST(many_jobs_are_all_checked)
{
    scratch_write("a.yaml", TWO_PENS "expect: {pen_lifts: 2}");
    scratch_write("b.yaml", "shapez: []");
    scratch_write("c.yaml", TWO_PENS "expect: {pen_lifts: 3}");
    struct outcome outcome = run("inkstep sim a.yaml b.yaml c.yaml");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.output, "FAILED pen_lifts        expected 2, actual 3 (line 6)");
    assert_contains(outcome.output, "c.yaml: ok");
    assert_contains(outcome.errors, "b.yaml:1:1: ");
    assert_contains(outcome.errors, "2 of 3 dry runs failed");
    outcome = run("inkstep sim --json b.yaml c.yaml");
    assert_contains(outcome.output,
                    "[{\n  \"version\": 1,\n  \"file\": \"b.yaml\",\n  \"ok\": false");
    assert_contains(outcome.output, "\"expected\": 3, \"actual\": 3, \"ok\": true");
    assert_contains(outcome.output, "\n}]\n");
}

TEST(wrong_usage_writes_nothing)
{
    scratch_write("job.yaml", TWO_PENS);
    scratch_write("file.nc", "G0 X1");
    scratch_write("old.vcd", "old");
    assert_int_equal(run("inkstep sim job.yaml --preview picture.gif").status, 2);
    assert_int_equal(run("inkstep sim job.yaml job.yaml --vcd old.vcd").status, 2);
    assert_int_equal(run("inkstep sim file.nc --dpi 90 --vcd old.vcd").status, 2);
    assert_string_equal(scratch_read("old.vcd", NULL), "old");
}

struct blot {
    double pixels;
    double x;
    double y;
};

static struct blot find_color(cairo_surface_t *picture, uint32_t color)
{
    struct blot blot = {0};
    const int height = cairo_image_surface_get_height(picture);
    /* The caption repeats the colours. */
    for (int y = 0; y < height * 85 / 100; y++) {
        const unsigned char *row = cairo_image_surface_get_data(picture) +
                                   (ptrdiff_t)y * cairo_image_surface_get_stride(picture);
        for (int x = 0; x < cairo_image_surface_get_width(picture); x++) {
            uint32_t pixel = 0;
            memcpy(&pixel, row + (ptrdiff_t)4 * x, 4);
            if ((pixel & 0xFFFFFF) == color) {
                blot = (struct blot){blot.pixels + 1, blot.x + x, blot.y + y};
            }
        }
    }
    return (struct blot){blot.pixels, blot.x / blot.pixels, blot.y / blot.pixels};
}

static void check_picture(const char *path)
{
    cairo_surface_t *picture = cairo_image_surface_create_from_png(path);
    assert_int_equal(cairo_surface_status(picture), CAIRO_STATUS_SUCCESS);
    const struct blot line = find_color(picture, 0x00FF00);
    const struct blot ring = find_color(picture, 0x0000FF);
    const double pixels_per_mm = (ring.x - line.x) / 45;
    assert_true(pixels_per_mm > 5);
    assert_near((ring.y - line.y) / pixels_per_mm, 30, 0.2);
    assert_near(line.pixels / pixels_per_mm / pixels_per_mm, 60 + M_PI, 5);
    assert_near(ring.pixels / pixels_per_mm / pixels_per_mm, 41 * M_PI, 12);
    cairo_surface_destroy(picture);
}

TEST(pictures_show_the_paper_unmirrored_from_any_origin)
{
    static const char *const origins[] = {"bottom-left", "top-left", "bottom-right"};
    require_program("rsvg-convert");
    scratch_write("job.yaml", TWO_PENS);
    for (size_t index = 0; index < COUNT_OF(origins); index++) {
        scratch_write(
            "machine.yaml",
            scratch_format("{extends: grbl, kinematics: corexy, origin: %s}", origins[index]));
        run_ok("inkstep sim job.yaml -m machine.yaml --preview p.svg %s && "
               "rsvg-convert -w 1400 p.svg -o svg.png",
               index == 1 ? "--preview p.png" : "");
        check_picture("svg.png");
    }
    check_picture("p.png");
    const char *svg = scratch_read("p.svg", NULL);
    assert_contains(svg, "<title>&#60;a&#62;&#38;&#34;\xEF\xBF\xBD</title>");
    assert_contains(svg, "<g class=\"travel\"");
    assert_true(strlen(svg) < 5000);
}

/* How much of the stock in cut.svg has a shade, in the light or in shadow. */
static double shaded_mm2(uint32_t lit, uint32_t shadowed)
{
    run_ok("sed -n 's/.*base64,\\([^\"]*\\).*/\\1/p' cut.svg | base64 -d > stock.png");
    const char *width = strstr(strstr(scratch_read("cut.svg", NULL), "<image"), "width=\"");
    cairo_surface_t *picture = cairo_image_surface_create_from_png("stock.png");
    assert_int_equal(cairo_surface_status(picture), CAIRO_STATUS_SUCCESS);
    const int columns = cairo_image_surface_get_width(picture);
    const double pixel_mm = strtod(width + strlen("width=\""), NULL) / 100 / columns;
    double area_mm2 = 0;
    for (int index = 0; index < columns * cairo_image_surface_get_height(picture); index++) {
        uint32_t pixel = 0;
        memcpy(&pixel, cairo_image_surface_get_data(picture) + (ptrdiff_t)4 * index, 4);
        area_mm2 +=
            (pixel & 0xFFFFFF) == lit || (pixel & 0xFFFFFF) == shadowed ? pixel_mm * pixel_mm : 0;
    }
    cairo_surface_destroy(picture);
    return area_mm2;
}

TEST(a_cut_is_shaded_by_depth_with_its_tabs_marked)
{
    scratch_write("cut.yaml", "layers: [{shapes: [{rect: {at: [10, 10], size: [30, 20]}}], cut: {\n"
                              "  operation: profile, side: outside, tool: 3, depth: 2,\n"
                              "  step_down: 1, tabs: {count: 2, width: 4, height: 1}}}]");
    const char *report = run_ok("inkstep sim cut.yaml --preview cut.svg");
    const char *svg = scratch_read("cut.svg", NULL);
    assert_contains(report, "2.00 mm below Z0");
    assert_null(strstr(report, "optimising"));
    /* The tool's round end leaves the corners of a tab standing. Walls have shades of their own. */
    const double tabs_mm2 = 2 * ((4 + 3) * 3 - M_PI * 1.5 * 1.5);
    assert_near(shaded_mm2(0xBB8A4F, 0x8C683B), tabs_mm2, 1.5);
    assert_near(shaded_mm2(0x74481F, 0x573617), 3 * (100 + 3 * M_PI) - tabs_mm2, 7);
    assert_contains(strstr(svg, "class=\"stock\""), "class=\"tab\"");
}

TEST(a_lap_after_a_ramp_has_the_shade_of_its_own_depth)
{
    scratch_write(
        "cut.yaml",
        "machine: cnc-3018\nlayers: [{shapes: [{rect: {at: [9, 9], size: [20, 9]}}],\n"
        "  cut: {operation: engrave, tool: 3, depth: 0.25, entry: ramp, ramp_angle: 2}}]");
    run_ok("inkstep sim cut.yaml --preview cut.svg");
    assert_near(shaded_mm2(0x74481F, 0x573617), 23 * 12 - 9 + M_PI * 1.5 * 1.5 - 17 * 6, 3.5);
}

TEST(the_signals_are_those_of_the_step_table)
{
    scratch_write("job.yaml", TWO_PENS);
    run_ok("inkstep sim job.yaml --vcd job.vcd");
    const char *row = strchr(run_ok("inkstep steps --text job.yaml"), '\n') + 1;
    const char *line = strstr(scratch_read("job.vcd", NULL), "#0\n");
    long now[5] = {0}; /* time, three motors and the pen, as in a row */
    long directions[3] = {0};
    long set_at[3] = {0};
    bool has_changed = true;
    for (; *line != '\0'; line = strchr(line, '\n') + 1) {
        const bool is_high = line[0] == '1';
        if (line[0] == '#') {
            /* Several rows may share a time; the last of them holds. */
            long wanted[5] = {-1};
            while (has_changed && *row != '\0' && strtol(row, NULL, 10) <= now[0]) {
                for (size_t column = 0; column < 5; column++) {
                    wanted[column] = strtol(row, NULL, 10);
                    row += strcspn(row, ",\n") + 1;
                }
            }
            assert_true(!has_changed || memcmp(now, wanted, sizeof now) == 0);
            has_changed = false;
            now[0] = strtol(line + 1, NULL, 10);
        } else if (line[1] >= 'd' && line[1] <= 'f' && line[2] == '\n') {
            directions[line[1] - 'd'] = is_high ? 1 : -1;
            set_at[line[1] - 'd'] = now[0];
        } else if (is_high && line[1] >= 'a' && line[1] <= 'c') {
            assert_true(set_at[line[1] - 'a'] < now[0]);
            now[1 + line[1] - 'a'] += directions[line[1] - 'a'];
            has_changed = true;
        } else if (line[1] == 'p') {
            has_changed |= now[4] != is_high;
            now[4] = is_high;
        }
    }
    assert_string_equal(row, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_report_gives_size_savings_layers_and_motors),
        cmocka_unit_test(a_name_cannot_reorder_the_report),
        cmocka_unit_test(json_has_the_fixed_fields_and_layer_times_that_add_up),
        cmocka_unit_test(every_output_format_replays_as_its_job),
        cmocka_unit_test(a_program_may_be_saved_as_utf16),
        cmocka_unit_test(each_expectation_can_hold_and_fail),
        cmocka_unit_test(many_jobs_are_all_checked),
        cmocka_unit_test(wrong_usage_writes_nothing),
        cmocka_unit_test(pictures_show_the_paper_unmirrored_from_any_origin),
        cmocka_unit_test(a_cut_is_shaded_by_depth_with_its_tabs_marked),
        cmocka_unit_test(a_lap_after_a_ramp_has_the_shade_of_its_own_depth),
        cmocka_unit_test(the_signals_are_those_of_the_step_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
