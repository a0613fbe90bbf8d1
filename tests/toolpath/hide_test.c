/* Hiding where many covers lie over one another. */
#include "support/test.h"
#include "toolpath/area/area.h"
#include "toolpath/area/hide.h"

enum {
    RIDGES = 120,
    RIDGE_POINTS = 60,
    SAMPLES_PER_SIDE = 50,
    CROWD = 90,
};

static struct layer *start_drawing(struct drawing *drawing)
{
    struct layer_settings settings = LAYER_DEFAULTS;
    settings.hide = true;
    struct layer *layer = drawing_add_layer(drawing, "ink", &settings, &(struct diagnostics){0});
    assert_non_null(layer);
    return layer;
}

static struct paths *start_cover(struct drawing *drawing)
{
    const struct shape shape = {.is_filled = true, .rule = FILL_EVEN_ODD};
    assert_true(
        drawing_start_shape(drawing, &drawing->layers.items[0], shape, &(struct diagnostics){0}));
    return &drawing->layers.items[0].paths;
}

static void add_circle(struct paths *paths, struct point center, double radius)
{
    paths_add_arc(paths, &(struct arc){{{radius, 0}, {0, radius}, center}, 0, 360});
}

/* Frees the drawing. */
static double visible_mm(struct drawing *drawing)
{
    struct diagnostics diagnostics = {0};
    if (!paint_drawing(drawing, 0.04, &diagnostics)) {
        fail_msg("%s", diagnostics.message);
    }
    const struct paths *paths = &drawing->layers.items[0].paths;
    double length_mm = 0;
    for (size_t index = 0; index < paths->strokes.count; index++) {
        length_mm += path_length(paths_get(paths, index));
    }
    drawing_free(drawing);
    return length_mm;
}

TEST(nested_circles_hide_nothing_of_one_another)
{
    struct drawing drawing = {0};
    start_drawing(&drawing);
    double expected_mm = 0;
    for (int ring = 0; ring < 700; ring++) {
        const double radius = 40 - 0.05 * ring;
        add_circle(start_cover(&drawing), (struct point){60, 60}, radius);
        expected_mm += 1.5 * M_PI * radius;
    }
    paths_add_rectangle(start_cover(&drawing), (struct box){{60, 60}, {110, 110}},
                        (struct point){0, 0});
    assert_near(visible_mm(&drawing), expected_mm + 200, 1);
}

TEST(a_cover_over_the_hole_of_another_still_hides)
{
    struct drawing drawing = {0};
    start_drawing(&drawing);
    for (int ring = 0; ring < CROWD; ring++) {
        add_circle(start_cover(&drawing), (struct point){0, 0}, 5 - 0.01 * ring);
    }
    add_circle(start_cover(&drawing), (struct point){0, 0}, 30);
    add_circle(&drawing.layers.items[0].paths, (struct point){0, 0}, 10);
    add_circle(start_cover(&drawing), (struct point){0, 0}, 20);
    assert_near(visible_mm(&drawing), 2 * M_PI * (30 + 20), 0.01);
}

/* The oracle keeps the highest ridge so far, from the front to the back. */
TEST(ridges_show_above_the_horizon_of_those_in_front)
{
    static double heights[RIDGES][RIDGE_POINTS];
    struct random random = {11};
    struct drawing drawing = {0};
    start_drawing(&drawing);
    for (int ridge = 0; ridge < RIDGES; ridge++) {
        struct paths *paths = start_cover(&drawing);
        paths_move_to(paths, (struct point){0, -1});
        for (int x = 0; x < RIDGE_POINTS; x++) {
            const bool is_end = x == 0 || x == RIDGE_POINTS - 1;
            heights[ridge][x] =
                is_end ? -1 : 0.2 * (RIDGES - ridge) + random_between(&random, 0, 4);
            paths_line_to(paths, (struct point){x, heights[ridge][x]});
        }
    }
    double expected_mm = 0;
    for (int sample = 0; sample < (RIDGE_POINTS - 1) * SAMPLES_PER_SIDE; sample++) {
        const int x = sample / SAMPLES_PER_SIDE;
        double horizon = -HUGE_VAL;
        for (int ridge = RIDGES; ridge-- > 0;) {
            const double rise = heights[ridge][x + 1] - heights[ridge][x];
            const double y =
                heights[ridge][x] + rise * (sample % SAMPLES_PER_SIDE + 0.5) / SAMPLES_PER_SIDE;
            expected_mm += y > horizon ? hypot(1, rise) / SAMPLES_PER_SIDE : 0;
            horizon = fmax(horizon, y);
        }
    }
    assert_near(visible_mm(&drawing) / expected_mm, 1, 0.002);
}

/* Cuts by every later cover, with no search at all. */
static struct paths cut_by_all(const struct covers *covers, struct path path, uint32_t shape)
{
    struct paths pieces = {0};
    paths_add_path(&pieces, path, false);
    for (size_t turn = 0; turn < covers->list.count; turn++) {
        const struct cover *cover = &covers->list.items[covers->tree.items[turn]];
        struct paths kept = {0};
        for (size_t index = 0; index < pieces.strokes.count && cover->shape > shape; index++) {
            region_cut(cover->region, paths_get(&pieces, index), cover->visible_side, &kept);
        }
        paths_free(cover->shape > shape ? &pieces : &kept);
        pieces = cover->shape > shape ? kept : pieces;
    }
    return pieces;
}

static void add_random_crowd(struct drawing *drawing, struct random *random)
{
    while (drawing->shapes.count < CROWD) {
        const struct point at = {random_between(random, 0, 30), random_between(random, 0, 30)};
        const double size = random_between(random, 8, 20);
        for (uint32_t ring = 0, count = random_below(random, 4); ring < count; ring++) {
            add_circle(start_cover(drawing), at, size - 2 * ring);
        }
        struct paths *paths = start_cover(drawing);
        paths_move_to(paths, at);
        for (int corner = 0; corner < 4; corner++) {
            paths_line_to(paths, (struct point){random_between(random, -20, 50),
                                                random_between(random, -20, 50)});
        }
    }
}

TEST(a_crowd_changes_no_bit_of_what_stays_visible)
{
    struct random random = {5};
    const char *wanted = getenv("INKSTEP_TRIALS");
    for (long trial = wanted != NULL ? strtol(wanted, NULL, 10) : 10; trial > 0; trial--) {
        struct drawing drawing = {0};
        const struct paths *strokes = &start_drawing(&drawing)->paths;
        add_random_crowd(&drawing, &random);
        struct covers covers = {0};
        assert_true(covers_collect(&covers, &drawing));
        for (uint32_t shape = 0; shape < strokes->strokes.count; shape++) {
            struct paths visible = {0};
            covers_hide(&covers, paths_get(strokes, shape), shape, &visible);
            struct paths expected = cut_by_all(&covers, paths_get(strokes, shape), shape);
            assert_true(visible.nodes.count == expected.nodes.count);
            for (size_t node = 0; node < visible.nodes.count; node++) {
                assert_true(
                    point_equal(visible.nodes.items[node].at, expected.nodes.items[node].at));
            }
            paths_free(&visible);
            paths_free(&expected);
        }
        assert_true(covers.is_indexed);
        covers_free(&covers);
        drawing_free(&drawing);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nested_circles_hide_nothing_of_one_another),
        cmocka_unit_test(a_cover_over_the_hole_of_another_still_hides),
        cmocka_unit_test(ridges_show_above_the_horizon_of_those_in_front),
        cmocka_unit_test(a_crowd_changes_no_bit_of_what_stays_visible),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
