/* sim and plot agree on other programs' files, wherever their zero lies and also as drawings. */
#include "base/array.h"
#include "support/serial.h"
#include "support/test.h"

#define TWO_LINES                                                                                  \
    "G21 G90\nG0 Z3\nG0 X10 Y10\nG1 Z0 F500\nG1 X40 F900\nG0 Z3\nG0 Y30\nG1 Z0\nG1 X10\nG0 Z3\n"
/* A square of 16 mm round the zero. */
#define SQUARE "G0 Z4\nM3 S800\nG0 X-8 Y-8\nG1 Z-1 F600\nG1 X8\nG1 Y8\nG1 X-8\nG1 Y-8\nG0 Z4\nM5\n"

static int write_files(void **state)
{
    (void)state;
    scratch_write("square.nc", SQUARE);
    scratch_write("old.plt", "IN;SP1;PA2000,2000;CI800;SP3;PU0,0;PD4000,0;AA4000,1000,90;PU;");
    /* A probe stops where it touches, which no reader can know. */
    scratch_write("probe.nc", TWO_LINES "G38.2 X20 F300\n");
    return 0;
}

static double number_after(const char *text, const char *words)
{
    assert_contains(text, words);
    return strtod(strstr(text, words) + strlen(words), NULL);
}

/* Returns the status that both have given. */
static int compare(const char *arguments)
{
    const struct outcome dry = run("inkstep sim --json %s", arguments);
    const struct outcome wet = run("inkstep plot --port virtual --yes %s", arguments);
    if (dry.status != wet.status) {
        fail_msg("%s: sim gives %d, plot %d: %s%s", arguments, dry.status, wet.status, dry.output,
                 wet.errors);
    }
    if (dry.status != 0) {
        assert_string_equal(wet.output, "");
        return dry.status;
    }
    const double drawn_mm = number_after(wet.output, "drew ");
    const double estimate_s = number_after(wet.output, "(estimate ");
    if (fabs(json_number(dry.output, "draw_mm") - drawn_mm) > 0.1 + drawn_mm / 500 ||
        fabs(json_number(dry.output, "duration_s") - estimate_s) > 0.06) {
        fail_msg("%s: %s%s", arguments, dry.output, wet.output);
    }
    return 0;
}

static void assert_ends(struct outcome outcome, int status, const char *words)
{
    assert_contains(scratch_format("%s%s", outcome.output, outcome.errors), words);
    assert_int_equal(outcome.status, status);
}

static void assert_bounds(const char *arguments, const char *bounds)
{
    assert_contains(run_ok("inkstep sim --json %s", arguments),
                    scratch_format("\"bounds_mm\": [%s]", bounds));
}

TEST(sim_and_plot_agree_in_status_length_and_time)
{
    static const char *const machines[] = {"grbl", "marlin", "axidraw-v3", "hp7475a", "uno-steps"};
    static const struct {
        const char *name;
        const char *text;
        int status;
    } files[] = {
        {"plain.nc", TWO_LINES, 0},
        {"wrapped.ngc", "%\n(Go!)\n" TWO_LINES "%\n", 0},
        {"pause.nc", TWO_LINES "M0\nG0 X50\nG1 Z0\nG1 Y40\nG0 Z3\n", 0},
        {"arc.nc", TWO_LINES "G1 Z0\nG2 X20 Y30 I5 J0\nG0 Z3\nG4 P1\n", 0},
        {"far.nc", TWO_LINES "G0 X450\n", 1},
        {"below.nc", SQUARE, 1},
        {"wrong.nc", TWO_LINES "G777\n", 1},
        {"empty.gcode", "", 1},
        {"idle.gcode", "(nothing)\nG21\nG4 P1\n", 1},
        {"zigzag.plt", "IN;SP1;PU400,400;PR;PD40,90,40,-90,40,90,40,-90,40,90,900,0;PU;SP0;", 0},
        {"pens.plt", "IN;SP1;PA900,900;CI400;SP2;PD1800,900;PU;", 0},
        {"far.plt", "IN;SP1;PU400,400;PD30000,400;PU;", 1},
        {"empty.plt", "", 1},
        {"idle.plt", "IN;", 1},
    };
    for (size_t file = 0; file < COUNT_OF(files); file++) {
        scratch_write(files[file].name, files[file].text);
        for (size_t machine = 0; machine < COUNT_OF(machines); machine++) {
            const char *arguments = scratch_format("%s -m %s", files[file].name, machines[machine]);
            if (compare(arguments) != files[file].status) {
                fail_msg("%s does not give %d", arguments, files[file].status);
            }
        }
    }
    for (size_t machine = 0; machine < COUNT_OF(machines); machine++) {
        assert_int_equal(compare(scratch_format("plain.nc -m %s --offset 9,7", machines[machine])),
                         0);
        assert_int_equal(compare(scratch_format("pens.plt -m %s --offset 9,7", machines[machine])),
                         0);
    }
}

