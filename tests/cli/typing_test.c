/* Slips of typing that would change a plot without being errors of syntax. */
#include "support/scratch.h"
#include "support/test.h"

static struct outcome simulate(const char *job, const char *options)
{
    scratch_write("job.yaml", job);
    return run("inkstep sim job.yaml --json %s", options);
}

TEST(a_page_in_bare_inches_gets_a_warning)
{
    const char *circle = "shapes: [circle: {center: [5, 5], radius: 2}]\n";
    assert_contains(simulate(circle, "--page 8.5x11 --fit").errors, "write 8.5x11in if inches");
    assert_contains(simulate(scratch_format("page: [24, 18]\n%s", circle), "").errors,
                    "job.yaml:1:7: warning: the page is 24 x 18 mm");
    assert_string_equal(simulate(circle, "--page 8.5x11mm --fit").errors, "");
    assert_string_equal(simulate(circle, "--page 40x30").errors, "");
    assert_near(json_number(simulate(circle, "--page '4\"x6\"' --fit").output, "draw_mm"),
                101.6 * M_PI, 0.05);
}

TEST(text_that_a_hash_cuts_short_gets_a_warning)
{
    const char *start = "# \xC3\xA9\r\nshapes:\r\n- text:\r\n    at: [9, 9] #1\r\n    string: ";
    assert_contains(simulate(scratch_format("%sP\xC3\xA4rt #5\r\n", start), "").errors,
                    "job.yaml:5:13: warning: \"string\" ends at the #");
    assert_contains(simulate(scratch_format("%sPart # 5\n", start), "").errors, "ends at the #");
    assert_string_equal(simulate(scratch_format("%sPart # a label\n", start), "").errors, "");
    assert_string_equal(simulate(scratch_format("%s'Part #5' #5\n", start), "").errors, "");
}

TEST(errors_name_curly_quotes)
{
    const char *const jobs[] = {
        "machine: \xE2\x80\x9Cgrbl\xE2\x80\x9D\nshapes: [circle: {radius: 1}]\n",
        "shapes: [import: \xE2\x80\x98x.svg\xE2\x80\x99]\n",
        "shapes: [circle: {radius: “1in”}]\n",
        "shapes: [text: {string: \xE2\x80\x9CHello, you\xE2\x80\x9D}]\n",
        "shapes:\n- text:\n    string: \xE2\x80\x9CNote: hot\xE2\x80\x9D\n",
    };
    for (size_t index = 0; index < sizeof jobs / sizeof *jobs; index++) {
        const struct outcome outcome = simulate(jobs[index], "");
        assert_int_equal(outcome.status, 1);
        assert_contains(outcome.errors, "count as text");
    }
    assert_contains(simulate("", "--page \xE2\x80\x9C"
                                 "a4\xE2\x80\x9D")
                        .errors,
                    "curly quotes");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_page_in_bare_inches_gets_a_warning),
        cmocka_unit_test(text_that_a_hash_cuts_short_gets_a_warning),
        cmocka_unit_test(errors_name_curly_quotes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
