/* What other programs write in G-code is read rightly by `sim` and `plot`, or refused by both. */
#include "base/array.h"
#include "device/plot/file_source.h"
#include "device/plot/store/store.h"
#include "input/machine/machine_file.h"
#include "support/scratch.h"
#include "support/test.h"

#define START "G21\nG0 Z4\nG0 X5 Y5\nG1 Z0 F600\n"
#define END "G0 Z4\nM2\n"

static void assert_draws(const char *machine, const char *program, double draw_mm)
{
    scratch_write("f.nc", program);
    assert_near(json_number(run_ok("inkstep sim f.nc -m %s --json", machine), "draw_mm"), draw_mm,
                0.02);
}

static void assert_says(struct outcome outcome, int status, const char *text)
{
    assert_contains(scratch_format("%s%s", outcome.output, outcome.errors), text);
    assert_int_equal(outcome.status, status);
}

static struct outcome plot(const char *machine)
{
    return run("inkstep plot f.nc -m %s --port virtual", machine);
}

/* Nothing can be sent to LinuxCNC. */
static void assert_refused(const char *machine, const char *program, const char *cause)
{
    scratch_write("f.nc", program);
    assert_says(run("inkstep sim f.nc -m %s", machine), 1, cause);
    if (strcmp(machine, "linuxcnc") != 0) {
        assert_says(plot(machine), 1, cause);
    }
}

TEST(an_exponent_is_never_dropped)
{
    static const char *const moves[] = {"G1 X17 Y2.5e-13", "G1 X17 Y2.5E-13", "G1X17Y2.5e-13",
                                        "g1 x17 y2.5e-13", "G1X1.7e1Y0"};
    for (size_t index = 0; index < COUNT_OF(moves); index++) {
        const char *program = scratch_format(START "%s\nG0 Z4\n", moves[index]);
        assert_draws("axidraw-v3", program, 13);
        assert_refused("marlin", program, "exponent");
        assert_refused("grbl", program, "error:20");
    }
    assert_refused("linuxcnc", START "M8 G1 X17 Y2.5e-13\n" END, "exponent");
    assert_refused("axidraw-v3", START "G1X17Y2.5E-13\n" END, "an exponent or a word");
}

TEST(marlins_e_axis_is_no_exponent)
{
    const char *program = START "G1X15Y5E2\nG1X25E-0.5\nG1 X35 E-1\nG92E0\nG0 Z4\n";
    assert_draws("marlin", program, 30);
    assert_draws("axidraw-v3", program, 30);
}

TEST(nested_comments_are_cleaned_away)
{
    static const char *const machines[] = {"grbl", "marlin", "axidraw-v3"};
    const char *program =
        "(by Plot(ter) v3)\n" START "G1 (a (b) X9) X15\nG1 (sad :( ) X25\nG0 Z4\n";
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        assert_draws(machines[index], program, 20);
        assert_says(plot(machines[index]), 0, "drew 20.0 mm");
    }
    assert_refused("linuxcnc", program, "nested");
}

TEST(a_file_may_change_a_setting_of_grbl)
{
    assert_draws("grbl", "$1=255\n" START "X45\nG0 Z4\n$1=25\n", 40);
    assert_says(plot("grbl"), 0, "0 rejected, 0 bytes lost; drew 40.0 mm");
}

TEST(computed_moves_are_drawn_and_checked)
{
    const char *program = START "#<side>=10\no1 repeat [3]\nG91 G1 X[2*#<side>]\no1 endrepeat\n"
                                "G90 G0 Z4\nG81 X5 Y20 R2 Z0\nX15\nG80\n" END;
    assert_draws("linuxcnc", program, 60);
    assert_draws("axidraw-v3", program, 60);
    assert_int_equal(json_number(run_ok("inkstep sim f.nc -m axidraw-v3 --json"), "strokes"), 3);
    assert_says(plot("axidraw-v3"), 0, "drew 60.0 mm");
    assert_refused("linuxcnc", START "#4=2\nG1 X[325*#4] F6000\n" END, "X reaches 650.00 mm");
}

TEST(a_controller_that_lacks_them_is_told)
{
    static const char *const lines[] = {"#1=2",      "G1 X[2*3]", "G1 X#1",     "G1 @5 ^30",
                                        "G1 X6 @10", "o<a> call", "G1 XSIN[30]"};
    for (size_t index = 0; index < COUNT_OF(lines); index++) {
        const char *program = scratch_format(START "G1 X9\n%s\n", lines[index]);
        assert_refused("grbl", program, "GRBL has no parameters, expressions");
        assert_refused("marlin", program, "Marlin has no parameters, expressions");
    }
    assert_refused("grbl", START "o1 if [1]\n", "GRBL has no O word");
    assert_refused("grbl", START "G81 X9 R1 Z0\n", "GRBL has no G81");
    assert_refused("marlin", START "G81 X9 R1 Z0\n", "Marlin has no G81");
}

