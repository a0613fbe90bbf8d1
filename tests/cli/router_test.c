/* At a router: probing, tool changes, a zero on the stock, and the travel of Z. */
#include "base/array.h"
#include "support/serial.h"
#include "support/test.h"

#define ON "on='-m cnc-3018 --port port'\n"
#define EMULATOR "-m cnc-3018 --speed 200"

static int write_files(void **state)
{
    (void)state;
    scratch_write("two.yaml",
                  "machine: cnc-3018\nlayers:\n"
                  "- {name: wide, cut: {operation: engrave, tool: 3, depth: 1},\n"
                  "   shapes: [line: [[5, 5], [15, 5]]]}\n"
                  "- {name: fine, pen: 2, cut: {operation: engrave, tool: 1, depth: 0.5},\n"
                  "   shapes: [line: [[5, 9], [15, 9]]]}\n");
    scratch_write("round.yaml", "machine: cnc-3018\npage: {size: [80, 60], origin: center}\n"
                                "layers: [{cut: {operation: engrave, depth: 0.3},\n"
                                "          shapes: [circle: {center: [-5, 0], radius: 20}]}]\n");
    return 0;
}

static void assert_refused(const char *command, int status, const char *reason)
{
    const struct outcome outcome = run("%s", command);
    assert_contains(outcome.errors, reason);
    assert_int_equal(outcome.status, status);
}

TEST(probing_refuses_what_it_cannot_do_rightly)
{
    assert_refused("inkstep probe z -m cnc-3018 -p virtual", 1, "measure the plate");
    assert_refused("inkstep probe corner --thickness 1 -m cnc-3018 -p virtual", 1, "--tool");
    assert_refused("inkstep probe z --thickness -1 -m cnc-3018 -p virtual", 2, "from 0 to 200");
    assert_refused("inkstep probe z --thickness 1 --wall 2 -p virtual", 2, "no use for --wall");
    assert_refused("inkstep probe z --thickness 1 -m axidraw-v3 -p virtual", 1, "no input for");
    assert_refused("inkstep probe z --thickness 1 -m grbl-laser -p virtual", 1, "needs a Z axis");
    assert_refused("inkstep probe grid --area 0,0,9 -o map.csv -p virtual", 2, "needs 4 lengths");
    assert_refused("inkstep probe grid --area 0,0,99,99 --spacing 0.5 -o map.csv -p virtual", 1,
                   "limit of 10000");
    assert_refused("inkstep probe grid --area -20,0,0,5 -o map.csv -m cnc-3018 -p virtual", 3,
                   "touched nothing");
    run_ok("test ! -e map.csv");
    assert_contains(run_with_emulator("-m marlin --speed 200",
                                      "inkstep probe z --thickness 1 -m marlin -p port")
                        .errors,
                    "G38_PROBE_TARGET");
}

TEST(a_job_reads_the_map_that_was_probed_for_it)
{
    run_ok("{ cat round.yaml; echo 'height_map: round.csv'; } >mapped.yaml");
    const struct outcome outcome =
        run_with_emulator(EMULATOR " --plate -50,-50,50,50,-0.25",
                          "inkstep probe grid mapped.yaml --spacing 40 -o round.csv -p port");
    assert_int_equal(outcome.status, 0);
    assert_string_equal(scratch_read("round.csv", NULL),
                        "x,y,z\n-25,-20,-0.25\n15,-20,-0.25\n-25,20,-0.25\n15,20,-0.25\n");
    assert_near(json_number(run_ok("inkstep sim mapped.yaml --json"), "lowest_z_mm"), -0.55, 1e-6);
    assert_refused("inkstep sim two.yaml --set height_map=round.csv", 0, "zero every tool at");
}

