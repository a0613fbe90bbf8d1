#include "geom/box_tree.h"
#include "support/outline_oracle.h"
#include "support/test.h"

enum {
    ROUNDS = 120,
    SAMPLES = 40,
    PIECES = 200
};

/* Above the error of sampling a curve in PIECES. */
#define MARGIN 0.05

static struct region *region_of(const struct paths *outline, enum fill_rule rule)
{
    struct region *region = region_create();
    assert_non_null(region);
    assert_true(region_add(region, outline, 0, outline->strokes.count, rule));
    return region;
}

static struct paths circle(double x, double y, double radius, double start_degrees)
{
    struct paths paths = {0};
    const struct arc arc =
        arc_ellipse((struct point){x, y}, (struct point){radius, radius}, start_degrees);
    paths_add_arc(&paths, &arc);
    return paths;
}

static struct paths rectangle(double left, double bottom, double right, double top)
{
    struct paths paths = {0};
    paths_add_rectangle(&paths, (struct box){{left, bottom}, {right, top}}, (struct point){0, 0});
    return paths;
}

static struct paths line(double from_x, double from_y, double to_x, double to_y)
{
    struct paths paths = {0};
    paths_move_to(&paths, (struct point){from_x, from_y});
    paths_line_to(&paths, (struct point){to_x, to_y});
    return paths;
}

/* Frees both sets of paths. */
static void check_cut(struct paths outline, struct paths stroke, enum region_side side,
                      size_t stroke_count, double length)
{
    struct region *region = region_of(&outline, FILL_NONZERO);
    struct paths kept = {0};
    region_cut(region, paths_get(&stroke, 0), side, &kept);
    struct oracle_outline sampled = oracle_sample(&kept, 2000);
    assert_int_equal(kept.strokes.count, stroke_count);
    assert_near(oracle_length(&sampled), length, 1e-4);
    ARRAY_FREE(&sampled);
    paths_free(&kept);
    paths_free(&outline);
    paths_free(&stroke);
    region_free(region);
}

TEST(tangents_leave_no_crumbs_and_no_breaks)
{
    check_cut(circle(0, 0, 10, 17), line(-5, 10, 5, 10), REGION_INSIDE, 0, 0);
    check_cut(circle(0, 0, 10, 0), line(-5, 10, 5, 10), REGION_OUTSIDE, 1, 10);
    check_cut(rectangle(-10, -10, 10, 10), circle(0, 0, 10, 30), REGION_INSIDE, 1, 20 * M_PI);
    check_cut(circle(0, 0, 10, 10), circle(5, 0, 5, 45), REGION_OUTSIDE, 0, 0);
    check_cut(circle(0, 0, 10, 10), circle(15, 0, 5, 45), REGION_OUTSIDE, 1, 10 * M_PI);
}

TEST(shared_edges_are_boundary)
{
    check_cut(rectangle(0, 0, 10, 10), line(-5, 0, 20, 0), REGION_INSIDE, 1, 10);
    check_cut(rectangle(0, 0, 10, 10), line(-5, 0, 20, 0), REGION_OUTSIDE, 2, 15);
    check_cut(rectangle(0, 0, 10, 10), line(-5, 0, 20, 0), REGION_OUTSIDE_OR_BOUNDARY, 1, 25);
    check_cut(circle(3, 4, 10, 0), circle(3, 4, 10, 33), REGION_INSIDE, 1, 20 * M_PI);
    check_cut(circle(3, 4, 10, 0), circle(3, 4, 10, 33), REGION_OUTSIDE, 0, 0);
}

TEST(lines_through_vertices_and_dots)
{
    check_cut(rectangle(0, 0, 10, 10), line(-5, -5, 15, 15), REGION_INSIDE, 1, 10 * M_SQRT2);
    check_cut(rectangle(0, 0, 10, 10), line(-5, 5, 5, -5), REGION_INSIDE, 0, 0);
    check_cut(circle(0, 0, 10, 0), line(1, 1, 1, 1), REGION_INSIDE, 1, 0);
    check_cut(circle(0, 0, 10, 0), line(6, 8, 6, 8), REGION_INSIDE, 1, 0);
    check_cut(circle(0, 0, 10, 0), line(9, 9, 9, 9), REGION_INSIDE, 0, 0);
    check_cut(line(0, 0, 9, 9), line(1, 1, 5, 5), REGION_OUTSIDE, 1, 4 * M_SQRT2);
}

TEST(a_loop_is_not_broken_at_its_start)
{
    check_cut(rectangle(0, -20, 20, 20), circle(0, 0, 10, 0), REGION_INSIDE, 1, 10 * M_PI);
}

TEST(a_huge_region_costs_no_precision)
{
    check_cut(rectangle(0, -1e7, 1e7, 1e7), circle(0, 0, 1, 10), REGION_OUTSIDE, 1, M_PI);
}

