/* Files of each format version, which every later release must read whole. If one of these fails,
 * mend the reader or add a migration: the files and the values here must not change. */
#include "device/plot/journal.h"
#include "support/scratch.h"
#include "support/test.h"

static int copy_fixtures(void **state)
{
    (void)state;
    run_ok("cp \"$INKSTEP_SOURCE\"/tests/fixtures/version-1/* . && "
           "cp -r \"$INKSTEP_SOURCE\"/tests/fixtures/version-2 "
           "\"$INKSTEP_SOURCE\"/tests/fixtures/version-*-nextdraw "
           "\"$INKSTEP_SOURCE\"/tests/fixtures/version-1-journal . && chmod -R u+w .");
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

/* Rehearses a job's journal, with the stored plot if it has one, and returns all that is printed.
 */
static const char *resume(const char *job, const char *machine, const char *journal_name)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    char store[PATH_MAX];
    assert_true(journal_open(&journal, job, "/dev/plotter", false, &diagnostics));
    journal_close(&journal);
    run_ok("cp %s.journal '%s'", journal_name, journal.path);
    assert_true(journal_open(&journal, job, "/dev/plotter", false, &diagnostics));
    journal_store_path(&journal, journal.record.job_checksum, journal.record.machine_checksum,
                       store);
    journal_close(&journal);
    run_ok("! test -e %s.plot || cp %s.plot '%s'", journal_name, journal_name, store);
    const char *summary =
        run_ok("inkstep plot %s -m %s --port virtual --resume 2>&1", job, machine);
    assert_null(strstr(summary, "planned again"));
    return summary;
}

static double drawn_mm(const char *summary)
{
    assert_contains(summary, "drew ");
    return strtod(strstr(summary, "drew ") + strlen("drew "), NULL);
}

TEST(a_journal_resumes_at_the_same_place)
{
    assert_near(drawn_mm(resume("job.steps", "machine.yaml", "job")), 520, 2);
}

TEST(a_journal_without_a_stored_plot_resumes_on_a_profile_that_has_changed_since)
{
    const char *summary = resume("version-1-journal/first.yaml", "hp7475a --page a4 --landscape",
                                 "version-1-journal/first");
    assert_contains(summary, "with the profile as it was then");
    assert_near(drawn_mm(summary), 250.0, 0.5);
}

TEST(a_cut_that_was_begun_without_ramps_behind_its_tabs_resumes)
{
    const char *summary =
        resume("version-1-journal/tabs.yaml", "cnc-3018", "version-1-journal/tabs");
    assert_contains(summary, "plunges behind tabs");
    assert_near(drawn_mm(summary), 338.8, 0.5);
}

TEST(a_stored_plot_resumes_although_its_job_now_gives_other_moves)
{
    assert_near(json_number(run_ok("inkstep sim version-2/job.yaml --json"), "draw_mm"), 210, 0.1);
    const char *summary = resume("version-2/job.yaml", "grbl", "version-2/moves");
    assert_contains(summary, "carrying on with the stored plot");
    assert_contains(summary, "Put pen 2 in for layer \"part\"");
    assert_near(drawn_mm(summary), 225.5, 0.3);
    summary = resume("version-2/job.yaml", "axidraw-v3", "version-2/steps");
    assert_contains(summary, "Put pen 2 in for layer \"part\"");
    assert_near(drawn_mm(summary), 285.8, 0.3);
}

TEST(stored_lines_resume_at_the_same_line)
{
    assert_near(drawn_mm(resume("version-2/file.gcode", "grbl", "version-2/gcode")), 140, 0.3);
    assert_near(drawn_mm(resume("version-2/file.hpgl", "hp7475a", "version-2/hpgl")), 69.7, 0.5);
}

/* Its profiles have since gained other limits, and homing. */
TEST(what_was_begun_on_a_nextdraw_still_plots)
{
    const char *job = "version-1-nextdraw/job.yaml";
    assert_near(drawn_mm(resume(job, "nextdraw-8511", "version-1-nextdraw/built-in")), 62.8, 1);
    assert_near(drawn_mm(resume(job, "version-1-nextdraw/mine.yaml", "version-1-nextdraw/mine")),
                123.9, 1);
    assert_near(drawn_mm(resume(job, "nextdraw-8511", "version-2-nextdraw/stored")), 62.8, 1);
    assert_near(
        drawn_mm(run_ok(
            "inkstep plot version-1-nextdraw/job.steps -m nextdraw-8511 --port virtual 2>&1")),
        202.8, 0.3);
    assert_contains(run_ok("inkstep sim %s -m nextdraw-8511", job), "checksum f6b2dc0aea1662a9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_job_and_its_profile_give_the_same_plot),
        cmocka_unit_test(a_steps_file_gives_the_same_steps_at_the_same_times),
        cmocka_unit_test(a_journal_resumes_at_the_same_place),
        cmocka_unit_test(
            a_journal_without_a_stored_plot_resumes_on_a_profile_that_has_changed_since),
        cmocka_unit_test(a_cut_that_was_begun_without_ramps_behind_its_tabs_resumes),
        cmocka_unit_test(a_stored_plot_resumes_although_its_job_now_gives_other_moves),
        cmocka_unit_test(what_was_begun_on_a_nextdraw_still_plots),
        cmocka_unit_test(stored_lines_resume_at_the_same_line),
    };
    return cmocka_run_group_tests(tests, copy_fixtures, NULL);
}