/* Z zero starts 2 mm above the plate, and ends 1 mm under its top. */
TEST(keys_probe_at_a_tool_change)
{
    const struct outcome outcome = run_with_emulator(
        EMULATOR,
        ": >screen; rm -f over\n"
        "press() { until grep -q \"$1\" screen; do test -e over && exit; sleep 0.02; done;"
        " printf \"$2\"; }\n"
        "{ press 'Z 5.000   step' '\\033[C'; press 'X 1.000 Y 0.000 Z 5.000   step' '\\n'\n"
        "  press 'has not been zeroed' n; press 'right for this tool' ''\n"
        "  until test $(grep -c 'Enter: carry on' screen) = 2 || test -e over; do sleep 0.02; "
        "done\n"
        "  printf p; press 'Z 3.000   step' '\\n'; press 'plotted' ''\n"
        "} | { TERM=xterm timeout 60 script -qfec 'inkstep plot two.yaml -p port --thickness 1' "
        "screen >/dev/null; status=$?; : >over; exit $status; }");
    assert_int_equal(outcome.status, 0);
    assert_contains(run_ok("tail -n 1 emulator.log"), "at steps 0,0,1600 with the tool up");
}

TEST(a_script_probes_between_a_stop_and_a_resumption)
{
    const struct outcome outcome = run_with_emulator(
        EMULATOR, ON "! inkstep plot two.yaml $on && inkstep jog 7 3 $on &&"
                     "inkstep probe z --thickness 1 $on && inkstep plot two.yaml --resume -y $on");
    assert_int_equal(outcome.status, 0);
    assert_contains(run_ok("tail -n 1 emulator.log"), "at steps 0,0,1600 with the tool up");
}

TEST(linuxcnc_changes_tools_by_number_and_minds_their_lengths)
{
    require_program("rs274");
    scratch_write("m6.yaml", "extends: linuxcnc\ntool_change: m6\n");
    scratch_write("tools.tbl", "T1 P1 Z1\nT2 P2 Z2\n");
    run_ok("inkstep gcode two.yaml -m ./m6.yaml -o two.ngc");
    assert_string_equal(
        run_ok(
            "rs274 -g -t tools.tbl two.ngc | grep -oE 'SELECT_TOOL.[0-9]|CHANGE_TOOL|PROGRAM_STOP|"
            "USE_TOOL_LENGTH|STRAIGHT_TRAVERSE' | uniq | tr '\\n' ' '"),
        "SELECT_TOOL(1 CHANGE_TOOL USE_TOOL_LENGTH STRAIGHT_TRAVERSE "
        "SELECT_TOOL(2 CHANGE_TOOL USE_TOOL_LENGTH STRAIGHT_TRAVERSE ");
    assert_contains(scratch_read("two.ngc", NULL), "T2 M6 G43\nG0 X0 Y0\nG0 Z5\n");
    assert_contains(run_ok("inkstep sim two.ngc -m ./m6.yaml --json"), "\"pen\": 2");
    assert_contains(run_ok("inkstep plot two.ngc -m axidraw-v3 -p virtual"), "plotted");
    assert_refused("sed 's/pen: 2,//' two.yaml | inkstep gcode - -m ./m6.yaml", 1, "both are T1");
    scratch_write("wrong.yaml", "extends: cnc-3018\ntool_change: m6\n");
    assert_refused("inkstep machines ./wrong.yaml", 1, "only for the controller linuxcnc");
}

TEST(zero_may_be_any_corner_or_the_centre)
{
    static const char *const cases[][2] = {
        {"", "[-25, -20, 15, 20]"},
        {"--zero bottom-left", "[15, 10, 55, 50]"},
        {"--zero top-left", "[15, -50, 55, -10]"},
        {"--zero bottom-right", "[-65, 10, -25, 50]"},
        {"--zero top-right --offset 1,2", "[-64, -48, -24, -8]"},
    };
    run_ok("sed 's/circle: {.*}]}]/rect: {at: [-25, -20], size: 40}]}]/' round.yaml >square.yaml");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_contains(run_ok("inkstep sim square.yaml --json %s", cases[index][0]),
                        scratch_format("\"bounds_mm\": %s", cases[index][1]));
    }
    assert_refused("inkstep sim round.yaml", 0, "X 25.0 to 285.0 and Y 20.0 to 160.0 on the bed");
    assert_refused("sed 's/radius: 20/radius: 91/' round.yaml | inkstep sim -", 1,
                   "more than the travel");
    assert_refused("inkstep sim two.yaml --zero center", 1, "needs the stock's size");
}

