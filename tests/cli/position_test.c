/* What the commands say and ask about the position, and status, detect and jogging by keys. */
#include "base/array.h"
#include "support/serial.h"
#include "support/test.h"

#define ON "on='-m grbl --port port'\n"

static int write_files(void **state)
{
    (void)state;
    scratch_write("job.yaml", "shapes: [line: [[10, 10], [50, 10], [50, 40]]]\n");
    return 0;
}

static struct outcome run_on_grbl(const char *commands)
{
    return run_with_emulator("--speed 100", scratch_format(ON "%s", commands));
}

static void assert_emulator_ends_with(const char *text)
{
    assert_contains(run_ok("tail -n 1 emulator.log"), text);
}

TEST(status_says_how_the_position_is_known)
{
    const struct outcome outcome = run_on_grbl("set -e; inkstep status $on; inkstep jog 20 10 $on\n"
                                               "inkstep zero x y $on; inkstep jog 1 2 $on\n"
                                               "inkstep status --json $on; inkstep off $on\n"
                                               "inkstep status --port port");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.output, "firmware  GRBL 1.1h");
    assert_contains(outcome.output, "position  X 0.000 Y 0.000, assumed: ");
    assert_contains(outcome.errors, "Assuming X 0.000 Y 0.000 Z 0.000: ");
    assert_contains(outcome.output, "\"position_mm\": {\"x\": 1, \"y\": 2, \"z\": 3}");
    assert_contains(outcome.output, "\"offset_mm\": {\"x\": 20, \"y\": 10, \"z\": 0}");
    assert_contains(outcome.output, "\"xy\": {\"position\": \"known\", \"how\": \"zeroed\"");
    assert_contains(outcome.output, "position  unknown: the machine may have been moved by hand");
}

TEST(a_script_may_end_each_plot_with_off)
{
    const struct outcome outcome = run_on_grbl(
        "for round in 1 2; do inkstep plot job.yaml $on && inkstep off $on || exit; done");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.errors, "has not been moved by hand while its motors were off");
    assert_emulator_ends_with("drew 140.0 mm; at steps 0,0,1200");
}

TEST(yes_does_not_claim_that_the_carriage_was_parked)
{
    const struct outcome outcome =
        run_on_grbl("inkstep jog 20 10 $on && inkstep off $on && inkstep plot job.yaml --yes $on");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors, "Move the carriage by hand to the origin");
    assert_contains(outcome.errors, "run \"inkstep zero x y\"");
    assert_emulator_ends_with("drew 0.0 mm; at steps 1600,800,1200");
}

TEST(a_zero_at_the_raised_height_is_pointed_out)
{
    const struct outcome outcome = run_on_grbl("inkstep pen up $on && inkstep zero $on");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.errors, "run \"inkstep jog 0 0 -3\" and \"inkstep zero z\"");
    assert_null(strstr(run_on_grbl("inkstep pen down $on && inkstep zero $on").errors, "raised"));
}

TEST(x_and_y_are_known_once_both_are_zeroed)
{
    const struct outcome outcome =
        run_on_grbl("set -e; inkstep jog 20 10 $on; inkstep off $on; inkstep zero x $on\n"
                    "! inkstep jog --to 1 1 $on; inkstep zero Y $on; inkstep jog --to 1 1 $on");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.errors, "until X and Y have both been zeroed");
    assert_emulator_ends_with("at steps 1680,880,1200");
    assert_int_equal(run("inkstep zero w --port virtual").status, 2);
    assert_contains(run("inkstep zero z -m grbl-servo --port virtual").errors, "no Z axis");
    assert_contains(run("inkstep zero -m hp7475a --port virtual").errors, "origin is fixed");
}

