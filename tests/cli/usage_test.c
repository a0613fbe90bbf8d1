/* What every command has in common: help, options, exit statuses and output files. */
#include "base/array.h"
#include "support/scratch.h"
#include "support/test.h"

static const char line_job[] = "shapes: [{line: [[10, 10], [50, 20]]}]\n";

static void assert_one_message(struct outcome outcome, int status, const char *message)
{
    assert_contains(outcome.errors, message);
    assert_int_equal(outcome.status, status);
    assert_string_equal(outcome.output, "");
    assert_string_equal(strchr(outcome.errors, '\n'), "\n");
}

TEST(every_command_has_help_with_an_example)
{
    const char *names = run_ok("inkstep --help | sed -n 's/^  \\([a-z][a-z]*\\).*/\\1/p'");
    assert_contains(names, "gcode\n");
    for (const char *name = names; *name != '\0'; name = strchr(name, '\n') + 1) {
        const int length = (int)strcspn(name, "\n");
        const char *help = run_ok("inkstep %.*s --help", length, name);
        assert_contains(help, scratch_format("Example:\n  inkstep %.*s", length, name));
        assert_string_equal(help, run_ok("inkstep help %.*s", length, name));
    }
    assert_contains(run_ok("inkstep --version"), "inkstep ");
}

TEST(wrong_usage_exits_2_and_says_what_to_type)
{
    const char *const cases[][2] = {
        {"gcod job.yaml", "did you mean \"gcode\"?"},
        {"gcode", "gcode needs JOB"},
        {"gcode job.yaml other.yaml", "unexpected argument \"other.yaml\""},
        {"gcode job.yaml --landscpe", "did you mean --landscape?"},
        {"gcode job.yaml -fit", "did you mean --fit?"},
        {"gcode job.yaml --fit=yes", "--fit takes no value"},
        {"gcode job.yaml --page --fit", "--page needs a value"},
        {"gcode job.yaml --page a9", "unknown page size"},
        {"gcode job.yaml --margin 1,5", "decimal comma"},
        {"gcode job.yaml --margin -1", "--margin must be from 0"},
        {"gcode job.yaml --tolerance 0", "--tolerance must be from"},
        {"gcode job.yaml --offset 3", "--offset needs two lengths"},
        {"gcode job.yaml --optimize more", "none, fast, default or best"},
        {"gcode job.yaml --landscape --portrait", "choose one"},
    };
    scratch_write("job.yaml", line_job);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_one_message(run("inkstep %s", cases[index][0]), 2, cases[index][1]);
    }
    assert_int_equal(run("inkstep").status, 2);
}

TEST(bad_input_exits_1_and_keeps_the_old_output)
{
    scratch_write("bad.yaml", "shapes:\n  - circle: {center: [9, 9], raduis: 2}\n");
    scratch_write("old.gcode", "old");
    assert_one_message(run("inkstep gcode bad.yaml -o old.gcode"), 1,
                       "bad.yaml:2:30: unknown key \"raduis\"; did you mean \"radius\"?");
    assert_one_message(run("inkstep gcode absent.yaml -o old.gcode"), 1, "cannot read absent.yaml");
    assert_one_message(run("inkstep gcode . -o old.gcode"), 1, "Is a directory");
    assert_string_equal(scratch_read("old.gcode", NULL), "old");
}

TEST(an_output_never_replaces_its_own_input)
{
    scratch_write("job.yaml", line_job);
    assert_one_message(run("inkstep gcode job.yaml -o ./job.yaml"), 2, "would replace");
    assert_string_equal(scratch_read("job.yaml", NULL), line_job);
}

TEST(a_full_disk_and_a_closed_pipe_are_errors)
{
    scratch_write("job.yaml", "shapes: [{line: [[0, 0], [400, 290], [0, 290]]}]\n");
    const char *const commands[] = {"gcode job.yaml",      "hpgl job.yaml", "steps job.yaml",
                                    "sim job.yaml --json", "machines",      "--help"};
    for (size_t index = 0; index < COUNT_OF(commands); index++) {
        assert_one_message(run("inkstep %s >/dev/full", commands[index]), 1,
                           "cannot write standard output");
    }
    const struct outcome piped = run("{ inkstep steps job.yaml --text; echo $? >&2; } | true");
    assert_string_equal(piped.errors, "inkstep: cannot write standard output: Broken pipe\n1\n");
}

