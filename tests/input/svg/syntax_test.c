/* Path data and colours, which jobs and fonts use too. */
#include "base/random.h"
#include "input/color.h"
#include "input/svg/path_data.h"
#include "support/scratch.h"
#include "support/test.h"

static struct paths parse(const char *data)
{
    struct paths paths = {0};
    struct path_data_error error;
    assert_true(path_data_parse(data, &paths, &error));
    assert_false(paths.failed);
    return paths;
}

TEST(path_data_gives_exact_strokes)
{
    static const struct {
        const char *data;
        size_t strokes;
        size_t nodes;
        struct point end;
    } cases[] = {
        {"M1 2 3 4 5 6", 1, 3, {5, 6}},
        {"m1 2 3 4 5 6", 1, 3, {9, 12}},
        {" M1,2\r\n\tL.5.25-1e1-2E-0 ", 1, 3, {-10, -2}},
        {"M0 0h5v5zl1 1", 2, 6, {1, 1}},
        {"M5 5h5v5zzm1 1h1", 2, 6, {7, 6}},
        {"M0 0C1 1 2 1 3 0s2-1 3 0", 1, 7, {6, 0}},
        {"M0 0Q1 1 2 0t2 0", 1, 5, {4, 0}},
        {"M0 0a25,25 0 1125,25", 1, 7, {25, 25}},
        {"M0 0a0 5 0 0 0 3 4", 1, 2, {3, 4}},
        {"M1 1M2 2z", 1, 1, {2, 2}},
        {"M3 3l0 0M9 9", 1, 1, {3, 3}},
        {"m0 0l.1 0 .2 1-.3-1z", 1, 4, {0, 0}},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct paths paths = parse(cases[index].data);
        assert_int_equal(paths.strokes.count, cases[index].strokes);
        assert_int_equal(paths.nodes.count, cases[index].nodes);
        assert_true(point_equal(ARRAY_LAST(&paths.nodes).at, cases[index].end));
        paths_free(&paths);
    }
}

TEST(bad_path_data_keeps_what_came_before)
{
    static const struct {
        const char *data;
        size_t offset;
        size_t nodes;
        const char *reason;
    } cases[] = {
        {"L1 1", 0, 0, "start with M"},        {"M0 0 1 1 2", 10, 2, "number"},
        {"M0 0h1 X", 7, 2, "commands"},        {"M0 0h1z 1", 8, 3, "commands"},
        {"M0 0a1 1 0 2 0 1 1", 11, 0, "flag"}, {"M0 0h1L NaN 1", 8, 2, "number"},
        {"M0 0h1e999", 5, 0, "number"},
    };
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct paths paths = {0};
        struct path_data_error error;
        assert_false(path_data_parse(cases[index].data, &paths, &error));
        assert_int_equal(error.offset, cases[index].offset);
        assert_int_equal(paths.nodes.count, cases[index].nodes);
        assert_contains(error.reason, cases[index].reason);
        paths_free(&paths);
    }
}

/* Each arc is made from a known ellipse, which the parser must find again from the end points. */
TEST(arcs_lie_on_their_ellipse)
{
    struct random random = {7};
    for (int round = 0; round < 500; round++) {
        const struct point radii = {random_between(&random, 1, 50), random_between(&random, 1, 50)};
        const double rotation_degrees = random_between(&random, -400, 400);
        const double start_degrees = random_between(&random, 0, 360);
        const double sweep_degrees = random_between(&random, -359, 359);
        const struct arc arc = arc_ellipse((struct point){30, -20}, radii, rotation_degrees);
        const struct point from = arc_point(&arc, start_degrees);
        const struct point to = arc_point(&arc, start_degrees + sweep_degrees);
        struct paths paths = parse(scratch_format(
            "M%.17g %.17gA%.17g %.17g %.17g %d %d %.17g %.17g", from.x, from.y, radii.x, radii.y,
            rotation_degrees, fabs(sweep_degrees) > 180, sweep_degrees > 0, to.x, to.y));
        struct transform to_circle;
        struct curve curve;
        assert_true(transform_invert(&arc.frame, &to_circle));
        paths_transform(&paths, 0, &to_circle);
        assert_near(path_length(paths_get(&paths, 0)), radians(fabs(sweep_degrees)), 1e-5);
        for (size_t cursor = 0; path_next_curve(paths_get(&paths, 0), &cursor, &curve);) {
            assert_near(point_length(curve_point(&curve, 0.3)), 1, 1e-9);
        }
        paths_free(&paths);
    }
}

TEST(a_flat_arc_keeps_its_height)
{
    struct paths paths = parse("M0 0A1e12 1e12 0 0 0 2000 0");
    assert_near(paths_bounds(&paths).max.y, 5e-7, 1e-8);
    paths_free(&paths);
}

TEST(colours_are_read_in_every_form)
{
    static const struct {
        const char *text;
        uint32_t color;
    } cases[] = {
        {"#1aF", 0x11AAFF},
        {" #12AbcD ", 0x12ABCD},
        {"#1238", 0x112233},
        {"#10203040", 0x102030},
        {"RebeccaPurple", 0x663399},
        {"rgb(1, 2,300)", 0x0102FF},
        {"RGB(100% 50% 0% / .5)", 0xFF8000},
        {"rgba(0,16,32,50%)", 0x001020},
        {"hsl(120,100%,25%)", 0x008000},
        {"hsl(-0.25turn 100% 50%)", 0x8000FF},
        {"hsla(30deg, 50%, 60%, 1)", 0xCC9966},
    };
    static const char *const bad[] = {"",         "#12",      "#12345",    "#ggg",  "reddish",
                                      "red blue", "rgb(1,2)", "rgb(1,2,3", "hsl()", "none"};
    uint32_t color = 0;
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_true(color_parse(cases[index].text, &color));
        assert_int_equal(color, cases[index].color);
    }
    for (size_t index = 0; index < COUNT_OF(bad); index++) {
        assert_false(color_parse(bad[index], &color));
    }
    char name[COLOR_NAME_CAPACITY];
    assert_string_equal(color_name(name, 0xADFF2F), "greenyellow");
    assert_string_equal(color_name(name, 0x010203), "#010203");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(path_data_gives_exact_strokes),
        cmocka_unit_test(bad_path_data_keeps_what_came_before),
        cmocka_unit_test(arcs_lie_on_their_ellipse),
        cmocka_unit_test(a_flat_arc_keeps_its_height),
        cmocka_unit_test(colours_are_read_in_every_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
