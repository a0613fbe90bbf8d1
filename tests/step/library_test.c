/* What the functions of inkstep.h and step_path promise beyond the contract, and their errors. */
#include <pthread.h>

#include "step/lanes.h"
#include "step/path.h"
#include "support/specimens.h"
#include "support/test.h"

static void assert_same_ticks(const struct recording *first, const struct recording *second)
{
    assert_int_equal(first->count, second->count);
    assert_true(first->count == 0 || memcmp(first->items, second->items, first->count) == 0);
}

static double closest_approach(inkstep_point start, const struct recording *ticks,
                               inkstep_point target)
{
    struct point at = {floor(start.x + 0.5) - target.x, floor(start.y + 0.5) - target.y};
    double closest = point_length(at);
    for (size_t index = 0; index < ticks->count; index++) {
        at.x += tick_move(ticks->items[index], 0);
        at.y += tick_move(ticks->items[index], 1);
        closest = fmin(closest, point_length(at));
    }
    return closest;
}

static struct point random_point(struct random *random, double size)
{
    const double x = random_between(random, 0, size);
    return (struct point){x, random_between(random, 0, size)};
}

TEST(circles_have_no_corner_steps)
{
    struct random random = {1};
    for (int radius = 1; radius <= 600; radius++) {
        const bool is_whole = radius <= 300;
        const struct point center = random_point(&random, is_whole ? 0 : 1);
        const double true_radius = is_whole ? radius : random_between(&random, 4, 40);
        struct recording ticks = {0};
        assert_int_equal(
            inkstep_step_ellipse(inkstep_circle((inkstep_point){center.x, center.y}, true_radius),
                                 record_ticks, &ticks),
            INKSTEP_OK);
        assert_near((double)ticks.count, 4 * M_SQRT2 * true_radius, 4);
        for (size_t index = 1; index < ticks.count; index++) {
            const inkstep_tick *pair = ticks.items + index - 1;
            assert_true(abs(tick_move(pair[0], 0) + tick_move(pair[1], 0)) == 2 ||
                        abs(tick_move(pair[0], 1) + tick_move(pair[1], 1)) == 2 || radius == 1);
        }
        ARRAY_FREE(&ticks);
    }
}

TEST(ellipses_lie_where_their_constructors_say)
{
    const inkstep_frame boxed =
        inkstep_ellipse_in_rectangle((inkstep_point){9, 0}, (inkstep_point){0, 4});
    assert_near(inkstep_ellipse_point(boxed, 0).x, 9, 0);
    assert_near(inkstep_ellipse_point(boxed, 90).x, 4.5, 0);
    assert_near(inkstep_ellipse_point(boxed, 90).y, 4, 0);
    const inkstep_frame turned = inkstep_ellipse((inkstep_point){1, 2}, 10, 4, 30);
    assert_near(inkstep_ellipse_point(turned, 0).y, 2 + 5, 1e-12);
    assert_near(inkstep_ellipse_point(turned, 90).x, 1 - 2, 1e-12);
}

TEST(curves_pass_their_through_points)
{
    const inkstep_point points[] = {{0.2, 0}, {300, 410.5}, {520, -90}, {700, 333}, {100, 900}};
    const double weights[] = {1, 4, 0.3, 2};
    struct recording ticks = {0};
    for (size_t count = 2; count <= 4; count++) {
        for (int is_rational = 0; is_rational < 2; is_rational++) {
            ticks.count = 0;
            assert_int_equal(inkstep_step_bezier_through(points, is_rational ? weights : NULL,
                                                         count, record_ticks, &ticks),
                             INKSTEP_OK);
            for (size_t index = 0; index < count; index++) {
                assert_at_most(closest_approach(points[0], &ticks, points[index]), 1.1);
            }
        }
    }
    for (int variant = 0; variant < 18; variant++) {
        const inkstep_spline spline = {points, COUNT_OF(points), 2 + variant % 2,
                                       INKSTEP_THROUGH_POINTS + variant / 2 % 3, variant / 6};
        const size_t steering = spline.ends == INKSTEP_ENDS_OPEN;
        inkstep_point start;
        ticks.count = 0;
        assert_int_equal(inkstep_spline_start(&spline, &start), INKSTEP_OK);
        assert_near(start.x, points[steering].x, 0);
        assert_int_equal(inkstep_step_spline(&spline, record_ticks, &ticks), INKSTEP_OK);
        for (size_t index = steering; index < COUNT_OF(points) - steering; index++) {
            assert_at_most(closest_approach(start, &ticks, points[index]), 1.1);
        }
    }
    ARRAY_FREE(&ticks);
}