/* Without the file, the controller itself shows that it is where the plot stopped. */
TEST(a_plot_resumes_in_place_without_the_memory_of_the_position)
{
    scratch_write("parks.yaml", "extends: grbl\npark: [30, 20]\n");
    scratch_write("pens.yaml", "machine: parks.yaml\n"
                               "layers: [shapes: [line: [[10, 10], [50, 10]]],\n"
                               "         {pen: 2, shapes: [line: [[10, 20], [40, 20]]]}]\n");
    const struct outcome outcome =
        run_on_grbl("inkstep plot pens.yaml --port port; test $? = 1 || exit 9\n"
                    "rm \"$XDG_STATE_HOME\"/inkstep/*.position\n"
                    "inkstep plot pens.yaml --port port --resume --yes");
    assert_contains(outcome.errors, "X 30.000 Y 20.000 Z 3.000, which the controller has kept");
    assert_int_equal(outcome.status, 0);
    assert_emulator_ends_with("drew 70.0 mm; at steps 2400,1600,1200");
}

TEST(detect_finds_each_controller_and_moves_nothing)
{
    static const char *const cases[][3] = {
        {"-m cnc-3018", "GRBL 1.1h", "steps_per_mm: [800, 800, 800]"},
        {"-m grbl-laser --firmware grblhal", "grblHAL", "lift: laser"},
        {"-m grbl --firmware grbl-0.9 --reset-on-open", "GRBL 0.9j", "travel: [420, 297]"},
        {"-m fluidnc", "FluidNC", "homing: false"},
        {"-m marlin", "Marlin", "controller: marlin"},
        {"-m hp7475a", "7475A", "controller: hpgl"},
        {"-m axidraw-v3", "3.0.3", "controller: ebb"},
        {"-m uno-steps", "inkstep", "controller: inkstep"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct outcome outcome = run_with_emulator(
            scratch_format("%s --speed 5", cases[index][0]),
            "inkstep detect --port port -o found.yaml && inkstep machines ./found.yaml");
        assert_contains(outcome.errors, cases[index][1]);
        assert_int_equal(outcome.status, 0);
        assert_contains(outcome.output, cases[index][2]);
        assert_emulator_ends_with("drew 0.0 mm; at steps 0,0,0");
    }
}

/* Keys that come during a move are dropped, so each waits for the line that shows the last. */
TEST(arrow_keys_jog_and_zero)
{
    const struct outcome outcome =
        run_on_grbl(": >screen\n"
                    "press() { until grep -q \"$1\" screen; do test -e over && exit; sleep 0.02; "
                    "done; printf \"$2\"; }\n"
                    "{ press 'Z 0.000   step 1 mm' '+'; press 'step 10 mm' '\\033[C'\n"
                    "  press 'X 10.000 Y 0.000 Z 3.000   step' '\\033[A'; press 'Y 10.000 Z 3.000  "
                    " step' '\\033[6~'\n"
                    "  press 'Z 2.000   step' 0; press 'X 0.000 Y 0.000 Z 2.000   step' '\\n'; "
                    "press 'at X' ''\n"
                    "} | { TERM=xterm timeout 60 script -qfec \"inkstep jog $on\" screen "
                    ">/dev/null; status=$?; : >over; exit $status; }");
    assert_int_equal(outcome.status, 0);
    assert_contains(scratch_read("screen", NULL), "at X 0.000 Y 0.000 Z 2.000");
    assert_emulator_ends_with("drew 0.0 mm; at steps 800,800,800");
    assert_contains(run("inkstep jog --port virtual").errors, "at a terminal");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(status_says_how_the_position_is_known),
        cmocka_unit_test(a_script_may_end_each_plot_with_off),
        cmocka_unit_test(yes_does_not_claim_that_the_carriage_was_parked),
        cmocka_unit_test(a_zero_at_the_raised_height_is_pointed_out),
        cmocka_unit_test(x_and_y_are_known_once_both_are_zeroed),
        cmocka_unit_test(a_plot_resumes_in_place_without_the_memory_of_the_position),
        cmocka_unit_test(detect_finds_each_controller_and_moves_nothing),
        cmocka_unit_test(arrow_keys_jog_and_zero),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
