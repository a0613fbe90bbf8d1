/* What carving tells its user, how its tools are changed, and what its previews show. */
#include <cairo.h>

#include "support/scratch.h"
#include "support/test.h"

#define SQUARE "[rect: {at: [20, 20], size: 20}]"
#define VCARVE "operation: vcarve, tool: 12, angle: 90"
#define POCKET "operation: pocket, tool: 3, depth: 2"

static const char *layer_of(const char *cut, const char *shapes)
{
    return scratch_format("- {name: a, cut: {%s}, shapes: %s}\n", cut, shapes);
}

static struct outcome convert(const char *layers)
{
    scratch_write("job.yaml", scratch_format("machine: cnc-3018\nlayers:\n%s", layers));
    return run("inkstep gcode job.yaml");
}

static void check_refusal(const char *layers, const char *reason)
{
    const struct outcome outcome = convert(layers);
    assert_int_not_equal(outcome.status, 0);
    assert_contains(outcome.errors, reason);
    assert_contains(outcome.errors, "job.yaml:");
}

TEST(keys_that_cannot_be_obeyed_are_refused)
{
    static const char *const cases[][2] = {
        {"operation: vcarve, tool: 12", "needs a V bit"},
        {"operation: vcarve, angle: 90", "needs its diameter"},
        {"operation: engrave, depth: 1, tool: 3, tip: v", "needs its \"angle\""},
        {"operation: engrave, depth: 1, tool: 3, tip: ball, angle: 30", "only a tool with"},
        {VCARVE ", depth: 7", "cone is only 6 mm high"},
        {VCARVE ", depth: 5.5, plug: true", "the plug goes 6.5 mm"},
        {VCARVE ", plug: true", "needs the \"depth\" of its pocket"},
        {VCARVE ", floor: {feed: 5}", "\"tool\""},
        {VCARVE ", floor: {tool: 3, step_down: 0.001}", "limit of 2000 passes"},
        {VCARVE ", allowance: 11", "nothing is wide enough"},
        {"operation: vcarve, tool: 1, angle: 10, depth: 1, ridge: 0.02", "over 1000 rings"},
        {POCKET ", engagement: 30", "without \"clearing: adaptive\""},
        {POCKET ", clearing: adaptive, stepover: 1", "does not apply to adaptive"},
        {POCKET ", clearing: adaptive, finish: 0.2", "does not apply to adaptive"},
        {POCKET ", clearing: adaptive, dogbones: true", "does not apply to adaptive"},
        {POCKET ", clearing: adaptive, tip: ball", "only a flat tool"},
        {"operation: pocket, tool: 20, depth: 1, clearing: adaptive", "at (30, 30)"},
        {POCKET ", floor: 2", "does not apply to the operation pocket"},
    };
    for (size_t index = 0; index < sizeof cases / sizeof *cases; index++) {
        check_refusal(layer_of(cases[index][0], SQUARE), cases[index][1]);
    }
    check_refusal(layer_of(VCARVE, "[line: [[5, 5], [9, 9]]]"), "loose ends");
    check_refusal(layer_of(POCKET ", clearing: adaptive", "[rect: {at: [5, 5], size: [20, 3]}]"),
                  "no room to circle");
}

TEST(rest_machining_needs_the_pocket_before_it)
{
    static const char *const earlier[][2] = {
        {"operation: pocket, tool: 3, depth: 2", SQUARE},
        {"operation: pocket, tool: 6, depth: 1.9", SQUARE},
        {"operation: pocket, tool: 6, depth: 2, start_depth: 1", SQUARE},
        {"operation: pocket, tool: 6, depth: 2, tip: ball", SQUARE},
        {"operation: profile, tool: 6, depth: 2", SQUARE},
        {"operation: pocket, tool: 6, depth: 2", "[rect: {at: [20, 21], size: 20}]"},
    };
    const char *rest = layer_of(POCKET ", rest: true", SQUARE);
    check_refusal(rest, "needs an earlier pocket");
    for (size_t index = 0; index < sizeof earlier / sizeof *earlier; index++) {
        check_refusal(scratch_format("%s%s", layer_of(earlier[index][0], earlier[index][1]), rest),
                      "needs an earlier pocket");
    }
}

TEST(a_tool_with_nothing_to_do_is_not_asked_for)
{
    const char *circle = "[circle: {center: [20, 20], radius: 5}]";
    struct outcome outcome =
        convert(scratch_format("%s%s", layer_of("operation: pocket, tool: 6, depth: 2", circle),
                               layer_of(POCKET ", rest: true", circle)));
    assert_contains(outcome.errors, "leaves nothing for this one");
    assert_null(strstr(outcome.output, "3 mm cutter"));
    assert_contains(outcome.output, "M5");
    outcome = convert(layer_of(VCARVE ", depth: 4, floor: 3", circle));
    assert_contains(outcome.errors, "fits nowhere on the floor");
    assert_null(strstr(outcome.output, "3 mm cutter"));
    assert_contains(outcome.output, "M3");
    assert_contains(run("inkstep gcode job.yaml --layer 'a floor'").errors,
                    "nothing is left to cut");
}

