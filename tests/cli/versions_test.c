/* Files of format version 1, which every later release must read whole. If one of these fails, mend
 * the reader or add a migration: the files and the values here must not change. */
#include "device/plot/journal.h"
#include "support/scratch.h"
#include "support/test.h"

static int copy_fixtures(void **state)
{
    (void)state;
    run_ok("cp \"$INKSTEP_SOURCE\"/tests/fixtures/version-1/* .");
    return 0;
}

TEST(a_job_and_its_profile_give_the_same_plot)
{
    const char *report = run_ok("inkstep sim job.yaml --json");
    assert_near(json_number(report, "draw_mm"), 530.4, 1);
    assert_near(json_number(report, "pauses"), 1, 0);
    assert_near(json_number(report, "duration_s"), 32.5, 3);
    const char *profile = run_ok("inkstep machines machine.yaml");
    assert_contains(profile, "kinematics: corexy");
    assert_contains(profile, "travel: [120, 101.6]");
    assert_contains(profile, "up: 1650");
}

TEST(a_steps_file_gives_the_same_steps_at_the_same_times)
{
    const char *report = run_ok("inkstep sim job.steps --json");
    assert_contains(report, "\"checksum\": \"b4aa9c15d8fbf87f\"");
    assert_near(json_number(report, "duration_s"), 32.481, 0);
    assert_contains(report, "\"name\": \"curves\", \"pen\": 2");
}

TEST(a_journal_resumes_at_the_same_place)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    assert_true(journal_open(&journal, "job.steps", "/dev/plotter", false, &diagnostics));
    journal_close(&journal);
    run_ok("cp job.journal '%s'", journal.path);
    const char *summary =
        run_ok("inkstep plot job.steps -m machine.yaml --port virtual --resume 2>&1");
    assert_contains(summary, "drew ");
    assert_near(strtod(strstr(summary, "drew ") + strlen("drew "), NULL), 520, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_and_its_profile_give_the_same_plot),
        cmocka_unit_test(a_steps_file_gives_the_same_steps_at_the_same_times),
        cmocka_unit_test(a_journal_resumes_at_the_same_place),
    };
    return cmocka_run_group_tests(tests, copy_fixtures, NULL);
}
