/* Which plot --resume takes up, and where --rewind and --from start it. A plot is left unfinished
 * at a question that nobody answers, so its place does not depend on time, and is then rehearsed.
 */
#include "base/array.h"
#include "device/plot/journal.h"
#include "support/serial.h"
#include "support/test.h"

#define STORES "\"$XDG_STATE_HOME\"/inkstep/*.plot"

static int write_files(void **state)
{
    (void)state;
    /* Two lines of 100 mm and one of 200 mm, so slow that other time hardly counts. */
    scratch_write("pens.yaml",
                  "optimize: none\nlayers:\n"
                  "- {name: black, pen: 1, speed: 2, shapes: [line: [[9, 9], [109, 9]], line: "
                  "[[109, 19], [9, 19]]]}\n"
                  "- {name: red, pen: 2, speed: 2, shapes: [line: [[9, 29], [209, 29]]]}\n");
    scratch_write("mill.yaml", "machine: cnc-3018\n"
                               "layers: [{cut: {operation: pocket, tool: 6, depth: 4}, shapes: "
                               "[rect: {at: [9, 9], size: 15}]}]\n");
    run_ok("cp \"$INKSTEP_SOURCE\"/tests/fixtures/version-2/file.* .");
    return 0;
}

/* Returns what the plot printed as it stopped. */
static const char *leave_unfinished(const char *machine, const char *plot)
{
    run_ok("rm -rf \"$XDG_STATE_HOME\"");
    const struct outcome outcome =
        run_with_emulator(scratch_format("-m %s --speed 200", machine),
                          scratch_format("%s -m %s --port port", plot, machine));
    assert_contains(outcome.errors, "to carry on, run");
    return outcome.errors;
}

/* As if it had been stopped a moment after the question. */
static void answer_question(const char *job)
{
    struct diagnostics diagnostics = {0};
    struct journal journal;
    assert_true(journal_open(&journal, job, "", true, &diagnostics));
    assert_true(journal.record.asks_for_tool);
    journal.record.asks_for_tool = false;
    assert_true(journal_save(&journal, &diagnostics));
    journal_close(&journal);
}

/* Returns the messages. */
static const char *assert_draws(const char *arguments, double expected_mm, double tolerance_mm)
{
    const struct outcome outcome = run("inkstep plot %s --port virtual", arguments);
    if (outcome.status != 0) {
        fail_msg("%s: %s", arguments, outcome.errors);
    }
    assert_contains(outcome.output, "drew ");
    assert_near(strtod(strstr(outcome.output, "drew ") + strlen("drew "), NULL), expected_mm,
                tolerance_mm);
    return outcome.errors;
}

static void assert_refused(const char *arguments, int status, const char *reason)
{
    const struct outcome outcome = run("inkstep plot %s --port virtual", arguments);
    assert_contains(outcome.errors, reason);
    assert_int_equal(outcome.status, status);
    assert_string_equal(outcome.output, "");
}

TEST(from_starts_by_planned_time_and_asks_for_that_pen)
{
    assert_contains(assert_draws("pens.yaml --from 40", 240, 2),
                    "Put pen 1 in for layer \"black\"");
    const char *messages = assert_draws("pens.yaml --from 75% -m axidraw-v3", 100, 4);
    assert_contains(messages, "Starting at 75%");
    assert_contains(messages, "Put pen 2 in for layer \"red\"");
    assert_null(strstr(messages, "pen 1"));
    run_ok("inkstep steps pens.yaml -m uno-steps -o pens.steps");
    assert_contains(assert_draws("pens.steps --from 90", 40, 4), "Put pen 2");
    assert_contains(assert_draws("file.gcode --from 50", 100, 0.2), ", on line ");
    assert_draws("file.hpgl -m hp7475a --from 50", 100, 20);
    assert_draws("pens.yaml --from 0", 400, 0.2);
}

TEST(wrong_starts_are_refused_before_anything_moves)
{
    assert_refused("pens.yaml --from 100", 2, "--from must be");
    assert_refused("pens.yaml --from 40mm", 2, "--from must be");
    assert_refused("pens.yaml --from -1", 2, "--from must be");
    assert_refused("pens.yaml --from 40 --resume", 2, "use --rewind");
    assert_refused("pens.yaml --rewind 5", 2, "needs --resume");
    assert_refused("pens.yaml --resume --rewind -5", 2, "negative");
    scratch_write("shifted.gcode", "G0 Z3\nG0 X9 Y9\nG92 X0\nG1 Z0 F500\nG1 X9\nG0 Z3\n");
    assert_refused("shifted.gcode --from 50", 1, "cannot be started part-way");
}

TEST(milling_starts_part_way_only_by_force)
{
    assert_refused("mill.yaml --from 50", 1, "uncut stock");
    scratch_write("deep.gcode", "G0 Z3\nG0 X9 Y9\nG1 Z-4 F100\nG1 X40\nG1 Y40\nG0 Z3\n");
    assert_refused("deep.gcode --from 50", 1, "uncut stock");
    const struct outcome outcome = run("inkstep plot mill.yaml --from 50 --force --port virtual");
    assert_int_equal(outcome.status, 0);
    assert_contains(outcome.errors, "before 50% is taken to have been cut");
    assert_contains(outcome.errors, "Fit the 6 mm cutter");
}