TEST(an_unclamped_nurbs_tells_its_start)
{
    const inkstep_point points[] = {{0, 0}, {10, 20}, {30, 0}};
    const inkstep_nurbs nurbs = {points, 3, 2, NULL, (double[]){0, 1, 2, 3, 4, 5}};
    inkstep_point start;
    assert_int_equal(inkstep_nurbs_start(&nurbs, &start), INKSTEP_OK);
    assert_near(start.x, 5, 1e-12);
    assert_near(start.y, 10, 1e-12);
}

static int count_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    (void)ticks;
    *(size_t *)user += count;
    return 0;
}

TEST(a_line_takes_as_many_ticks_as_its_longer_axis)
{
    struct random random = {2};
    for (int round = 0; round < 20000; round++) {
        const struct point from = random_point(&random, 1);
        struct point to = random_point(&random, round % 100 == 0 ? 30000 : 20);
        to.y = round % 3 == 0 ? to.x + random_between(&random, -1, 1) : to.y;
        size_t count = 0;
        inkstep_step_line((inkstep_point){from.x, from.y}, (inkstep_point){to.x, to.y}, count_ticks,
                          &count);
        assert_near((double)count,
                    fmax(fabs(floor(to.x + 0.5) - floor(from.x + 0.5)),
                         fabs(floor(to.y + 0.5) - floor(from.y + 0.5))),
                    0);
    }
    size_t count = 0;
    assert_int_equal(inkstep_step_line((inkstep_point){-0x1p24, 0x1p24},
                                       (inkstep_point){0x1p24, -0x1p24 + 7}, count_ticks, &count),
                     INKSTEP_OK);
    assert_int_equal(count, 1 << 25);
}

TEST(a_path_split_at_its_lines_gives_the_same_ticks)
{
    const struct transform corexy = {{1, 1}, {1, -1}, {0.3, 0}};
    struct random random = {3};
    for (int round = 0; round < 2000; round++) {
        struct node nodes[8];
        for (size_t index = 0; index < COUNT_OF(nodes); index++) {
            const bool is_control = index == 1 || index == 2 || index == 6;
            nodes[index] = (struct node){random_point(&random, 2 + round % 20), is_control};
        }
        struct recording whole = {0};
        struct recording parts = {0};
        step_path((struct path){nodes, 8}, &corexy, NULL, record_ticks, &whole);
        static const size_t anchors[] = {0, 3, 4, 5, 7};
        for (size_t part = 0; part + 1 < COUNT_OF(anchors); part++) {
            const struct path path = {nodes + anchors[part], anchors[part + 1] - anchors[part] + 1};
            step_path(path, &corexy, NULL, record_ticks, &parts);
        }
        assert_same_ticks(&whole, &parts);
        ARRAY_FREE(&whole);
        ARRAY_FREE(&parts);
    }
}

TEST(vector_lanes_give_the_same_ticks)
{
    struct random random = {4};
    struct step_tally with_lanes = {0};
    struct step_tally without = {.forbids_lanes = true};
    size_t total = 0;
    for (int round = 0; round < 900; round++) {
        const size_t count = 2 + (size_t)round % 3;
        struct node nodes[4];
        for (size_t index = 0; index < count; index++) {
            const double weight = round % 2 ? exp(random_between(&random, -3, 3)) : 1;
            const struct point at = random_point(&random, round % 5 ? 24000 : 2000);
            nodes[index] = (struct node){{round % 7 ? at.x : floor(at.x), floor(at.y)},
                                         index == 0 || index == count - 1 ? 0 : weight};
        }
        struct recording ticks[2] = {0};
        const struct path path = {nodes, count};
        step_path_tallied(path, &TRANSFORM_IDENTITY, NULL, record_ticks, &ticks[0], &with_lanes);
        step_path_tallied(path, &TRANSFORM_IDENTITY, NULL, record_ticks, &ticks[1], &without);
        assert_same_ticks(&ticks[0], &ticks[1]);
        total += ticks[0].count;
        ARRAY_FREE(&ticks[0]);
        ARRAY_FREE(&ticks[1]);
    }
    assert_int_equal(without.ticks_in_lanes, 0);
    assert_true(!lanes_are_available() || with_lanes.ticks_in_lanes > total * 9 / 10);
    assert_true(without.ticks_by_degree[3] > total / 4);
}

