/* Where the time of a plot goes, what would save some, and the time of a serial line. */
#include "support/scratch.h"
#include "support/test.h"

static double sum_of_parts_s(const char *report)
{
    return json_number(report, "drawing_s") + json_number(report, "corners_s") +
           json_number(report, "lifts_s") + json_number(report, "travel_s") +
           json_number(report, "waiting_s");
}

/* From rest to rest, a distance d takes d / v + v / a. */
TEST(the_parts_are_those_of_the_mechanics)
{
    scratch_write("line.yaml",
                  "page: {y_axis: down}\noptimize: none\nshapes: [line: [[100, 0], [200, 0]]]\n");
    run_ok("inkstep steps line.yaml -m axidraw-v3 -o line.steps");
    const char *const subjects[] = {"line.yaml -m axidraw-v3", "line.steps"};
    for (size_t index = 0; index < 2; index++) {
        const char *report = run_ok("inkstep sim %s --json", subjects[index]);
        const double slack_s = index == 0 ? 0.005 : 0.02;
        assert_near(json_number(report, "drawing_s"), 100 / 50.2, slack_s);
        assert_near(json_number(report, "corners_s"), 50.2 / 762, slack_s);
        assert_near(json_number(report, "lifts_s"), 2 * 0.130 + 0.146, slack_s);
        assert_near(json_number(report, "travel_s"), 300 / 150.6 + 2 * 150.6 / 1143, slack_s);
        assert_near(sum_of_parts_s(report), json_number(report, "duration_s"), 0.005);
    }
    run_ok("inkstep gcode line.yaml -m grbl-servo -o line.gcode");
    assert_near(json_number(run_ok("inkstep sim line.gcode -m grbl-servo --json"), "lifts_s"), 0.6,
                0.01);
}

static void assert_advice(const char *job, const char *expected)
{
    scratch_write("job.yaml", job);
    const char *report = run_ok("inkstep sim job.yaml -m axidraw-v3 --json");
    assert_contains(report, scratch_format("\"options\": \"%s\"", expected));
    const double saved_s =
        json_number(report, "duration_s") -
        json_number(run_ok("inkstep sim job.yaml -m axidraw-v3 --json %s", expected), "duration_s");
    assert_near(json_number(report, "saving_s"), saved_s, 0.15 * saved_s);
}

TEST(advice_saves_what_it_says)
{
    assert_advice("shapes: [{point: [5, 5], repeat: {columns: 30, rows: 20, pitch: 1}}]\n",
                  "--set machine.pen.clear=45");
    assert_advice("shapes: [{rect: {size: 100}, repeat: {columns: 4, pitch: 3}}]\n", "--speed 63");
    assert_null(strstr(run_ok("inkstep sim \"$INKSTEP_SOURCE/examples/bracket.yaml\""), "to save"));
}

static double seconds_in(const char *text, const char *before)
{
    assert_contains(text, before);
    return strtod(strstr(text, before) + strlen(before), NULL);
}

TEST(an_hpgl_estimate_counts_the_serial_line)
{
    const char *points = "[20, 20]";
    for (int index = 1; index < 1500; index++) {
        points = scratch_format("%s, [%.1f, %.1f]", points, 20 + index * 0.1, 20 + index % 2 * 0.3);
    }
    scratch_write("zigzag.yaml",
                  scratch_format("machine: hp7475a\nshapes: [line: [%s]]\n", points));
    const double bytes = strtod(run_ok("inkstep hpgl zigzag.yaml | tee z.hpgl | wc -c"), NULL);
    const char *const subjects[] = {"zigzag.yaml", "z.hpgl -m hp7475a"};
    for (size_t index = 0; index < 2; index++) {
        const char *report =
            run_ok("inkstep sim %s --json --set machine.serial.baud=4800", subjects[index]);
        const char *plotted = run_ok(
            "inkstep plot %s --port virtual --set machine.serial.baud=4800", subjects[index]);
        const double estimate_s = json_number(report, "duration_s");
        assert_true(estimate_s > 0.9 * bytes / 480);
        assert_near(seconds_in(plotted, "estimate "), estimate_s, 0.1);
        assert_near(seconds_in(plotted, "plotted in "), estimate_s, 0.15 * estimate_s);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_parts_are_those_of_the_mechanics),
        cmocka_unit_test(advice_saves_what_it_says),
        cmocka_unit_test(an_hpgl_estimate_counts_the_serial_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