TEST(each_tool_of_a_carving_can_be_run_alone)
{
    const char *both =
        convert(layer_of(VCARVE ", depth: 2, floor: {tool: 3, feed: 5}", SQUARE)).output;
    assert_contains(both, "; tool: the 3 mm cutter");
    assert_contains(both, "change to the 12 mm 90 degree V bit");
    const char *floor = run_ok("inkstep gcode job.yaml --layer 'a floor'");
    assert_contains(floor, "F300");
    assert_null(strstr(floor, "V bit"));
    assert_null(strstr(run_ok("inkstep gcode job.yaml --layer a"), "3 mm cutter"));
}

TEST(a_listed_tool_may_clear_adaptively)
{
    const char *layer =
        layer_of("operation: pocket, tool: mill, depth: 1, clearing: adaptive", SQUARE);
    assert_int_equal(
        convert(scratch_format("%stools: {mill: {diameter: 6, stepover: 2}}\n", layer)).status, 0);
}

TEST(the_deepest_point_of_a_carving_counts_against_the_travel)
{
    scratch_write("low.yaml", "extends: cnc-3018\ntravel: [300, 180, 6]\n");
    convert(layer_of(VCARVE, "[polygon: [[5, 5], [13, 5], [5, 11]]]"));
    assert_contains(run("inkstep gcode job.yaml -m low.yaml").errors, "takes 7 mm of Z");
}

TEST(an_unasked_floor_is_reported)
{
    assert_contains(convert(layer_of(VCARVE, SQUARE)).errors, "wider than the V bit");
    assert_string_equal(convert(layer_of(VCARVE ", depth: 2", SQUARE)).errors, "");
}

TEST(a_carving_is_stepped_and_plotted)
{
    convert(layer_of(VCARVE ", step_down: 1", "[polygon: [[5, 5], [13, 5], [5, 11]]]"));
    const char *report = run_ok("inkstep sim job.yaml --json");
    assert_at_most(json_number(report, "max_error_steps"), 0.75);
    /* The circle within that triangle has a radius of 2. */
    assert_contains(run_ok("inkstep sim job.yaml"), "2.00 mm below");
    run_ok("inkstep plot job.yaml --port virtual --yes");
}

TEST(a_carving_follows_a_height_map)
{
    scratch_write("bed.csv", ",0,100\n0,0,1\n100,0,1\n");
    const char *layer = layer_of(VCARVE, "[polygon: [[48, 5], [56, 5], [48, 11]]]");
    const char *gcode = convert(scratch_format("%sheight_map: bed.csv\n", layer)).output;
    assert_contains(gcode, "X50 Y7 Z-1.5");
    assert_contains(gcode, "X48 Y11 Z0.48");
}

/* The width of the picture's opaque part, in mm, and the brightness near its left and right. */
struct groove {
    double width_mm;
    int left;
    int right;
};

static struct groove groove_in_preview(const char *tool)
{
    convert(layer_of(scratch_format("operation: engrave, tool: 10, depth: 1%s", tool),
                     "[line: [[20, 20], [20, 21]]]"));
    run_ok("inkstep sim job.yaml --preview job.svg");
    run_ok("sed -n 's/.*base64,\\([^\"]*\\).*/\\1/p' job.svg | base64 -d > stock.png");
    const double picture_mm =
        strtod(strstr(strstr(scratch_read("job.svg", NULL), "<image"), "width=\"") + 7, NULL) / 100;
    cairo_surface_t *surface = cairo_image_surface_create_from_png("stock.png");
    assert_int_equal(cairo_surface_status(surface), CAIRO_STATUS_SUCCESS);
    const int width = cairo_image_surface_get_width(surface);
    const uint32_t *row = (const uint32_t *)(const void *)cairo_image_surface_get_data(surface) +
                          (ptrdiff_t)width * (cairo_image_surface_get_height(surface) / 2);
    struct groove groove = {0, (int)(row[width / 4] & 0xFF),
                            (int)(row[width - 1 - width / 4] & 0xFF)};
    for (int column = 0; column < width; column++) {
        groove.width_mm += row[column] >> 24 != 0 ? picture_mm / width : 0;
    }
    cairo_surface_destroy(surface);
    return groove;
}

TEST(a_preview_shows_the_groove_of_each_tip)
{
    const struct groove flat = groove_in_preview("");
    const struct groove ball = groove_in_preview(", tip: ball");
    const struct groove vee = groove_in_preview(", angle: 90");
    assert_near(flat.width_mm, 10, 0.05);
    assert_near(ball.width_mm, 6, 0.05);
    assert_near(vee.width_mm, 2, 0.05);
    assert_true(flat.left == flat.right && ball.left < ball.right && vee.left < vee.right);
    run_ok("inkstep sim job.yaml --preview job.html && inkstep sim job.yaml --preview job.png");
    assert_contains(scratch_read("job.html", NULL), "src=\"data:image/png;base64,iVBOR");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_that_cannot_be_obeyed_are_refused),
        cmocka_unit_test(rest_machining_needs_the_pocket_before_it),
        cmocka_unit_test(a_tool_with_nothing_to_do_is_not_asked_for),
        cmocka_unit_test(each_tool_of_a_carving_can_be_run_alone),
        cmocka_unit_test(a_listed_tool_may_clear_adaptively),
        cmocka_unit_test(the_deepest_point_of_a_carving_counts_against_the_travel),
        cmocka_unit_test(an_unasked_floor_is_reported),
        cmocka_unit_test(a_carving_is_stepped_and_plotted),
        cmocka_unit_test(a_carving_follows_a_height_map),
        cmocka_unit_test(a_preview_shows_the_groove_of_each_tip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
