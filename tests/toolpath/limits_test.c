/* Limits that must refuse before the work is done. */
#include "input/yaml/syntax.h"
#include "support/scratch.h"
#include "support/test.h"
#include "toolpath/area/offset_work.h"

static void assert_job_refused(const char *message)
{
    const struct outcome outcome = run("inkstep gcode job.yaml");
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.errors, message);
}

TEST(a_jobs_repeat_has_a_limit)
{
    scratch_write("job.yaml", "repeat: {columns: 2000, rows: 2000, pitch: 0.01}\n"
                              "shapes: [line: [[1, 1], [2, 2]]]");
    assert_job_refused("2000 by 2000 copies would be over the limit of 10000000");
}

TEST(nested_repeats_are_refused_at_the_innermost)
{
    scratch_write("job.yaml", "shapes:\n- repeat: {columns: 3000, rows: 3000, pitch: 0.01}\n"
                              "  group:\n  - point: [1, 1]\n"
                              "    repeat: {columns: 2, rows: 1, pitch: 1}");
    assert_job_refused("job.yaml:5:13: repeats and imports copy more than the limit");
}

TEST(values_are_counted_by_their_punctuation)
{
    /* All but the outermost value count. */
    static const struct {
        const char *text;
        size_t values;
    } cases[] = {
        {"[[1, -2], [3,4,], [], {a: 1, b: [2]}]", 13},
        {"a:\n- b: 1 # c: [1, 2]\n- 'd: [1, 2]'\n- \"[,,\"\n- 1,2-3", 8},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct source source;
        assert_true(source_copy(&source, "y", cases[index].text, strlen(cases[index].text),
                                &(struct diagnostics){0}));
        assert_false(syntax_has_more_values(&source, cases[index].values));
        assert_true(syntax_has_more_values(&source, cases[index].values - 1));
        source_free(&source);
    }
}

/* Moved far, a tooth's sides cross those of many others, unless the teeth are smoothed away. */
TEST(the_crossings_of_an_offset_are_estimated)
{
    enum {
        TEETH = 1000
    };
    struct paths comb = {0};
    paths_move_to(&comb, (struct point){0, -5});
    paths_line_to(&comb, (struct point){0.1 * TEETH, -5});
    for (int corner = 2 * TEETH; corner >= 0; corner--) {
        paths_line_to(&comb, (struct point){0.05 * corner, corner % 2 * 10});
    }
    paths_close(&comb);
    double crossings = 0;
    assert_true(offset_count_crossings(&comb, 10, 0.01, &crossings));
    assert_true(crossings > 100 * TEETH);
    assert_true(offset_count_crossings(&comb, 0.001, 0, &crossings));
    assert_at_most(crossings, 4 * TEETH);
    assert_true(offset_count_crossings(&comb, 10, 11, &crossings));
    assert_at_most(crossings, 4 * TEETH);
    paths_free(&comb);
}

TEST(an_offset_that_would_tangle_is_refused)
{
    FILE *job = fopen(scratch_format("%s/job.yaml", scratch_enter()), "w");
    assert_non_null(job);
    fputs("tolerance: 0.5\nshapes:\n- fill: {inset: 10, spacing: 5}\n  polygon: [[20, 1]", job);
    for (int corner = 0; corner < 8000; corner++) {
        fprintf(job, ", [%.3f, %d]", 20 + 0.002 * corner, 40 + corner % 2 * 2);
    }
    fputs(", [36, 1]]\n", job);
    assert_int_equal(fclose(job), 0);
    assert_job_refused("its offset crosses itself over 2 million times");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_jobs_repeat_has_a_limit),
        cmocka_unit_test(nested_repeats_are_refused_at_the_innermost),
        cmocka_unit_test(values_are_counted_by_their_punctuation),
        cmocka_unit_test(the_crossings_of_an_offset_are_estimated),
        cmocka_unit_test(an_offset_that_would_tangle_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