/* The line must meet the cell of every position. Returns the number of ticks. */
static size_t check_line3(const double from[3], const double to[3], bool is_singly)
{
    struct recording ticks = {0};
    assert_int_equal((is_singly ? inkstep_step_line3_singly : inkstep_step_line3)(
                         (inkstep_point3){from[0], from[1], from[2]},
                         (inkstep_point3){to[0], to[1], to[2]}, record_ticks, &ticks),
                     INKSTEP_OK);
    double at[3] = {floor(from[0] + 0.5), floor(from[1] + 0.5), floor(from[2] + 0.5)};
    const double half_width = 0.5 + 1e-6;
    for (size_t index = 0; index < ticks.count; index++) {
        const inkstep_tick tick = ticks.items[index];
        assert_true((tick & 7) != 0 && (tick >> 4 & ~tick) == 0);
        assert_true(!is_singly || __builtin_popcount(tick & 7) == 1);
        double earliest = 0;
        double latest = 1;
        for (int axis = 0; axis < 3; axis++) {
            assert_true(tick_move(tick, axis) * (to[axis] - from[axis]) >= 0);
            at[axis] += tick_move(tick, axis);
            const double low = (at[axis] - half_width - from[axis]) / (to[axis] - from[axis]);
            const double high = (at[axis] + half_width - from[axis]) / (to[axis] - from[axis]);
            earliest = greater(earliest, lesser(low, high));
            latest = lesser(latest, greater(low, high));
        }
        assert_true(earliest <= latest);
    }
    for (int axis = 0; axis < 3; axis++) {
        assert_near(at[axis], floor(to[axis] + 0.5), 0);
    }
    const size_t count = ticks.count;
    ARRAY_FREE(&ticks);
    return count;
}

TEST(lines_in_three_axes_stay_in_the_cells_they_pass)
{
    struct random random = {5};
    for (int round = 0; round < 20000; round++) {
        const double size = round == 0 ? 1e6 : round % 2 ? 30 : 4;
        const double common = random_between(&random, -size, size);
        double from[3];
        double to[3];
        double longest = 0;
        for (int axis = 0; axis < 3; axis++) {
            from[axis] = random_between(&random, -1, 1) + (round % 5 ? 0 : 1.5e7);
            to[axis] = from[axis] + (round % 3 ? random_between(&random, -size, size)
                                               : common + random_between(&random, -1, 1));
            if (round % 7 == 1) {
                from[axis] = floor(from[axis]);
                to[axis] = floor(to[axis] * 2) / 2;
            }
            longest = fmax(longest, fabs(floor(to[axis] + 0.5) - floor(from[axis] + 0.5)));
        }
        assert_near((double)check_line3(from, to, false), longest, 0);
        check_line3(from, to, true);
    }
}

static int refuse_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    (void)ticks;
    (void)count;
    return ++*(int *)user;
}

TEST(a_sink_can_stop_the_stepping)
{
    int calls = 0;
    const inkstep_point3 far = {1e6, 2e5, 3e5};
    assert_int_equal(
        inkstep_step_ellipse(inkstep_circle((inkstep_point){0, 0}, 1e7), refuse_ticks, &calls),
        INKSTEP_STOPPED);
    assert_int_equal(inkstep_step_line3((inkstep_point3){0}, far, refuse_ticks, &calls),
                     INKSTEP_STOPPED);
    assert_int_equal(inkstep_step_line3_singly((inkstep_point3){0}, far, refuse_ticks, &calls),
                     INKSTEP_STOPPED);
    assert_int_equal(calls, 3);
}

