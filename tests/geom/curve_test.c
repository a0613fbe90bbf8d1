/* Curves are judged by their Bernstein form, which the code under test does not use. */
#include "base/random.h"
#include "geom/paths.h"
#include "support/test.h"

enum {
    ROUNDS = 200,
    SAMPLES = 4000
};

static struct point bernstein_point(const struct curve *curve, double t)
{
    double x = 0;
    double y = 0;
    double total = 0;
    for (int index = 0; index <= curve->degree; index++) {
        const bool is_end = index == 0 || index == curve->degree;
        double share = curve->weights[index] * (is_end ? 1 : curve->degree);
        for (int factor = 0; factor < curve->degree; factor++) {
            share *= factor < index ? t : 1 - t;
        }
        x += share * curve->points[index].x;
        y += share * curve->points[index].y;
        total += share;
    }
    return (struct point){x / total, y / total};
}

static struct curve random_curve(struct random *random)
{
    struct curve curve = {.degree = 1 + (int)random_below(random, 3)};
    const bool rational = random_below(random, 2) == 0;
    for (int index = 0; index <= curve.degree; index++) {
        curve.points[index].x = random_between(random, -100, 100);
        curve.points[index].y = random_between(random, -100, 100);
        curve.weights[index] = rational ? exp(random_between(random, -1.5, 1.5)) : 1;
    }
    return curve;
}

static void assert_same_point(struct point actual, struct point expected, double tolerance)
{
    assert_at_most(point_distance(actual, expected), tolerance);
}

TEST(points_parts_and_derivatives_follow_the_curve)
{
    struct random random = {2};
    for (int round = 0; round < ROUNDS; round++) {
        const struct curve curve = random_curve(&random);
        const double from = random_between(&random, 0, 1);
        const double to = random_between(&random, 0, 1);
        assert_same_point(curve_point(&curve, from), bernstein_point(&curve, from), 1e-10);
        assert_same_point(curve_point(&curve, 1), curve_end(&curve), 0);
        const struct point change = point_subtract(bernstein_point(&curve, from + 1e-6),
                                                   bernstein_point(&curve, from - 1e-6));
        assert_same_point(curve_derivative(&curve, from), point_scale(change, 0.5e6), 1e-4);
        const struct curve part = curve_part(&curve, from, to);
        assert_same_point(bernstein_point(&part, 0.25),
                          bernstein_point(&curve, from + (to - from) / 4), 1e-10);
        struct curve before;
        struct curve after;
        curve_split(&curve, from, &before, &after);
        assert_same_point(bernstein_point(&before, 0.5), bernstein_point(&curve, from / 2), 1e-10);
        assert_same_point(bernstein_point(&after, 0.5), bernstein_point(&curve, (1 + from) / 2),
                          1e-10);
    }
}

TEST(measures_agree_with_dense_samples)
{
    struct random random = {3};
    for (int round = 0; round < ROUNDS; round++) {
        const struct curve curve = random_curve(&random);
        struct box bounds = box_include(BOX_EMPTY, curve.points[0]);
        struct point previous = curve.points[0];
        double length = 0;
        double height_squared = 0;
        for (int sample = 1; sample <= SAMPLES; sample++) {
            const struct point point = bernstein_point(&curve, (double)sample / SAMPLES);
            bounds = box_include(bounds, point);
            length += point_distance(previous, point);
            height_squared =
                greater(height_squared,
                        segment_distance_squared(curve.points[0], curve_end(&curve), point));
            previous = point;
        }
        const struct curve standard = curve_standardized(&curve);
        assert_near(curve_length(&curve), length, length * 1e-5);
        assert_near(curve_length(&standard), length, length * 1e-5);
        assert_same_point(curve_bounds(&curve).min, bounds.min, 1e-3);
        assert_same_point(curve_bounds(&curve).max, bounds.max, 1e-3);
        assert_at_most(sqrt(height_squared), curve_flatness(&curve) + 1e-9);
    }
}

TEST(arcs_are_exact_and_full_turns_close)
{
    struct arc arc = arc_ellipse((struct point){3, 4}, (struct point){10, 10}, 17);
    arc.start_degrees = 33.3;
    arc.sweep_degrees = -360;
    struct paths paths = {0};
    paths_add_arc(&paths, &arc);
    const struct path path = paths_get(&paths, 0);
    assert_true(path_is_closed(path));
    assert_near(path_length(path), 20 * M_PI, 1e-5);
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        assert_near(point_distance(bernstein_point(&curve, 0.3), (struct point){3, 4}), 10, 1e-12);
    }
    assert_same_point(path_bounds(path).max, (struct point){13, 14}, 1e-9);
    paths_free(&paths);
}

TEST(a_fully_rounded_rectangle_has_no_slivers)
{
    struct paths paths = {0};
    paths_add_rectangle(&paths, (struct box){{0.1, 0.2}, {0.7, 0.8}}, (struct point){5, 5});
    assert_int_equal(paths.nodes.count, 9);
    assert_near(path_length(paths_get(&paths, 0)), 0.6 * M_PI, 1e-6);
    paths_add_rectangle(&paths, (struct box){{1, 2}, {4, 6}}, (struct point){0, 0});
    assert_int_equal(paths_get(&paths, 1).count, 5);
    assert_true(path_is_closed(paths_get(&paths, 1)));
    paths_free(&paths);
}

TEST(transforms_compose_and_invert)
{
    const struct transform map =
        transform_then(transform_then(transform_scaling(2, -3), transform_rotation(-270)),
                       transform_translation((struct point){10, 20}));
    assert_same_point(transform_point(&map, (struct point){1, 1}), (struct point){13, 22}, 0);
    assert_near(transform_largest_scale(&map), 3, 1e-15);
    struct transform inverse;
    assert_true(transform_invert(&map, &inverse));
    assert_same_point(transform_point(&inverse, (struct point){13, 22}), (struct point){1, 1},
                      1e-14);
    const struct transform flat = transform_scaling(1, 0);
    assert_false(transform_invert(&flat, &inverse));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(points_parts_and_derivatives_follow_the_curve),
        cmocka_unit_test(measures_agree_with_dense_samples),
        cmocka_unit_test(arcs_are_exact_and_full_turns_close),
        cmocka_unit_test(a_fully_rounded_rectangle_has_no_slivers),
        cmocka_unit_test(transforms_compose_and_invert),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