static void check_random_cut(struct random *random, double grid, enum fill_rule rule)
{
    struct paths outline = {0};
    struct paths stroke = {0};
    oracle_add_random_stroke(&outline, random, grid, true);
    oracle_add_random_stroke(&outline, random, grid, true);
    oracle_add_random_stroke(&stroke, random, grid, random_below(random, 2));
    struct region *region = region_of(&outline, rule);
    struct paths kept[2] = {0};
    region_cut(region, paths_get(&stroke, 0), REGION_INSIDE, &kept[0]);
    region_cut(region, paths_get(&stroke, 0), REGION_OUTSIDE, &kept[1]);
    struct oracle_outline edge = oracle_sample(&outline, PIECES);
    struct oracle_outline whole = oracle_sample(&stroke, PIECES);
    double length = 0;
    for (int side = 0; side < 2; side++) {
        struct oracle_outline part = oracle_sample(&kept[side], PIECES);
        length += oracle_length(&part);
        for (int sample = 0; sample < SAMPLES && part.count > 0; sample++) {
            const struct point point = oracle_point_on(&part, random);
            assert_at_most(oracle_distance(&whole, point), MARGIN);
            if (oracle_is_inside(&edge, rule, point) != (side == 0)) {
                assert_at_most(oracle_distance(&edge, point), MARGIN);
            }
        }
        ARRAY_FREE(&part);
        paths_free(&kept[side]);
    }
    assert_near(length, oracle_length(&whole), MARGIN);
    ARRAY_FREE(&edge);
    ARRAY_FREE(&whole);
    region_free(region);
    paths_free(&outline);
    paths_free(&stroke);
}

TEST(random_strokes_are_split_between_the_sides)
{
    struct random random = {1};
    for (int round = 0; round < ROUNDS; round++) {
        check_random_cut(&random, round % 3 * 25, round % 2 ? FILL_NONZERO : FILL_EVEN_ODD);
    }
}

static void check_random_intersection(struct random *random, double grid, enum fill_rule rule)
{
    /* The first two are united, and cut by the third. */
    struct region *regions[2] = {region_create(), region_create()};
    struct oracle_outline edges[3];
    for (int index = 0; index < 3; index++) {
        struct paths outline = {0};
        oracle_add_random_stroke(&outline, random, grid, true);
        assert_true(region_add(regions[index / 2], &outline, 0, 1, rule));
        edges[index] = oracle_sample(&outline, PIECES);
        paths_free(&outline);
    }
    struct paths result = {0};
    region_intersect(regions[0], regions[1], &result);
    struct oracle_outline both = oracle_sample(&result, PIECES);
    for (int sample = 0; sample < SAMPLES; sample++) {
        const struct point point = {random_between(random, 0, 100), random_between(random, 0, 100)};
        const bool expected = (oracle_is_inside(&edges[0], rule, point) ||
                               oracle_is_inside(&edges[1], rule, point)) &&
                              oracle_is_inside(&edges[2], rule, point);
        if (oracle_is_inside(&both, sample % 2 ? FILL_NONZERO : FILL_EVEN_ODD, point) != expected) {
            assert_at_most(
                fmin(fmin(oracle_distance(&edges[0], point), oracle_distance(&edges[1], point)),
                     oracle_distance(&edges[2], point)),
                MARGIN);
        }
    }
    for (int index = 0; index < 3; index++) {
        ARRAY_FREE(&edges[index]);
    }
    ARRAY_FREE(&both);
    paths_free(&result);
    region_free(regions[0]);
    region_free(regions[1]);
}

TEST(random_intersections_hold_what_is_in_both)
{
    struct random random = {2};
    for (int round = 0; round < ROUNDS; round++) {
        check_random_intersection(&random, round % 3 * 25,
                                  round % 2 ? FILL_NONZERO : FILL_EVEN_ODD);
    }
}

TEST(the_box_tree_finds_what_a_scan_finds)
{
    struct random random = {3};
    struct box boxes[300];
    struct box_tree tree = {0};
    for (size_t count = 0; count < COUNT_OF(boxes); count++) {
        const struct point at = {random_between(&random, 0, 100), random_between(&random, 0, 100)};
        boxes[count] = box_widen((struct box){at, at}, random_between(&random, 0, 20));
        assert_true(box_tree_build(&tree, boxes, count));
        int found[COUNT_OF(boxes)] = {0};
        size_t item = 0;
        for (struct box_search search = box_tree_search(&tree, boxes[count]);
             box_search_next(&search, &item);) {
            found[item]++;
        }
        for (size_t index = 0; index < count; index++) {
            assert_int_equal(found[index], box_overlaps(boxes[index], boxes[count]));
        }
    }
    box_tree_free(&tree);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tangents_leave_no_crumbs_and_no_breaks),
        cmocka_unit_test(shared_edges_are_boundary),
        cmocka_unit_test(lines_through_vertices_and_dots),
        cmocka_unit_test(a_loop_is_not_broken_at_its_start),
        cmocka_unit_test(a_huge_region_costs_no_precision),
        cmocka_unit_test(random_strokes_are_split_between_the_sides),
        cmocka_unit_test(random_intersections_hold_what_is_in_both),
        cmocka_unit_test(the_box_tree_finds_what_a_scan_finds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
