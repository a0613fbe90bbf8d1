/* bezier, spline, nurbs and implicit in a job, and the equation parser. */
#include "input/job/equation_text.h"
#include "input/job/job_file.h"
#include "support/failure.h"
#include "support/scratch.h"
#include "support/test.h"

/* The shape starts at line 2, column 3. */
static bool read_shape(const char *shape, struct job *job, struct heard *heard)
{
    const char *text = scratch_format("shapes:\n- %s\n", shape);
    struct diagnostics *diagnostics = listen_with(heard);
    struct source source;
    *job = JOB_DEFAULTS;
    assert_true(source_copy(&source, "job.yaml", text, strlen(text), diagnostics));
    const bool is_read = job_file_read(&source, &(struct import_options){0}, job, diagnostics);
    source_free(&source);
    return is_read;
}

TEST(shapes_have_the_extent_that_their_definitions_give)
{
    static const struct {
        const char *shape;
        struct box bounds;
        bool is_closed;
    } cases[] = {
        {"bezier: [[0, 0], [1in, 40], [2in, 0]]", {{0, 0}, {50.8, 20}}, false},
        {"bezier: {through: [[0, 0], [10, 40], [20, 0]]}", {{0, 0}, {20, 40}}, false},
        {"bezier: {through: [[0, 0], [10, 40], [20, 0]], weights: [1, 7, 1]}",
         {{0, 0}, {20, 40}},
         false},
        {"bezier: {points: [[10, 0], [10, 10], [0, 10]], weights: [2, -1, 1]}",
         {{-10, -10}, {10, 10}},
         false},
        {"spline: [[0, 0], [10, 30], [20, 0]]", {{0, 0}, {20, 20}}, false},
        {"spline: {points: [[0, 0], [10, 40], [20, 0]], degree: 2, ends: open}",
         {{5, 20}, {15, 30}},
         false},
        {"spline: {points: [[0, 0], [8, 0], [8, 8], [0, 8]], degree: 2, ends: periodic}",
         {{0, 0}, {8, 8}},
         true},
        {"spline: {through: [[0, 5], [5, 0], [10, 5], [5, 10]], closed: true, spacing: chord}",
         {{0, 0}, {10, 10}},
         true},
        {"{spline: {through: [[0, 5], [5, 0], [10, 5], [5, 10], [0, 5]], closed: true}, smooth: 1}",
         {{4, 4}, {6, 6}},
         true},
        {"nurbs: [[0, 0], [0, 40], [20, 40], [20, 0]]", {{0, 0}, {20, 30}}, false},
        {"nurbs: {points: [[0, 0], [10, 40], [20, 0]], knots: [0, 0, 1, 2, 2]}",
         {{0, 0}, {20, 40}},
         false},
        {"nurbs: {degree: 2, points: [[0, 0], [10, 40], [20, 0]], weights: [1, 3, 1]}",
         {{0, 0}, {20, 30}},
         false},
        {"{implicit: {equation: x^2/4 + y^2 = 25, window: [-20, -20, 20, 20]}, translate: [30, 5]}",
         {{20, 0}, {40, 10}},
         true},
        {"implicit: {equation: x y = 4, window: [[0, 0], [8, 2]]}", {{2, 0.5}, {8, 2}}, false},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct job job;
        struct heard heard;
        if (!read_shape(cases[index].shape, &job, &heard)) {
            fail_msg("%s", heard.diagnostics.message);
        }
        const struct paths *paths = &job.drawing.layers.items[0].paths;
        const struct box bounds = paths_bounds(paths);
        assert_int_equal(paths->strokes.count, 1);
        assert_at_most(point_distance(bounds.min, cases[index].bounds.min), 1e-6);
        assert_at_most(point_distance(bounds.max, cases[index].bounds.max), 1e-6);
        assert_true(path_is_closed(paths_get(paths, 0)) == cases[index].is_closed);
        assert_true((drawing_implicit(&job.drawing, paths->strokes.items) != NULL) ==
                    (strstr(cases[index].shape, "implicit") != NULL));
        job_free(&job);
    }
}