TEST(what_is_cleaned_away_still_pauses_a_dry_run)
{
    scratch_write("tools.nc", "T1 M6\n" TWO_LINES "T2 M6\nG1 Z0\nX20\nG0 Z3\nM0\n");
    assert_int_equal(compare("tools.nc"), 0);
    const char *report = run_ok("inkstep sim --json tools.nc");
    assert_near(json_number(report, "pauses"), 3, 0);
    assert_contains(report, "\"part 2\"");
}

TEST(an_omission_fails_a_dry_run_and_stops_whatever_would_lose_it)
{
    scratch_write("job.yaml", "shapes: [import: probe.nc]\n");
    static const char *const commands[] = {"plot probe.nc -m axidraw-v3 --port virtual",
                                           "frame probe.nc -m axidraw-v3 --port virtual",
                                           "plot probe.nc --optimize best --port virtual",
                                           "gcode probe.nc",
                                           "hpgl probe.nc -m hp7475a",
                                           "steps job.yaml -o job.steps"};
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        assert_ends(run("inkstep %s", commands[index]), 1, "probe.nc:11: ");
        assert_ends(run("inkstep %s --force", commands[index]), 0, "probe.nc:11: warning: ");
    }
    assert_ends(run("inkstep sim probe.nc -m axidraw-v3"), 1, "probe.nc:11: omitted: ");
    assert_ends(run("inkstep sim probe.nc --fit"), 1, "probe.nc:11: omitted: ");
    assert_ends(run("inkstep sim job.yaml"), 1, "probe.nc:11: warning: ");
}

TEST(on_a_router_only_the_size_must_fit)
{
    assert_int_equal(compare("square.nc -m cnc-3018"), 0);
    assert_bounds("square.nc -m cnc-3018", "-8, -8, 8, 8");
    assert_ends(run("inkstep plot square.nc -m cnc-3018 --port virtual"), 0,
                "its zero must lie at X 8.0 to 292.0 and Y 8.0 to 172.0");
    scratch_write("wide.nc", "G0 X-200\nG0 X101\n");
    assert_ends(run("inkstep plot wide.nc -m cnc-3018 --port virtual"), 1,
                "wide.nc:2: X reaches 101.00 mm, which is 1.00 mm beyond the range of -200 to 100");
    assert_ends(run("inkstep sim square.nc -m cnc-3018 --offset 0,9"), 1, "with --offset 8,9");
    scratch_write("below.plt", "IN;SP1;PU-100,0;PD400,0;");
    assert_ends(run("inkstep sim below.plt -m cnc-3018"), 1, "with --offset 3,0");
}

TEST(a_homed_router_is_checked_with_its_own_zero)
{
    scratch_write("homed.yaml", "extends: cnc-3018\nhoming: true\n");
    const struct outcome outcome = run_with_emulator(
        "-m ./homed.yaml --speed 500",
        "on='-m ./homed.yaml --port port'; inkstep home $on && inkstep jog 5 20 $on && "
        "inkstep zero x y $on && ! inkstep plot square.nc $on && inkstep jog 5 0 $on && "
        "inkstep zero x y $on && inkstep plot square.nc $on");
    assert_ends(outcome, 0, "X -8.000 is out of reach");
    assert_contains(run_ok("tail -n 1 emulator.log"), "drew 64.0 mm");
}