TEST(standard_input_is_told_apart_by_its_content)
{
    scratch_write("job.yaml", line_job);
    scratch_write("art.svg", "\xEF\xBB\xBF <svg xmlns='http://www.w3.org/2000/svg' width='90mm' "
                             "height='40mm' viewBox='0 0 90 40'>"
                             "<path d='M10 30L50 20' stroke='red'/></svg>");
    const char *expected = run_ok("inkstep steps job.yaml --text | cksum");
    assert_string_equal(run_ok("inkstep steps - --text <job.yaml | cksum"), expected);
    assert_string_equal(run_ok("inkstep steps - --text <art.svg | cksum"), expected);
}

TEST(an_option_that_changes_nothing_gets_a_warning)
{
    static const char *const cases[][2] = {
        {"job.yaml --units in", "job.yaml: warning: the units are ignored"},
        {"job.yaml --margin 5", "--margin does nothing without --fit"},
        {"a.svg --units in", "a.svg: warning: the units are ignored"},
        {"a.dxf --units mm --dpi 72", "a.dxf: warning: the dpi is ignored"},
        {"import.yaml", "import.yaml:1:18: warning: the units are ignored"},
    };
    scratch_write("job.yaml", line_job);
    scratch_write("a.svg", "<svg width='9mm' viewBox='0 0 9 9'><path d='M1 1h5'/></svg>");
    scratch_write("a.dxf", "0\nSECTION\n2\nENTITIES\n0\nPOINT\n0\nENDSEC\n");
    scratch_write("import.yaml", "shapes: [import: {file: a.svg, units: in}]");
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_one_message(run("inkstep gcode %s -o out", cases[index][0]), 0, cases[index][1]);
    }
    scratch_write("both.yaml", "shapes: [import: a.svg, import: a.dxf]");
    assert_string_equal(run("inkstep gcode both.yaml --units in --dpi 72").errors, "");
}

TEST(other_kinds_of_file_are_told_the_way_to_svg)
{
    scratch_write("a.PDF", "%PDF-1.4");
    scratch_write("a.png", "PNG");
    assert_one_message(run("inkstep gcode a.PDF"), 1, "export the drawing as SVG");
    assert_one_message(run("inkstep gcode - < a.PDF"), 1, "export the drawing as SVG");
    assert_one_message(run("inkstep sim a.png"), 1, "not a PNG or JPEG");
}

TEST(a_speed_beyond_the_machine_is_refused)
{
    scratch_write("fast.yaml", "layers: [{speed: 3000, shapes: [point: [1, 1]]}]");
    assert_one_message(run("inkstep gcode fast.yaml"), 1,
                       "over the 150 mm/s of grbl; write 3000mm/min");
    scratch_write("fast.yaml", "layers: [{speed: 150, shapes: [line: [[1, 1], [9, 9]]]}]");
    assert_contains(run_ok("inkstep gcode fast.yaml"), "F9000");
}

TEST(a_background_is_left_out_on_request)
{
    scratch_write("sky.svg", "<svg width='9mm' viewBox='0 0 9 9'><rect width='9' height='9' "
                             "fill='white'/><path d='M1 1h5'/></svg>");
    scratch_write("sky.yaml",
                  "shapes: [import: sky.svg, import: {file: sky.svg, background: false}]");
#define DRAWN(arguments)                                                                           \
    json_number(run_ok("inkstep sim --json --optimize none " arguments), "draw_mm")
    assert_near(DRAWN("sky.svg"), 41, 0.01);
    assert_near(DRAWN("sky.svg --no-background"), 5, 0.01);
    assert_near(DRAWN("sky.yaml"), 46, 0.01);
    assert_near(DRAWN("sky.yaml --no-background"), 10, 0.01);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_command_has_help_with_an_example),
        cmocka_unit_test(wrong_usage_exits_2_and_says_what_to_type),
        cmocka_unit_test(bad_input_exits_1_and_keeps_the_old_output),
        cmocka_unit_test(an_output_never_replaces_its_own_input),
        cmocka_unit_test(a_full_disk_and_a_closed_pipe_are_errors),
        cmocka_unit_test(standard_input_is_told_apart_by_its_content),
        cmocka_unit_test(an_option_that_changes_nothing_gets_a_warning),
        cmocka_unit_test(other_kinds_of_file_are_told_the_way_to_svg),
        cmocka_unit_test(a_speed_beyond_the_machine_is_refused),
        cmocka_unit_test(a_background_is_left_out_on_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
