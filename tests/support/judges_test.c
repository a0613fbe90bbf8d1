/* The list of judges, and what becomes of a test whose judge is missing, wrong or not listed. */
#include <limits.h>

#include "support/scratch.h"
#include "support/test.h"

#define JUDGES "\"$INKSTEP_SOURCE/tests/judges\""
#define WRONG_YQ                                                                                   \
    "mkdir -p wrong && printf '#!/bin/sh\\necho a: [1]\\n' >wrong/yq && chmod +x wrong/yq"

static char this_program[PATH_MAX];

/* What this program runs when it is started with a command and, perhaps, a judge to ask for. */
static void use_a_judge(void **state)
{
    char *const *words = *state;
    if (words[2] != NULL) {
        require_program(words[2]);
    }
    (void)run("%s", words[1]);
}

static const char *verdict(const char *settings, const char *words)
{
    return run("env -u INKSTEP_REQUIRE_JUDGES -u INKSTEP_PLAIN_PATH %s '%s' %s 2>&1", settings,
               this_program, words)
        .output;
}

TEST(a_wrong_judge_skips_the_test_unless_judges_are_required)
{
    run_ok(WRONG_YQ);
    const char *skipped = verdict("PATH=\"$PWD/wrong:$PATH\"", "true yq");
    assert_contains(skipped, "wrong/yq is another program");
    assert_contains(skipped, "[  SKIPPED ] use_a_judge");
    assert_contains(verdict("INKSTEP_REQUIRE_JUDGES=1 PATH=\"$PWD/wrong:$PATH\"", "true yq"),
                    "[  FAILED  ] use_a_judge");
}

TEST(a_judge_that_is_not_listed_fails_the_test)
{
    const char *output = verdict("", "true true");
    assert_contains(output, "true is not listed in tests/judges");
    assert_contains(output, "[  FAILED  ] use_a_judge");
}

TEST(with_a_plain_path_a_judge_must_be_asked_for)
{
    require_program("bash");
    run_ok(
        "mkdir plain && for name in sh ln chmod mkdir; do ln -s $(command -v $name) plain; done");
    static const char plain[] = "INKSTEP_PLAIN_PATH=\"$PWD/plain\"";
    assert_contains(verdict(plain, "'bash -c true | true'"), "[  FAILED  ] use_a_judge");
    assert_contains(verdict(plain, "'bash -c ls | true' bash"), "[       OK ] use_a_judge");
}

/* This covers the tests that are skipped or not built here too. */
TEST(the_list_has_every_judge_that_a_test_asks_for)
{
    run_ok("grep -rho 'require_program(\"[^\"]*' \"$INKSTEP_SOURCE/tests\" --include='*.[ch]' | "
           "cut -d '\"' -f 2 | grep -x '[a-z0-9-]\\+' | sort -u >asked && " JUDGES
           " --list | cut -d ' ' -f 1 | sort >listed");
    assert_contains(scratch_read("asked", NULL), "rs274\n");
    assert_string_equal(run_ok("comm -23 asked listed"), "");
}

int main(int count, char **words)
{
    if (count > 1) {
        const struct CMUnitTest inner[] = {cmocka_unit_test_prestate(use_a_judge, words)};
        return cmocka_run_group_tests(inner, NULL, NULL);
    }
    if (realpath(words[0], this_program) == NULL) {
        return 1;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wrong_judge_skips_the_test_unless_judges_are_required),
        cmocka_unit_test(a_judge_that_is_not_listed_fails_the_test),
        cmocka_unit_test(with_a_plain_path_a_judge_must_be_asked_for),
        cmocka_unit_test(the_list_has_every_judge_that_a_test_asks_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