TEST(the_offset_that_is_named_fits)
{
    static const char *const machines[] = {"grbl", "marlin", "axidraw-v3", "hp7475a"};
    scratch_write("below.nc", "G0 Z3\nG0 X-7.5 Y-2\nG1 Z0 F900\nG1 X10 Y8\nG0 Z3\n");
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        assert_ends(run("inkstep plot below.nc -m %s --port virtual", machines[index]), 1,
                    "it would fit with --offset 8,2");
        assert_int_equal(compare(scratch_format("below.nc -m %s --offset 8,2", machines[index])),
                         0);
    }
    assert_bounds("below.nc -m axidraw-v3 --offset 8,2", "0.5, 0, 18, 10");
}

TEST(a_file_that_is_sent_is_cut_where_it_was_checked)
{
    assert_bounds("square.nc -m cnc-3018 --offset 50,60", "42, 52, 58, 68");
    assert_ends(run("inkstep plot square.nc -m cnc-3018 --offset 50,60 --port virtual"), 0,
                "drew 64.0 mm; at steps 33600,41600,");
    /* Each draws from X 25.4 to 50.8 at Y 0, and stays there. */
    static const char *const ways[] = {
        "G0 X25.4\nG1 Z0 F900\nX50.8",
        "G20\nG0 X1 Y0\nG1 Z0 F40\nX2",
        "G91\nG0 X25.4\nG1 Z-3 F900\nX25.4",
        "G92 X5 Y5\nG0X30.4Y5\nG92 X0 Y0\nG1 Z0 F900\nX25.4 Y0",
        "G10 L2 P2 X9 Y9\nG55 G0 X16.4 Y-9\nG1 Z0 F900\nX41.8",
    };
    for (size_t index = 0; index < COUNT_OF(ways); index++) {
        scratch_write("way.nc", scratch_format("G0 Z3\n%s\n", ways[index]));
        assert_bounds("way.nc --offset 10,20", "35.4, 20, 60.8, 20");
        assert_ends(run("inkstep plot way.nc --offset 10,20 --port virtual"), 0,
                    "drew 25.4 mm; at steps 4864,1600,");
    }
    scratch_write("reversed.nc", "G0 Z0.5\nG0 X5 Y-5\nG1 Z5 F900\nY-15\nG0 Z0.5\n");
    assert_bounds("reversed.nc -m idraw-2 --offset 10,20", "15, 25, 15, 35");
}

TEST(a_file_that_draws_from_where_it_stands_is_moved_only_by_redrawing)
{
    scratch_write("here.nc", "G0 Z3\nG1 Z0 F900\nX20 Y10\nG0 Z3\n");
    assert_ends(run("inkstep plot here.nc --offset 5,5 --port virtual --force"), 1,
                "--offset cannot move this file");
    assert_ends(run("inkstep plot probe.nc --offset 5,5 --port virtual --force"), 1,
                "probe.nc:11: --offset cannot move");
    assert_bounds("here.nc -m axidraw-v3 --offset 5,5", "5, 5, 25, 15");
    assert_int_equal(compare("here.nc -m axidraw-v3 --offset 5,5"), 0);
}

TEST(a_moved_file_resumes_in_its_place)
{
    scratch_write("halves.nc", SQUARE "M0\nG0 X0 Y0\nG1 Z-1\nX10\nG0 Z4\n");
    const struct outcome outcome = run_with_emulator(
        "--speed 200", "plot='inkstep plot halves.nc -m grbl --port port'; $plot --offset 20,30; "
                       "! $plot --offset 21,30 --resume --yes && "
                       "$plot --offset 20,30 --resume --yes");
    assert_ends(outcome, 0, "--offset 20,30 --resume");
    assert_contains(outcome.errors, "its options have changed");
    assert_contains(run_ok("tail -n 1 emulator.log"), "drew 74.0 mm; at steps 2400,2400,");
}

TEST(frame_goes_round_what_a_file_draws)
{
    assert_ends(run("inkstep frame square.nc -m cnc-3018 --port virtual"), 0,
                "frame: X -8.000 to 8.000, Y -8.000 to 8.000");
    assert_ends(run("inkstep frame square.nc --offset 9,10 --port virtual"), 0,
                "frame: X 1.000 to 17.000, Y 2.000 to 18.000");
    assert_ends(run("inkstep frame square.nc --port virtual"), 1, "--offset 8,8");
    assert_ends(run("inkstep frame square.nc --page 50x50 --fit --port virtual"), 0,
                "frame: X 0.000 to 50.000, Y 0.000 to 50.000");
    run_ok("inkstep steps square.nc -m uno-steps --offset 9,10 -o square.steps");
    assert_ends(run("inkstep frame square.steps --port virtual"), 0,
                "frame: X 1.000 to 17.000, Y 2.000 to 18.000");
}