TEST(what_cannot_be_followed_is_refused_with_its_cause)
{
    static const char *const cases[][2] = {
        {"o1 while [1]\no1 endwhile", "limit of 1000000 repeated lines"},
        {"o1 while [#1 LT 5]\n#1=[#1+]\no1 endwhile", "f.nc:7: an expression lacks a number"},
        {"G83 R1 Z0 Q0.000000001", "limit of 1000000 repeated lines"},
        {"o1 sub\no1 call\no1 endsub\no1 call", "at most 9 deep"},
        {"o1 if [0]", "no ENDIF with this label"},
        {"o1 endwhile", "ENDWHILE is not within"},
        {"G1 X#<unset>", "read but not set"},
        {"G1 X[1/0]", "divides by zero"},
        {"o<elsewhere> call", "not in this file"},
        {"M98 P100", "a subprogram"},
        {"G41 D1", "cutter compensation"},
        {"G10 L2 P1 R30", "rotation"},
        {"M8 G1 A90", "the A axis"},
        {"G1 X#5061", "#5061"},
        {"G18 G81 X1 Y0 Z1 R1", "drilling along X or Y"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("f.nc", scratch_format(START "G1 X9\n%s\n" END, cases[index][0]));
        assert_says(plot("axidraw-v3"), 1, cases[index][1]);
    }
    assert_refused("linuxcnc", START "G1 X9\nG41 D1\n" END, "cutter compensation");
    assert_draws("linuxcnc", START "G10 L2 P1 R0\nG64 P0.1 M8 G1 X9 A0\n" END, 4);
}

TEST(a_pause_shows_its_message)
{
    static const char *const cases[][3] = {
        {"grbl", "M0 (take the (dark) blue)", "pause: \"take the (dark) blue\"."},
        {"grbl", "m00 ; 100%s gr\xC3\xBCn\x1B[2J", "\"100%s gr\xC3\xBCn [2J\""},
        {"grbl", "(MSG, blue)\nM5\nM0 (stop)", "\"blue; stop\""},
        {"grbl", "M0\n(msg,blue)", "\"blue\""},
        {"grbl", "(MSG, old)\nG1 X10\n(aside)\nM0", "The file asks for a pause."},
        {"marlin", "M0 Click to go on ; aside", "\"Click to go on\""},
        {"marlin", "M117 Blue now\nM1", "\"Blue now\""},
        {"axidraw-v3", "M0 Load blue", "\"Load blue\""},
        {"axidraw-v3", "M0 (red)\nM0\nG1 X10\nM0 (blue)", "\"blue\""},
        {"hp7475a", "M0 (blue)", "\"blue\""},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        scratch_write("f.nc", scratch_format(START "G1 X9\n%s\nG1 X20\nG0 Z4\n", cases[index][1]));
        assert_says(plot(cases[index][0]), 0, cases[index][2]);
    }
}

TEST(a_plot_that_starts_part_way_shows_the_later_message)
{
    scratch_write("f.nc", START "M0 (red)\nG1 X50\nX100\nX150\nM0 (blue)\nX155\n" END);
    const struct outcome outcome = run("inkstep plot f.nc -m axidraw-v3 --port virtual --from 50");
    assert_says(outcome, 0, "\"blue\"");
    assert_null(strstr(outcome.errors, "\"red\""));
}

TEST(a_stored_plot_keeps_its_messages)
{
    static const char *const machines[] = {"grbl", "axidraw-v3"};
    static const char program[] = START "M0 (red)\nG1 X9\nM0\nM0 (blue)\n" END;
    (void)scratch_enter();
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        struct diagnostics diagnostics = {0};
        struct machine machine = {0};
        struct program_file file = {.kind = FILE_GCODE, .machine = &machine};
        struct store store;
        assert_true(machine_load(machines[index], &machine, &diagnostics));
        assert_true(source_copy(&file.text, "f", program, strlen(program), &diagnostics));
        assert_true(program_file_prepare(&file, &diagnostics));
        const struct plot_source source = plot_source_of_file(&file, index == 1);
        assert_true(
            store_write("f.plot", &source, &(struct plot_given){.profile = ""}, &diagnostics));
        assert_true(store_open(&store, "f.plot", "f", &diagnostics));
        assert_string_equal(store.source.pause_messages, "red\n\nblue\n");
        store_close(&store);
        program_file_free(&file);
        machine_free(&machine);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_exponent_is_never_dropped),
        cmocka_unit_test(marlins_e_axis_is_no_exponent),
        cmocka_unit_test(nested_comments_are_cleaned_away),
        cmocka_unit_test(a_file_may_change_a_setting_of_grbl),
        cmocka_unit_test(computed_moves_are_drawn_and_checked),
        cmocka_unit_test(a_controller_that_lacks_them_is_told),
        cmocka_unit_test(what_cannot_be_followed_is_refused_with_its_cause),
        cmocka_unit_test(a_pause_shows_its_message),
        cmocka_unit_test(a_plot_that_starts_part_way_shows_the_later_message),
        cmocka_unit_test(a_stored_plot_keeps_its_messages),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
