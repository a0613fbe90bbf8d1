/* The virtual devices are only worth testing against if they are as strict as the real ones. */
#include "support/scratch.h"
#include "support/spy.h"
#include "support/test.h"

static const char job[] = "shapes: [{point: [1, 1]}]";

static const char *repeated(const char *text, size_t count)
{
    return count == 0 ? "" : scratch_format("%s%s", text, repeated(text, count - 1));
}

TEST(grbl_withholds_ok_while_its_planner_is_full_and_loses_what_overflows)
{
    struct spy *spy = spy_on_job("extends: grbl", NULL, job);
    assert_string_equal(spy_converse(spy, "G91 F60\n", 1), "ok\r\n");
    assert_string_equal(spy_converse(spy, repeated("G1 X9.0\n", 32), 1), repeated("ok\r\n", 15));
    assert_int_equal(spy->device->lost_byte_count, 0);
    (void)spy_converse(spy, "G4\n", 1);
    assert_int_equal(spy->device->lost_byte_count, 3);
    spy_free(spy);
}

TEST(grbl_runs_on_after_an_error_and_grblhal_does_not)
{
    static const char lines[] = "G1 X1\nG0 X2\r\nM6\n";
    struct spy *spy = spy_on_job("extends: grbl", NULL, job);
    assert_string_equal(spy_converse(spy, lines, 1), "error:22\r\nok\r\nok\r\nerror:20\r\n");
    assert_near(spy->device->position_mm.xy.x, 2, 0);
    spy_free(spy);
    spy = spy_on_job("extends: grbl", "grblhal", job);
    assert_string_equal(spy_converse(spy, lines, 1), repeated("error:22\r\n", 3));
    assert_string_equal(spy_converse(spy, "\nG0 X1\n", 1), "ok\r\nok\r\n");
    spy_free(spy);
}

TEST(grbl_keeps_its_position_only_if_reset_at_rest)
{
    struct spy *spy = spy_on_job("extends: grbl", NULL, job);
    (void)spy_converse(spy, "G1 X100 F3000\n", 1);
    assert_contains(spy_converse(spy, "(hello!)?", 1), "<Hold:1|");
    assert_contains(spy_converse(spy, "?", 1), "<Hold:0|");
    assert_null(strstr(spy_converse(spy, "\x18", 1), "ALARM"));
    (void)spy_converse(spy, "G1 X100 F3000\n", 0.5);
    assert_contains(spy_converse(spy, "\x18", 1), "ALARM:3");
    assert_string_equal(spy_converse(spy, "G0 X0\n", 1), "error:9\r\n");
    spy_free(spy);
}

TEST(grbl_is_deaf_while_it_stores_an_offset)
{
    struct spy *spy = spy_on_job("extends: grbl", NULL, job);
    assert_string_equal(spy_converse(spy, "G10 L2 P1 X1\nG0 X5\n", 1), "ok\r\n");
    assert_int_equal(spy->device->lost_byte_count, 6);
    spy_free(spy);
}

TEST(marlin_checks_frames_and_says_ok_to_what_it_does_not_know)
{
    struct spy *spy = spy_on_job("extends: marlin", NULL, job);
    assert_string_equal(spy_converse(spy, "N0 M110 N0*125\n; comment\n\n", 1), "ok\n");
    assert_string_equal(spy_converse(spy, "N1 G1 X10 Y20 F3000*79\n", 1),
                        "Error:checksum mismatch, Last Line: 0\nResend: 1\nok\n");
    assert_string_equal(spy_converse(spy, "N1 G1 X10 Y20 F3000*78\n", 1), "ok\n");
    assert_contains(spy_converse(spy, "N3 M400*1\n", 1), "Last Line Number+1, Last Line: 1\n");
    assert_string_equal(spy_converse(spy, "X1 Y1\n", 1), "echo:Unknown command: \"X1 Y1\"\nok\n");
    assert_string_equal(spy_converse(spy, "G4 P2500\n", 3), "echo:busy: processing\nok\n");
    spy_free(spy);
}

TEST(hpgl_answers_queries_in_turn_and_overflows_without_a_handshake)
{
    struct spy *spy = spy_on_job("extends: hp7475a", NULL, job);
    assert_string_equal(spy_converse(spy, "SP1;PD400,0;OA;\033.B", 3), "1013\r400,0,1\r");
    assert_string_equal(spy_converse(spy, "ZZ;OE;OE;", 1), "1\r0\r");
    (void)spy_converse(spy, scratch_format("VS1;PD9000,0;%s", repeated("PD9000,10;", 110)), 2);
    assert_int_equal(spy->device->lost_byte_count, 1100 - 1024);
    assert_string_equal(spy_converse(spy, "\033.E\033.K\033.B", 1), "16\r1024\r");
    spy_free(spy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grbl_withholds_ok_while_its_planner_is_full_and_loses_what_overflows),
        cmocka_unit_test(grbl_runs_on_after_an_error_and_grblhal_does_not),
        cmocka_unit_test(grbl_keeps_its_position_only_if_reset_at_rest),
        cmocka_unit_test(grbl_is_deaf_while_it_stores_an_offset),
        cmocka_unit_test(marlin_checks_frames_and_says_ok_to_what_it_does_not_know),
        cmocka_unit_test(hpgl_answers_queries_in_turn_and_overflows_without_a_handshake),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