TEST(bad_shapes_are_explained_at_their_place)
{
    static const struct bad_input cases[] = {
        {"bezier: {weights: [1]}", "needs the key \"points\" or \"through\""},
        {"bezier: {through: [[0, 0]]}", "2:21: \"bezier\" needs 2 to 4 points, not 1"},
        {"bezier: {points: [[0, 0], [1, 1]], weights: [1]}", "2 points need 2 weights, not 1"},
        {"bezier: {points: [[0, 0], [1, 1], [2, 0]], weights: [1, -1, 1]}",
         "2:55: these weights give the curve a pole"},
        {"bezier: {points: [[0, 0], [1, 1], [2, 0]], weights: [1, 1e-30, 1]}", "too small"},
        {"bezier: {through: [[0, 0], [1, 1], [2, 0]], weights: [1, 0, 1]}", "the weight 0"},
        {"bezier: {through: [[0, 0], [1, 9], [2, 0]], weights: [1, 1e-12, 1]}", "too far"},
        {"spline: {points: [[0, 0], [1, 1], [2, 0]], ends: open}", "at least 4 points, not 3"},
        {"spline: {points: [[0, 0], [1, 1]], degree: 4}", "degree"},
        {"spline: {points: [[0, 0], [1, 1]], spacing: chord}", "with \"through\" points"},
        {"spline: {points: [[0, 0], [1, 1]], closed: true, ends: open}", "contradicts"},
        {"nurbs: {points: [[0, 0], [1, 1]], degree: 2}", "degree 2 needs at least 3 points"},
        {"nurbs: {points: [[0, 0], [1, 1]], knots: [0, 1]}", "need 4 knots, not 2"},
        {"nurbs: {points: [[0, 0], [1, 1]], knots: [0, 1, 0, 1]}",
         "2:44: the knots must never fall"},
        {"nurbs: {points: [[0, 0], [1, 1]], weights: [1, -1]}", "infinity"},
        {"implicit: {equation: x = y}", "window"},
        {"implicit: {equation: x = z, window: [0, 0, 1, 1]}", "2:24: at character 5"},
        {"implicit: {equation: x = x, window: [0, 0, 1, 1]}", "neither x nor y"},
        {"implicit: {equation: x = y, window: [0, 0, 0, 1]}", "2:39: "},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct job job;
        struct heard heard;
        assert_false(read_shape(cases[index].text, &job, &heard));
        assert_contains(heard.diagnostics.message, cases[index].message);
        job_free(&job);
    }
}

TEST(an_empty_window_gets_a_warning)
{
    struct job job;
    struct heard heard;
    assert_true(read_shape("implicit: {equation: x = 5, window: [0, 0, 1, 1]}\n- point: [1, 1]",
                           &job, &heard));
    assert_contains(heard.warnings, "no branch");
    job_free(&job);
}

TEST(aliases_cannot_make_tracing_endless)
{
    const char *text = "&a {implicit: {equation: x^2 + y^2 = 1, window: [-1, -1, 1, 1]}}";
    for (const char *name = "abcd"; *name != '\0'; name++) {
        const char *alias = scratch_format("*%c, ", *name);
        const char *three = scratch_format("%s%s%s", alias, alias, alias);
        text = scratch_format("%s\n- &%c {group: [%s%s%s]}", text, *name + 1, three, three, three);
    }
    struct job job;
    struct heard heard;
    assert_false(read_shape(text, &job, &heard));
    assert_contains(heard.diagnostics.message, "than can be traced");
    assert_in_range(job.drawing.implicits.count, 500, 2000);
    job_free(&job);
}

TEST(equations_are_read_as_people_write_them)
{
    /* At x = 2 and y = 3. */
    static const struct {
        const char *text;
        double value;
        int degree;
    } cases[] = {
        {"x + 2*y = 1", 7, 1},
        {"-x^2", -4, 2},
        {"2^3^2 - x", 510, 1},
        {"3xy^2", 54, 3},
        {"2(x + 1)(y - 1)", 12, 2},
        {"X**3 / 4 / 2", 1, 3},
        {"1/2x", 1, 1},
        {"x - -y - y - 1", 1, 1},
        {"x * -y", -6, 2},
        {"1.5e1x - .5", 29.5, 1},
        {"sqrt(16) x - pi/pi", 7, 1},
        {"(x^6 - x^6 + x)^6\n= y^0", 63, 6},
        {"x² − y³ = 2·x×y", -35, 3},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct diagnostics diagnostics = {0};
        struct polynomial polynomial;
        assert_true(equation_text_parse(cases[index].text, &polynomial, &diagnostics));
        assert_near(polynomial_value(&polynomial, (struct point){2, 3}), cases[index].value, 0);
        assert_int_equal(polynomial.degree, cases[index].degree);
    }
}

TEST(bad_equations_say_what_is_wrong_and_where)
{
    char nested[200] = {0};
    memset(nested, '(', sizeof nested - 1);
    const struct bad_input cases[] = {
        {"", "at the end of the equation: expected a number"},
        {"x2 + y2 = 1", "at character 2 of the equation: expected one of"},
        {"x² + z", "at character 6 "},
        {"sin(x) = y", "it must be a polynomial"},
        {"(x + y", "expected an operator or \")\""},
        {"x = y = 1", "only one \"=\""},
        {"x^4 y^3", "above 6"},
        {"x^7", "above 6"},
        {"x^0.5", "whole number"},
        {"2^x", "whole number"},
        {"y = 1/x", "multiply both sides"},
        {"x/(1 - 1)", "by zero"},
        {"sqrt(x)", "without x or y"},
        {"1e999 x", "not a usable number"},
        {"1e200 * 1e200 x", "too large"},
        {nested, "nested too deeply"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct diagnostics diagnostics = {0};
        struct polynomial polynomial;
        assert_false(equation_text_parse(cases[index].text, &polynomial, &diagnostics));
        assert_contains(diagnostics.message, cases[index].message);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shapes_have_the_extent_that_their_definitions_give),
        cmocka_unit_test(bad_shapes_are_explained_at_their_place),
        cmocka_unit_test(an_empty_window_gets_a_warning),
        cmocka_unit_test(aliases_cannot_make_tracing_endless),
        cmocka_unit_test(equations_are_read_as_people_write_them),
        cmocka_unit_test(bad_equations_say_what_is_wrong_and_where),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