TEST(every_output_goes_below_zero)
{
    scratch_write("pen.yaml", "page: {size: [40, 40], zero: center}\n"
                              "shapes: [rect: {at: [5, 10], size: 20}]\n");
    run_ok("inkstep steps pen.yaml -m uno-steps -o pen.steps");
    assert_contains(run_ok("inkstep sim pen.steps --json"), "\"bounds_mm\": [-15, -10, 5, 10]");
    assert_contains(run_ok("inkstep plot pen.steps -p virtual"), "drew 80.0 mm");
    assert_contains(run_ok("inkstep frame round.yaml -p virtual"), "X -25.000 to 15.000");
    assert_contains(run_ok("inkstep gcode round.yaml"), "G3 X-");
    assert_refused("inkstep hpgl pen.yaml -m hp7475a", 1, "leaves the travel");
}

TEST(a_homed_machine_checks_where_the_zero_really_is)
{
    scratch_write("homing.yaml", "extends: cnc-3018\nhoming: true\n");
    const struct outcome outcome = run_with_emulator(
        "-m ./homing.yaml --speed 400",
        "on='-m ./homing.yaml -p port'; inkstep jog 20 30 -3 $on && inkstep zero $on &&"
        "inkstep jog 0 0 -2 $on && inkstep zero z $on && ! inkstep plot round.yaml $on &&"
        "inkstep jog 10 0 $on && inkstep zero x y $on && inkstep jog --to -9 -9 $on &&"
        "inkstep frame round.yaml $on");
    assert_contains(outcome.errors, "switches and limits end at X -20.900");
    assert_int_equal(outcome.status, 0);
}

TEST(the_travel_of_z_is_checked)
{
    run_ok("sed 's/depth: 0.3/depth: 40/' round.yaml | inkstep gcode -");
    assert_refused("sed 's/depth: 0.3/depth: 41/' round.yaml | inkstep gcode -", 1,
                   "takes 46 mm of Z, from 5 to -41, but cnc-3018 has 45 mm");
    scratch_write("larger.yaml", "extends: cnc-3018\ntravel: [400, 400]\n");
    run_ok("sed 's/depth: 0.3/depth: 41/' round.yaml | inkstep gcode - -m ./larger.yaml");
    scratch_write("tall.nc", "G21 G90\nG0 Z44\nG1 Z-2 F300\nX5\n");
    assert_refused("inkstep plot tall.nc -m cnc-3018 -p virtual", 1, "tall.nc:3");
    assert_contains(run_with_emulator(EMULATOR, "inkstep detect -p port").output,
                    "travel: [300, 180, 45]");
    assert_refused("inkstep jog 0 0 -46 -m cnc-3018 -p virtual", 1, "travel of 45 mm");
}

TEST(a_router_has_no_pen)
{
    run_ok("inkstep gcode two.yaml -o two.nc && inkstep sim two.yaml --preview two.svg >said &&"
           "inkstep sim two.nc -m cnc-3018 --preview file.svg >>said 2>&1 &&"
           "inkstep plot two.nc -m cnc-3018 -p virtual >>said 2>&1");
    assert_string_equal(run("grep -ihw 'pens*' said two.nc two.svg file.svg").output, "");
}

int main(int count, char **words)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probing_refuses_what_it_cannot_do_rightly),
        cmocka_unit_test(a_job_reads_the_map_that_was_probed_for_it),
        cmocka_unit_test(keys_probe_at_a_tool_change),
        cmocka_unit_test(a_script_probes_between_a_stop_and_a_resumption),
        cmocka_unit_test(linuxcnc_changes_tools_by_number_and_minds_their_lengths),
        cmocka_unit_test(zero_may_be_any_corner_or_the_centre),
        cmocka_unit_test(every_output_goes_below_zero),
        cmocka_unit_test(a_homed_machine_checks_where_the_zero_really_is),
        cmocka_unit_test(the_travel_of_z_is_checked),
        cmocka_unit_test(a_router_has_no_pen),
    };
    if (count > 1) {
        cmocka_set_test_filter(words[1]);
    }
    return cmocka_run_group_tests(tests, write_files, NULL);
}