TEST(bad_beziers_give_an_error_and_no_ticks)
{
    static const struct {
        inkstep_point points[4];
        double weights[4];
        size_t count;
        inkstep_status status;
    } cases[] = {
        {{{0, 0}}, {1}, 1, INKSTEP_INVALID_ARGUMENT},
        {{{0, 0}}, {1, 1, 1, 1}, 5, INKSTEP_INVALID_ARGUMENT},
        {{{0, 0}, {NAN, 1}, {9, 9}}, {1, 1, 1}, 3, INKSTEP_INVALID_ARGUMENT},
        {{{0, 0}, {5, 1}, {9, INFINITY}}, {1, 1, 1}, 3, INKSTEP_INVALID_ARGUMENT},
        {{{0, 0}, {5, 1}, {9, 9}}, {1, NAN, 1}, 3, INKSTEP_INVALID_ARGUMENT},
        {{{0, 0}, {5, 1}, {9, 9}}, {1e-300, 1e300, 1}, 3, INKSTEP_INVALID_ARGUMENT},
        {{{0, 0}, {0x1p24 + 1, 0}}, {1, 1}, 2, INKSTEP_OUT_OF_RANGE},
        {{{0, 0}, {4e7, 0}, {9, 9}}, {1, 1, 1}, 3, INKSTEP_OUT_OF_RANGE},
        {{{0, 0}, {1e300, 0}, {9, 9}}, {1, 1, 1}, 3, INKSTEP_OUT_OF_RANGE},
        {{{0, 0}, {50, 10}, {90, 90}}, {1, -1, 1}, 3, INKSTEP_POLE},
        {{{0, 0}, {50, 10}, {90, 90}}, {1, -2, 4}, 3, INKSTEP_POLE},
        {{{0, 0}, {50, 10}, {90, 90}}, {0, 1, 1}, 3, INKSTEP_POLE},
        {{{0, 0}, {50, 10}, {90, 90}, {0, 70}}, {1, 1, 1, -1}, 4, INKSTEP_POLE},
        {{{0, 0}, {50, 10}}, {1, -1}, 2, INKSTEP_POLE},
    };
    int calls = 0;
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        assert_int_equal(inkstep_step_bezier(cases[index].points, cases[index].weights,
                                             cases[index].count, refuse_ticks, &calls),
                         cases[index].status);
    }
    assert_int_equal(calls, 0);
    /* Only the curve has to be in range, not its control points. */
    size_t count = 0;
    const inkstep_point bulge[] = {{0x1p24 - 100, 0}, {0x1p24 + 90, 50}, {0x1p24 - 100, 100}};
    assert_int_equal(inkstep_step_bezier(bulge, NULL, 3, count_ticks, &count), INKSTEP_OK);
}

