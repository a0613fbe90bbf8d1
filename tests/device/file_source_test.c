/* Plotting and resuming files from other programs. */
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

/* Returns what the resumed run has sent. */
static const char *interrupt_and_resume(struct spy *spy, double after_s)
{
    spy->bench.deed = DEED_CTRL_C;
    spy->bench.after_s = after_s;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
    assert_false(spy->device->pen_is_down);
    assert_true(spy->device->spindle_level == 0 || spy->plan.machine.pen.lift == LIFT_SERVO);
    (void)spy_take_sent(spy);
    bench_run_ok(&spy->bench, true);
    return spy_take_sent(spy);
}

static void assert_ends_at(const struct spy *spy, double x, double y)
{
    assert_near(point_distance(spy->device->position_mm.xy, (struct point){x, y}), 0, 0.02);
    assert_int_equal(spy->device->rejected_count + spy->device->lost_byte_count, 0);
}

TEST(grbl_gets_no_comments_percent_lines_or_tool_changes)
{
    struct spy *spy = spy_on_file("extends: grbl", "a.nc",
                                  "\xEF\xBB\xBF%\r\n(Größe — fertig!)\r\nn10 g0 z3 ; ~up?\r\n\r\n"
                                  "T2 M06\r\nG0\tX5 Y5\r\nM0 (wait)\r\nM30\r\n%");
    assert_int_equal(findings_failure_count(&spy->file.findings), 0);
    bench_run_ok(&spy->bench, false);
    assert_contains(spy_take_sent(spy),
                    "\nG0 Z3\nT2\nG4 P0.01\nG0 X5 Y5\nG4 P0.01\nM30\nG4 P0.01\n");
    assert_int_equal(spy->bench.pen_change_count, 2);
    spy_free(spy);
}

TEST(marlin_gets_its_own_line_numbers)
{
    struct spy *spy = spy_on_file("extends: marlin", "a.gcode",
                                  "M110 N99\nN100 G1 Z2*12\nM0 Insert pen\nM117 M0 next\nG1 X5 Y5");
    bench_run_ok(&spy->bench, false);
    const char *sent = spy_take_sent(spy);
    assert_true(strstr(sent, "N99") == NULL && strstr(sent, "N100") == NULL);
    assert_int_equal(spy->bench.pen_change_count, 1);
    assert_ends_at(spy, 5, 5);
    spy_free(spy);
}

TEST(resuming_restores_spindle_depth_units_feed_and_an_arcs_mode)
{
    struct spy *spy = spy_on_file("extends: cnc-3018", "a.nc",
                                  "G20 G0 Z0.5\nX1 Y1\nM4 S800\nM8\nG1 Z-0.1 F10\nG91 F20\n"
                                  "G2 X1 I0.5\nX1 I0.5\nX1 I0.5\nG90 G0 Z0.5\nM5\n");
    assert_contains(interrupt_and_resume(spy, 18),
                    "M8\nM4 S800\nG4 P3\nG1 Z-2.54 F254\nG20\nF20\nG91\nG2 X1 I0.5\n");
    assert_ends_at(spy, 4 * 25.4, 25.4);
    spy_free(spy);
}

TEST(resuming_goes_back_to_before_a_move_to_an_unknown_place)
{
    struct spy *spy = spy_on_file("extends: grbl", "a.nc",
                                  "G0 Z3\nX50 Y50\nG53 G0 Z9\nG4 P1\nG4 P1\nG4 P1\nG0 X9 Y9 Z3\n");
    assert_contains(interrupt_and_resume(spy, 3), "G53 G0 Z9\nG4 P1\n");
    spy_free(spy);
}

TEST(a_file_that_shifts_its_origin_is_plotted_but_not_resumed)
{
    struct spy *spy = spy_on_file("extends: grbl", "a.nc", "G0 Z3\nX9\nG92 X0\nG1 X90 F600\n");
    spy->bench.deed = DEED_CTRL_C;
    spy->bench.after_s = 3;
    assert_int_equal(bench_run(&spy->bench, false), FAILURE_INTERRUPTED);
    assert_int_equal(bench_run(&spy->bench, true), FAILURE_INPUT);
    assert_contains(spy->bench.heard.diagnostics.message, "moves its own origin");
    spy_free(spy);
}

