/* Splines, NURBS, smoothing and roots, by the properties that define them. */
#include "base/random.h"
#include "geom/nurbs.h"
#include "geom/roots.h"
#include "geom/smooth.h"
#include "geom/spline.h"
#include "support/test.h"

static const struct point uneven[] = {{0, 0}, {10, 40}, {12, 41}, {70, -5}, {90, 60}, {20, 80}};

#define assert_point(actual, expected, tolerance)                                                  \
    assert_at_most(point_distance(actual, expected), tolerance)

static size_t curves_of(const struct paths *paths, struct curve *curves, size_t capacity)
{
    assert_false(paths->failed);
    assert_int_equal(paths->strokes.count, 1);
    size_t count = 0;
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(paths_get(paths, 0), &cursor, &curve);) {
        assert_true(count < capacity);
        curves[count++] = curve;
    }
    return count;
}

static double start_curvature(const struct curve *curve)
{
    const struct point first = point_subtract(curve->points[1], curve->points[0]);
    const struct point second = point_subtract(curve->points[2], curve->points[1]);
    return (curve->degree - 1.0) / curve->degree * point_cross(first, second) /
           pow(point_length(first), 3);
}

static double end_curvature(const struct curve *curve)
{
    const struct curve reversed = curve_reversed(curve);
    return -start_curvature(&reversed);
}

static void check_through_spline(const struct spline *spline)
{
    struct paths paths = {0};
    paths_add_spline(&paths, spline);
    struct curve curves[16] = {0};
    const size_t count = curves_of(&paths, curves, COUNT_OF(curves));
    const bool is_periodic = spline->ends == SPLINE_PERIODIC;
    const size_t steering = spline->ends == SPLINE_OPEN;
    const size_t per_point = spline->degree == 2 ? 2 : 1;
    assert_int_equal(count, (spline->count - !is_periodic - 2 * steering) * per_point);
    assert_true(path_is_closed(paths_get(&paths, 0)) == is_periodic);
    for (size_t index = 0; index < count; index++) {
        const struct curve *before = &curves[(index + count - 1) % count];
        const bool is_at_point = index % per_point == 0;
        if (is_at_point) {
            assert_point(curves[index].points[0], spline->points[index / per_point + steering], 0);
        }
        if (index > 0 || is_periodic) {
            assert_point(curve_end_direction(before), curve_start_direction(&curves[index]), 1e-12);
        }
        if ((index > 0 || is_periodic) && is_at_point) {
            assert_near(end_curvature(before), start_curvature(&curves[index]), 1e-9);
        }
    }
    if (spline->ends == SPLINE_NATURAL && spline->degree == 3) {
        assert_near(start_curvature(&curves[0]), 0, 1e-12);
        assert_near(end_curvature(&curves[count - 1]), 0, 1e-12);
    }
    paths_free(&paths);
}

TEST(splines_pass_their_points_with_continuous_curvature)
{
    for (int variant = 0; variant < 18; variant++) {
        struct spline spline = {.points = uneven,
                                .degree = 2 + variant % 2,
                                .ends = variant / 2 % 3,
                                .is_through = true,
                                .spacing = variant / 6};
        for (spline.count = spline_fewest_points(&spline); spline.count <= COUNT_OF(uneven);
             spline.count++) {
            check_through_spline(&spline);
        }
    }
}

TEST(a_quadratic_spline_through_three_points_is_one_parabola)
{
    const struct point points[] = {{-1, 1}, {0, 0}, {1, 1}};
    struct paths paths = {0};
    paths_add_spline(&paths, &(struct spline){points, 3, 2, .is_through = true});
    struct curve curves[4];
    for (size_t index = curves_of(&paths, curves, 4); index-- > 0;) {
        const struct point at = curve_point(&curves[index], 0.3);
        assert_near(at.y, at.x * at.x, 1e-14);
    }
    paths_free(&paths);
}

TEST(end_tangents_are_kept_and_repeated_points_are_passed_once)
{
    const struct point points[] = {{0, 0}, {0, 0}, {30, 0}, {30, 0}, {30, 60}};
    struct paths paths = {0};
    paths_add_spline(&paths, &(struct spline){points, 5, 3, SPLINE_NATURAL, true, SPLINE_CHORD,
                                              .start_tangent = {0, -1}, .end_tangent = {-1, 0}});
    struct curve curves[2] = {0};
    assert_int_equal(curves_of(&paths, curves, 2), 2);
    assert_point(curves[0].points[1], ((struct point){0, -10}), 1e-12);
    assert_point(curves[1].points[2], ((struct point){50, 60}), 1e-12);
    paths_free(&paths);
}

TEST(a_spline_of_one_repeated_point_is_a_dot)
{
    const struct point points[] = {{3, 4}, {3, 4}, {3, 4}, {3, 4}};
    for (int variant = 0; variant < 12; variant++) {
        struct paths paths = {0};
        paths_add_spline(&paths, &(struct spline){points, 4, 2 + variant % 2, variant / 2 % 3,
                                                  variant / 6, .spacing = SPLINE_CHORD});
        assert_int_equal(paths.nodes.count, 1);
        assert_point(path_start(paths_get(&paths, 0)), points[0], 0);
        paths_free(&paths);
    }
}