TEST(other_bad_arguments_give_an_error_and_no_ticks)
{
    const inkstep_point points[] = {{0, 0}, {50, 10}, {90, 90}, {0, 70}};
    const inkstep_frame circle = inkstep_circle(points[0], 10);
    int calls = 0;
    const inkstep_status invalid[] = {
        inkstep_step_bezier(NULL, NULL, 3, refuse_ticks, &calls),
        inkstep_step_bezier(points, NULL, 3, NULL, NULL),
        inkstep_step_bezier_through(points, (double[]){1, 0, 1}, 3, refuse_ticks, &calls),
        inkstep_step_line3((inkstep_point3){0, 0, NAN}, (inkstep_point3){0}, refuse_ticks, &calls),
        inkstep_step_arc(circle, 0, 361, refuse_ticks, &calls),
        inkstep_step_arc(circle, INFINITY, 90, refuse_ticks, &calls),
        inkstep_step_ellipse(inkstep_circle(points[0], NAN), refuse_ticks, &calls),
        inkstep_step_ellipse(inkstep_ellipse(points[0], 1, 2, NAN), refuse_ticks, &calls),
        inkstep_step_spline(NULL, refuse_ticks, &calls),
        inkstep_step_spline(&(inkstep_spline){points, 4, 4, 0, 0}, refuse_ticks, &calls),
        inkstep_step_spline(&(inkstep_spline){points, 4, 3, 9, 0}, refuse_ticks, &calls),
        inkstep_step_spline(&(inkstep_spline){points, 3, 3, 0, INKSTEP_ENDS_OPEN}, refuse_ticks,
                            &calls),
        inkstep_step_nurbs(&(inkstep_nurbs){points, 4, 4, NULL, NULL}, refuse_ticks, &calls),
        inkstep_step_nurbs(&(inkstep_nurbs){points, 4, -1, NULL, NULL}, refuse_ticks, &calls),
        inkstep_step_nurbs(&(inkstep_nurbs){points, 2, 1, NULL, (double[]){0, 1, 0, 1}},
                           refuse_ticks, &calls),
        inkstep_step_nurbs(&(inkstep_nurbs){points, 4, 1, NULL, (double[]){0, 0, 1, 1, 2, 2}},
                           refuse_ticks, &calls),
        inkstep_smooth((inkstep_point[]){{0, 0}}, 1, 0, -1),
    };
    for (size_t index = 0; index < COUNT_OF(invalid); index++) {
        assert_int_equal(invalid[index], INKSTEP_INVALID_ARGUMENT);
    }
    assert_int_equal(inkstep_step_ellipse(inkstep_circle(points[0], 2e7), refuse_ticks, &calls),
                     INKSTEP_OUT_OF_RANGE);
    assert_int_equal(inkstep_step_line3_singly((inkstep_point3){0, 0, 2e7}, (inkstep_point3){0},
                                               refuse_ticks, &calls),
                     INKSTEP_OUT_OF_RANGE);
    assert_int_equal(
        inkstep_step_nurbs(&(inkstep_nurbs){points, 4, 2, (double[]){1, -3, 1, 1}, NULL},
                           refuse_ticks, &calls),
        INKSTEP_POLE);
    assert_int_equal(calls, 0);
}

/* Steps another curve in the middle of the first. */
static int record_and_interrupt(const inkstep_tick *ticks, size_t count, void *user)
{
    size_t ignored = 0;
    inkstep_step_ellipse(inkstep_circle((inkstep_point){0, 0}, 2000), count_ticks, &ignored);
    return record_ticks(ticks, count, user);
}

static void record_every_kind(inkstep_tick_sink sink, struct recording *ticks)
{
    struct random random = {6};
    for (int round = 0; round < 5 * SPECIMEN_KIND_COUNT; round++) {
        const struct specimen specimen =
            specimen_random(round % SPECIMEN_KIND_COUNT, 20000, &random);
        specimen_step(&specimen, sink, ticks);
    }
}

static void *record_with_interruptions(void *ticks)
{
    record_every_kind(record_and_interrupt, ticks);
    return NULL;
}

TEST(calls_from_threads_and_from_sinks_do_not_disturb_each_other)
{
    struct recording alone = {0};
    record_every_kind(record_ticks, &alone);
    struct recording together[3] = {0};
    pthread_t threads[3];
    for (size_t index = 0; index < COUNT_OF(threads); index++) {
        assert_int_equal(
            pthread_create(&threads[index], NULL, record_with_interruptions, &together[index]), 0);
    }
    for (size_t index = 0; index < COUNT_OF(threads); index++) {
        assert_int_equal(pthread_join(threads[index], NULL), 0);
        assert_same_ticks(&together[index], &alone);
        ARRAY_FREE(&together[index]);
    }
    ARRAY_FREE(&alone);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(circles_have_no_corner_steps),
        cmocka_unit_test(ellipses_lie_where_their_constructors_say),
        cmocka_unit_test(curves_pass_their_through_points),
        cmocka_unit_test(an_unclamped_nurbs_tells_its_start),
        cmocka_unit_test(a_line_takes_as_many_ticks_as_its_longer_axis),
        cmocka_unit_test(a_path_split_at_its_lines_gives_the_same_ticks),
        cmocka_unit_test(vector_lanes_give_the_same_ticks),
        cmocka_unit_test(lines_in_three_axes_stay_in_the_cells_they_pass),
        cmocka_unit_test(a_sink_can_stop_the_stepping),
        cmocka_unit_test(bad_beziers_give_an_error_and_no_ticks),
        cmocka_unit_test(other_bad_arguments_give_an_error_and_no_ticks),
        cmocka_unit_test(calls_from_threads_and_from_sinks_do_not_disturb_each_other),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