TEST(hpgl_lists_are_cut_up_and_queries_and_device_controls_left_out)
{
    struct spy *spy = spy_on_file("extends: hp7475a\nhpgl: {line_breaks: false}", "a.plt",
                                  "\033.Y\033.I81;;17:in sp1OI;PU 40 40 pd80,40,\r\n80+80;PR-40,0\n"
                                  "LBa;PD\003PU");
    bench_run_ok(&spy->bench, false);
    const char *sent = spy_take_sent(spy);
    assert_contains(sent, "IN ;OE;OS;OA;SP1;PU40,40;PD80,40;PD80,+80;PR-40,0;LBa;PD\003PU;");
    assert_true(strstr(sent, "OI") == NULL && strstr(sent, ".I") == NULL);
    spy_free(spy);
}

/* The label waits behind a slow line, and is three times the size of the buffer. */
TEST(each_handshake_keeps_a_long_instruction_from_overflowing)
{
    static const char *const flows[] = {"poll", "xon-xoff", "hardware", "none"};
    for (size_t index = 0; index < COUNT_OF(flows); index++) {
        struct spy *spy =
            spy_on_file(scratch_format("extends: hp7475a\nserial: {flow: %s}", flows[index]),
                        "a.plt", scratch_format("SP1;VS1;PD4000,0;LB%3000s\003PU0,0;", ""));
        const enum failure failure = bench_run(&spy->bench, false);
        const bool has_handshake = strcmp(flows[index], "none") != 0;
        if (has_handshake && failure != FAILURE_NONE) {
            fail_msg("%s: %s", flows[index], spy->bench.heard.diagnostics.message);
        }
        assert_int_equal(spy->device->lost_byte_count == 0, has_handshake);
        spy_free(spy);
    }
}

TEST(scaled_hpgl_resumes_at_the_start_of_a_stroke_with_its_settings)
{
    struct spy *spy = spy_on_file("extends: hp7475a\nhpgl: {line_breaks: false}", "a.plt",
                                  "IN;IP0,0,4000,4000;SC0,10,0,10;SP2;VS5;PU1,1;PD9,1;"
                                  "PU;PA1,5;PD9,5,9,9,1,9;PU;");
    assert_contains(interrupt_and_resume(spy, 7), "IP0,0,4000,4000;SC0,10,0,10;VS5;");
    assert_near(spy->device->ink_mm, (8 + 20 + 20) * 400 / 40.193, 1);
    spy_free(spy);
}

TEST(a_file_in_another_language_is_redrawn_with_the_machines_pen)
{
    struct spy *spy = spy_on_file("extends: grbl-servo", "a.hpgl",
                                  "IN;SP1;PU400,400;PD2400,400;PU;SP2;PD2400,2400;");
    (void)interrupt_and_resume(spy, 1);
    assert_near(spy->device->ink_mm, 100, 0.05);
    assert_int_equal(spy->bench.pen_change_count, 1);
    assert_false(spy->device->pen_is_down);
    assert_ends_at(spy, 0, 0);
    spy_free(spy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grbl_gets_no_comments_percent_lines_or_tool_changes),
        cmocka_unit_test(marlin_gets_its_own_line_numbers),
        cmocka_unit_test(resuming_restores_spindle_depth_units_feed_and_an_arcs_mode),
        cmocka_unit_test(resuming_goes_back_to_before_a_move_to_an_unknown_place),
        cmocka_unit_test(a_file_that_shifts_its_origin_is_plotted_but_not_resumed),
        cmocka_unit_test(hpgl_lists_are_cut_up_and_queries_and_device_controls_left_out),
        cmocka_unit_test(each_handshake_keeps_a_long_instruction_from_overflowing),
        cmocka_unit_test(scaled_hpgl_resumes_at_the_start_of_a_stroke_with_its_settings),
        cmocka_unit_test(a_file_in_another_language_is_redrawn_with_the_machines_pen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