TEST(a_nurbs_circle_stays_exact)
{
    const struct point points[] = {{1, 0},   {1, 1},  {0, 1},  {-1, 1}, {-1, 0},
                                   {-1, -1}, {0, -1}, {1, -1}, {1, 0}};
    const double weights[] = {1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1, M_SQRT1_2, 1};
    const double knots[] = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4};
    struct paths paths = {0};
    assert_int_equal(paths_add_nurbs(&paths, &(struct nurbs){2, points, weights, 9, knots, 12}, 0),
                     NURBS_FINE);
    struct curve curves[4];
    for (size_t index = curves_of(&paths, curves, 4); index-- > 0;) {
        assert_point(curves[index].points[0], points[2 * index], 0);
        assert_near(point_length(curve_point(&curves[index], 0.3)), 1, 1e-15);
    }
    assert_true(path_is_closed(paths_get(&paths, 0)));
    paths_free(&paths);
}

/* With evenly spaced x and only the last y set, the curve is y = x^degree. */
TEST(high_degrees_come_within_the_default_tolerance)
{
    for (int degree = 4; degree <= NURBS_HIGHEST_DEGREE; degree += 7) {
        struct point points[NURBS_HIGHEST_DEGREE + 1];
        for (int index = 0; index <= degree; index++) {
            points[index] = (struct point){(double)index / degree, index == degree};
        }
        struct paths paths = {0};
        const struct nurbs nurbs = {degree, points, .count = (size_t)degree + 1};
        assert_int_equal(paths_add_nurbs(&paths, &nurbs, 0), NURBS_FINE);
        struct curve curves[400];
        for (size_t index = curves_of(&paths, curves, COUNT_OF(curves)); index-- > 0;) {
            const struct point at = curve_point(&curves[index], 0.5);
            assert_near(at.y, pow(at.x, degree), 0x1p-25);
        }
        paths_free(&paths);
    }
}

TEST(a_jump_starts_a_stroke_and_a_pole_adds_nothing)
{
    struct paths paths = {0};
    const double knots[] = {0, 0, 1, 1, 2, 2};
    assert_int_equal(paths_add_nurbs(&paths, &(struct nurbs){1, uneven, NULL, 4, knots, 6}, 0),
                     NURBS_FINE);
    assert_int_equal(paths.strokes.count, 2);
    assert_point(path_start(paths_get(&paths, 1)), uneven[2], 0);
    for (int degree = 1; degree <= 5; degree++) {
        const double weights[] = {1, 1, 1, 1, -9, 1};
        assert_int_equal(
            paths_add_nurbs(&paths, &(struct nurbs){degree, uneven, weights, .count = 6}, 0),
            NURBS_POLE);
        assert_int_equal(paths.nodes.count, 4);
    }
    paths_free(&paths);
}

/* On a ring, a wave of angle w per point is divided by 1 + strength * (2 - 2 cos w)^2. */
TEST(smoothing_damps_each_wave_as_theory_says)
{
    for (size_t count = 3; count <= 40; count++) {
        struct point points[40];
        const double angle = 2 * M_PI / (double)count;
        for (size_t index = 0; index < count; index++) {
            points[index] =
                (struct point){1e6 + cos(angle * (double)index), sin(angle * (double)index)};
        }
        assert_true(smooth_points(points, count, true, 50));
        for (size_t index = 0; index < count; index++) {
            assert_near(point_distance(points[index], (struct point){1e6, 0}),
                        1 / (1 + 50 * pow(2 - 2 * cos(angle), 2)), 1e-9);
        }
    }
}

TEST(smoothing_keeps_the_ends_and_tends_to_their_line)
{
    struct point points[COUNT_OF(uneven)];
    memcpy(points, uneven, sizeof points);
    assert_true(smooth_points(points, COUNT_OF(points), false, 1e9));
    for (size_t index = 0; index < COUNT_OF(points); index++) {
        assert_point(points[index], point_between(uneven[0], uneven[5], (double)index / 5),
                     index % 5 == 0 ? 0 : 1e-5);
    }
}

TEST(roots_are_found_in_order)
{
    struct random random = {1};
    for (int round = 0; round < 3000; round++) {
        const int degree = 1 + round % ROOTS_HIGHEST_DEGREE;
        double coefficients[ROOTS_HIGHEST_DEGREE + 1] = {1};
        double expected[ROOTS_HIGHEST_DEGREE];
        for (int done = 0; done < degree; done++) {
            expected[done] =
                (done > 0 ? expected[done - 1] : -2) + random_between(&random, 0.05, 1);
            for (int power = done + 1; power >= 0; power--) {
                coefficients[power] = (power > 0 ? coefficients[power - 1] : 0) -
                                      expected[done] * coefficients[power];
            }
        }
        double roots[ROOTS_HIGHEST_DEGREE];
        const int skipped = round % 2;
        const double low = skipped ? expected[0] + 0.01 : -3;
        assert_int_equal(roots_between(coefficients, ROOTS_HIGHEST_DEGREE, low, 5, roots),
                         degree - skipped);
        for (int index = skipped; index < degree; index++) {
            assert_near(roots[index - skipped], expected[index], 1e-8);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splines_pass_their_points_with_continuous_curvature),
        cmocka_unit_test(a_quadratic_spline_through_three_points_is_one_parabola),
        cmocka_unit_test(end_tangents_are_kept_and_repeated_points_are_passed_once),
        cmocka_unit_test(a_spline_of_one_repeated_point_is_a_dot),
        cmocka_unit_test(a_nurbs_circle_stays_exact),
        cmocka_unit_test(high_degrees_come_within_the_default_tolerance),
        cmocka_unit_test(a_jump_starts_a_stroke_and_a_pole_adds_nothing),
        cmocka_unit_test(smoothing_damps_each_wave_as_theory_says),
        cmocka_unit_test(smoothing_keeps_the_ends_and_tends_to_their_line),
        cmocka_unit_test(roots_are_found_in_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