TEST(an_old_plot_is_fitted_to_a_page)
{
    const char *arguments = "old.plt -m axidraw-v3 --page a4 --fit";
    assert_int_equal(compare(arguments), 0);
    /* It is 125 by 70 mm, and the page's width sets the scale. */
    assert_near(json_number(run_ok("inkstep sim --json %s", arguments), "draw_mm"),
                (40 * M_PI + 100 + 12.5 * M_PI) * 297 / 125, 0.5);
    assert_ends(run("inkstep sim %s", arguments), 0, "its long side lies along x");
    assert_contains(run_ok("inkstep sim old.plt --page a4 --fit"), "210.0 x 117.6 mm");
    assert_ends(run("inkstep sim old.plt --dpi 90"), 2, "as it stands");
    assert_ends(run("echo 'G0 X5' > idle.nc; inkstep gcode idle.nc"), 1, "nothing to draw");
}

TEST(a_conversion_keeps_arcs_and_pens)
{
    const char *gcode = run_ok("inkstep gcode old.plt");
    assert_contains(gcode, "; layer: pen 3");
    assert_string_equal(run_ok("inkstep gcode old.plt | grep -c '^G[23] '"), "3\n");
    scratch_write("polygon.plt", "IN;SP1;PA2000,2000;CI800,60;");
    assert_near(json_number(run_ok("inkstep sim --json polygon.plt --optimize none"), "draw_mm"),
                120, 0.1);
    scratch_write("tools.ngc", "T1 M6\n" TWO_LINES "T4 M6\nG1 Z0\nG2 X30 I10\nG0 Z3\nM2\n");
    const char *hpgl = run_ok("inkstep hpgl tools.ngc -m hp7475a");
    assert_contains(hpgl, "SP4;");
    assert_contains(hpgl, "AA");
    assert_contains(run_ok("inkstep sim --json tools.ngc --layer 'tool 4'"), "\"strokes\": 1,");
    assert_contains(run("inkstep gcode square.nc --offset 9,9").errors, "no depths");
}

TEST(a_job_imports_files_with_their_own_pen_rules)
{
    scratch_write("job.yaml", "shapes: [import: old.plt]\n");
    assert_bounds("job.yaml", "0, 0, 125, 70");
    assert_contains(run_ok("inkstep sim job.yaml"), "pen 3");
    scratch_write("servo.nc", "M3\nG0 X10\nM5\nG1 X20 F900\nM3\nG1 X50\nM5\n");
    scratch_write("job.yaml", "layers:\n"
                              "- shapes: [import: {file: servo.nc, pen_down: M5}]\n"
                              "- {pen: 2, shapes: [import: {file: servo.nc, pen_down: M3}]}\n");
    const char *report = run_ok("inkstep sim --json job.yaml");
    assert_near(json_number(strstr(report, "\"layer 1\""), "draw_mm"), 10, 0.01);
    assert_true(json_number(strstr(report, "\"layer 2\""), "draw_mm") >= 30);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sim_and_plot_agree_in_status_length_and_time),
        cmocka_unit_test(what_is_cleaned_away_still_pauses_a_dry_run),
        cmocka_unit_test(an_omission_fails_a_dry_run_and_stops_whatever_would_lose_it),
        cmocka_unit_test(on_a_router_only_the_size_must_fit),
        cmocka_unit_test(a_homed_router_is_checked_with_its_own_zero),
        cmocka_unit_test(the_offset_that_is_named_fits),
        cmocka_unit_test(a_file_that_is_sent_is_cut_where_it_was_checked),
        cmocka_unit_test(a_file_that_draws_from_where_it_stands_is_moved_only_by_redrawing),
        cmocka_unit_test(a_moved_file_resumes_in_its_place),
        cmocka_unit_test(frame_goes_round_what_a_file_draws),
        cmocka_unit_test(an_old_plot_is_fitted_to_a_page),
        cmocka_unit_test(a_conversion_keeps_arcs_and_pens),
        cmocka_unit_test(a_job_imports_files_with_their_own_pen_rules),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
