/* inkstep gcode, hpgl and steps. */
#include "support/scratch.h"
#include "support/test.h"

static void write_job(void)
{
    scratch_write("job.yaml", "machine: grbl-servo\n"
                              "shapes: [{line: [[0.0125, 0], [0.0375, 0.025]]}]\n");
}

TEST(each_format_is_the_same_in_a_file_and_on_standard_output)
{
    write_job();
    run_ok("for format in gcode hpgl steps 'steps --text'; do "
           "inkstep $format job.yaml -o file && inkstep $format - < job.yaml > piped && "
           "test -s file && cmp file piped || exit 1; done");
}

TEST(the_table_has_a_row_for_the_start_each_tick_and_each_pen_change)
{
    write_job();
    assert_string_equal(run_ok("inkstep steps --text job.yaml --optimize none | cut -d, -f2-"),
                        "m1,m2,m3,pen\n0,0,0,0\n1,0,0,0\n1,0,0,1\n2,1,0,1\n3,2,0,1\n3,2,0,0\n"
                        "2,1,0,0\n1,1,0,0\n0,0,0,0\n");
    assert_contains(run_ok("inkstep steps --text job.yaml"), "time_us,m1,m2,m3,pen\n0,0,0,0,0\n");
}

TEST(a_failure_halfway_leaves_the_old_file)
{
    scratch_write("pens.yaml", "layers:\n- shapes: [{point: [1, 1]}]\n"
                               "- {pen: 7, shapes: [{point: [2, 2]}]}\n");
    scratch_write("old.hpgl", "old");
    const struct outcome outcome = run("inkstep hpgl pens.yaml -m hp7475a -o old.hpgl");
    assert_int_equal(outcome.status, 1);
    assert_string_equal(scratch_read("old.hpgl", NULL), "old");
}

TEST(the_output_never_replaces_the_job)
{
    write_job();
    assert_int_equal(run("inkstep gcode job.yaml -o ./job.yaml").status, 2);
    assert_contains(scratch_read("job.yaml", NULL), "shapes");
}

TEST(gcode_for_a_machine_that_takes_none_comes_with_a_warning)
{
    write_job();
    const struct outcome outcome = run("inkstep gcode job.yaml -m hp7475a");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.errors, "hp7475a takes no G-code");
    assert_null(strstr(outcome.output, "PS4"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_format_is_the_same_in_a_file_and_on_standard_output),
        cmocka_unit_test(the_table_has_a_row_for_the_start_each_tick_and_each_pen_change),
        cmocka_unit_test(a_failure_halfway_leaves_the_old_file),
        cmocka_unit_test(the_output_never_replaces_the_job),
        cmocka_unit_test(gcode_for_a_machine_that_takes_none_comes_with_a_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