TEST(rewind_counts_drawn_length_across_strokes_and_pens)
{
    static const char *const machines[] = {"grbl", "axidraw-v3"};
    for (size_t index = 0; index < COUNT_OF(machines); index++) {
        const char *resume = scratch_format("pens.yaml -m %s --resume", machines[index]);
        const char *stop =
            leave_unfinished(machines[index], "inkstep plot pens.yaml --from 75 --log wire.log");
        assert_contains(stop,
                        scratch_format("inkstep plot pens.yaml --machine %s --port port --resume\n",
                                       machines[index]));
        const char *summary = run_ok("inkstep plot %s --port virtual 2>&1", resume);
        assert_contains(summary, "Put pen 2");
        const double rest_mm = strtod(strstr(summary, "drew ") + strlen("drew "), NULL);
        assert_near(rest_mm, 100, 4);
        answer_question("pens.yaml");
        assert_null(
            strstr(assert_draws(scratch_format("%s --rewind 1in", resume), rest_mm + 25.4, 0.3),
                   "Put pen"));
        assert_contains(assert_draws(scratch_format("%s --rewind 250", resume), rest_mm + 250, 0.3),
                        "Put pen 1 in for layer \"black\".\nPut pen 2");
        assert_contains(assert_draws(scratch_format("%s --rewind 900", resume), 400, 0.3),
                        "starts again");
    }
}

TEST(a_file_is_rewound_by_whole_lines_that_drew)
{
    leave_unfinished("grbl", "inkstep plot file.gcode --from 50");
    assert_draws("file.gcode -m grbl --resume", 100, 0.2);
    assert_draws("file.gcode -m grbl --resume --rewind 50", 160, 0.2);
    leave_unfinished("hp7475a", "inkstep plot file.hpgl --from 99");
    assert_draws("file.hpgl -m hp7475a --resume", 0, 0.2);
    assert_draws("file.hpgl -m hp7475a --resume --rewind 45", 50, 0.5);
}

TEST(only_the_users_own_changes_are_refused_and_only_if_they_matter)
{
    const char *resume = "own.yaml -m profile.yaml --resume";
    run_ok("echo 'extends: base.yaml' >profile.yaml && echo 'extends: grbl' >base.yaml && "
           "echo 'shapes: [line: [[9, 39], [59, 39]]]' >part.yaml && cp pens.yaml own.yaml && "
           "echo '- {pen: 2, shapes: [import: part.yaml]}' >>own.yaml");
    leave_unfinished("profile.yaml", "inkstep plot own.yaml");
    assert_null(strstr(assert_draws(resume, 250, 0.2), "stored"));

    run_ok("mv part.yaml moved.yaml");
    assert_contains(assert_draws(resume, 250, 0.2), "could not be planned now");
    run_ok("mv moved.yaml part.yaml && echo '# a remark' | tee -a own.yaml >>base.yaml");
    assert_draws(resume, 250, 0.2);
    assert_refused(scratch_format("%s --offset 1,1", resume), 1,
                   "the job or its options have changed");
    run_ok("sed -i '$d' own.yaml && echo 'park: [5, 5]' >>base.yaml");
    assert_refused(resume, 1, "the machine or its profile has changed");
}

TEST(a_damaged_store_is_planned_again_or_refused)
{
    const char *resume = "both.yaml -m grbl --resume";
    run_ok("cp pens.yaml inner.yaml && echo 'layers: [{pen: 1, shapes: [import: inner.yaml]}, "
           "{pen: 2, shapes: [line: [[9, 49], [39, 49]]]}]' >both.yaml");
    leave_unfinished("grbl", "inkstep plot both.yaml");
    run_ok("truncate -s -20 " STORES);
    assert_contains(assert_draws(resume, 30, 0.2), "cut off or damaged");
    run_ok("sed -i s/209/199/ inner.yaml");
    assert_refused(resume, 1, "have changed");
}

TEST(a_plot_that_cannot_be_stored_still_runs_and_resumes)
{
    assert_contains(leave_unfinished("axidraw-v3", "ulimit -f 4; inkstep plot pens.yaml"),
                    "the plot is not stored");
    run_ok("! ls " STORES);
    assert_draws("pens.yaml -m axidraw-v3 --resume", 200, 0.3);
}

TEST(a_store_outlasts_a_start_that_fails_and_goes_with_its_journal)
{
    leave_unfinished("grbl", "inkstep plot pens.yaml");
    const char *stored = run_ok("ls " STORES);
    run_ok("rm -f port");
    assert_int_equal(run("inkstep plot pens.yaml -m grbl --port port --offset 5,5").status, 3);
    assert_string_equal(run_ok("ls " STORES), stored);
    assert_int_equal(run_with_emulator("--speed 1000",
                                       "yes | inkstep plot pens.yaml -m grbl --port port --resume")
                         .status,
                     0);
    run_ok("! ls \"$XDG_STATE_HOME\"/inkstep | grep -E 'plot|journal'");
}

TEST(a_job_from_a_pipe_resumes_too)
{
    leave_unfinished("grbl", "setsid -w inkstep plot - <pens.yaml");
    assert_draws("- -m grbl --resume <pens.yaml", 200, 0.2);
    assert_refused("- -m grbl --resume <file.gcode", 1, "have changed");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(from_starts_by_planned_time_and_asks_for_that_pen),
        cmocka_unit_test(wrong_starts_are_refused_before_anything_moves),
        cmocka_unit_test(milling_starts_part_way_only_by_force),
        cmocka_unit_test(rewind_counts_drawn_length_across_strokes_and_pens),
        cmocka_unit_test(a_file_is_rewound_by_whole_lines_that_drew),
        cmocka_unit_test(only_the_users_own_changes_are_refused_and_only_if_they_matter),
        cmocka_unit_test(a_damaged_store_is_planned_again_or_refused),
        cmocka_unit_test(a_plot_that_cannot_be_stored_still_runs_and_resumes),
        cmocka_unit_test(a_store_outlasts_a_start_that_fails_and_goes_with_its_journal),
        cmocka_unit_test(a_job_from_a_pipe_resumes_too),
    };
    return cmocka_run_group_tests(tests, write_files, NULL);
}
