/* The tracing styles, on pictures that cairo draws. A pixel is 1 mm on a large bed. */
#include "base/random.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/sketchpad.h"
#include "support/test.h"

enum {
    WIDTH = 400,
    HEIGHT = 280
};

static struct plan trace(const char *keys)
{
    return plan_job("extends: grbl",
                    scratch_format("shapes: [picture: {file: a.png, width: %d, %s}]", WIDTH, keys));
}

static const struct paths *strokes_of(const struct plan *plan)
{
    return &plan->drawing.layers.items[0].paths;
}

static void add_polygon(cairo_t *pad, struct point center, double radius, int sides, int stride)
{
    cairo_new_sub_path(pad);
    for (int corner = 0; corner < sides; corner++) {
        const double angle = 0.3 + 2 * M_PI * corner * stride / sides;
        cairo_line_to(pad, center.x + radius * cos(angle), center.y + radius * sin(angle));
    }
    cairo_close_path(pad);
}

static void add_circle(cairo_t *pad, double x, double y, double radius)
{
    cairo_new_sub_path(pad);
    cairo_arc(pad, x, y, radius, 0, 2 * M_PI);
    cairo_close_path(pad);
}

static void add_line(cairo_t *pad, struct point from, struct point to)
{
    cairo_move_to(pad, from.x, from.y);
    cairo_line_to(pad, to.x, to.y);
}

/* A lamp to one side, the sharp shadow of a hand, and grain. Paper in the shadow is darker than
 * half of that in the light. */
static double photograph(double brightness, struct point at, void *random)
{
    const double light = (0.95 - 0.3 * at.x / WIDTH) * (at.x + 0.4 * at.y > 330 ? 0.6 : 1);
    return light * (0.15 + 0.85 * brightness) + random_between(random, -0.04, 0.04);
}

static double two_tones(double brightness, struct point at, void *user)
{
    (void)at, (void)user;
    return round(brightness);
}

static cairo_t *draw_lines(double width, struct paths *truth)
{
    cairo_t *pad = sketchpad_create(WIDTH, HEIGHT);
    add_circle(pad, 80.3, 190.2, 60);
    add_line(pad, (struct point){10, 150.4}, (struct point){170, 240});
    add_line(pad, (struct point){20, 30}, (struct point){220, 60});
    add_line(pad, (struct point){20, 60}, (struct point){220, 30});
    add_polygon(pad, (struct point){300, 170}, 85, 5, 2);
    add_line(pad, (struct point){260, 50.3}, (struct point){380, 50.3});
    add_line(pad, (struct point){320.6, 50.3}, (struct point){320.6, 10});
    add_line(pad, (struct point){190.3, 110.7}, (struct point){190.3, 110.7});
    sketchpad_note_path(pad, truth);
    cairo_set_line_width(pad, width);
    cairo_stroke(pad);
    return pad;
}

static bool has_stroke(const struct paths *paths, struct point from, struct point to, double slack)
{
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        const bool is_reversed = point_distance(path_end(path), from) < slack;
        if (point_distance(path_start(path), is_reversed ? to : from) < slack &&
            point_distance(path_end(path), is_reversed ? from : to) < slack) {
            return true;
        }
    }
    return false;
}

TEST(centre_lines_are_found_within_a_pixel_and_go_on_through_crossings)
{
    const struct {
        double width;
        sketchpad_filter *filter;
    } cases[] = {{2, NULL}, {4, NULL}, {7, NULL}, {4, photograph}, {5, two_tones}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct paths truth = {0};
        cairo_t *pad = draw_lines(cases[index].width, &truth);
        sketchpad_save(pad, "a.png", cases[index].filter, &(struct random){index});
        struct plan plan = trace("style: centerline");
        const struct paths *found = strokes_of(&plan);
        const struct distances there = distances_between(found, &truth, 0.2);
        const struct distances back = distances_between(&truth, found, 0.2);
        assert_at_most(greater(there.mean, back.mean), 0.2);
        assert_at_most(greater(there.high, back.high), 1);
        assert_at_most(greater(there.most, back.most), 1.5 + cases[index].width / 3);
        assert_int_equal(found->strokes.count, truth.strokes.count);
        assert_true(has_stroke(found, (struct point){20, 30}, (struct point){220, 60}, 1));
        assert_true(
            has_stroke(found, (struct point){190.3, 110.7}, (struct point){190.3, 110.7}, 0.6));
        assert_at_most((double)found->nodes.count, 250);
        plan_free(&plan);
        paths_free(&truth);
        cairo_destroy(pad);
    }
}

TEST(solid_ink_is_drawn_by_its_edge_and_dust_is_left_out)
{
    cairo_t *pad = sketchpad_create(WIDTH, HEIGHT);
    add_circle(pad, 200, 150, 50);
    cairo_rectangle(pad, 30, 200, 2, 2);
    cairo_fill(pad);
    add_line(pad, (struct point){20, 30}, (struct point){380, 60});
    cairo_set_line_width(pad, 6);
    cairo_stroke(pad);
    sketchpad_save(pad, "a.png", NULL, NULL);
    cairo_destroy(pad);
    struct plan plan = trace("style: centerline");
    assert_int_equal(strokes_of(&plan)->strokes.count, 2);
    assert_near(paths_bounds(strokes_of(&plan)).max.y, 197, 1.5);
    plan_free(&plan);
    plan = trace("style: centerline, speck: 1, max_width: 120");
    assert_int_equal(strokes_of(&plan)->strokes.count, 3);
    assert_true(
        has_stroke(strokes_of(&plan), (struct point){200, 150}, (struct point){200, 150}, 1));
    plan_free(&plan);
}

static double lamplight(double brightness, struct point at, void *user)
{
    (void)user;
    return (1 - 0.6 * at.x / WIDTH) * (0.1 + 0.9 * brightness);
}

TEST(outlines_are_closed_and_have_their_corners)
{
    sketchpad_filter *const filters[] = {NULL, lamplight, two_tones};
    struct paths truth = {0};
    cairo_t *pad = sketchpad_create(WIDTH, HEIGHT);
    add_polygon(pad, (struct point){80, 190}, 70, 3, 1);
    add_polygon(pad, (struct point){230, 200}, 60, 4, 1);
    add_polygon(pad, (struct point){340, 70}, 50, 6, 1);
    add_circle(pad, 120, 60, 45);
    add_circle(pad, 125, 60, 12);
    sketchpad_note_path(pad, &truth);
    cairo_set_fill_rule(pad, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_fill(pad);
    for (size_t index = 0; index < COUNT_OF(filters); index++) {
        sketchpad_save(pad, "a.png", filters[index], NULL);
        struct plan plan = trace("style: outline");
        const struct paths *found = strokes_of(&plan);
        const double most = filters[index] == two_tones ? 0.9 : 0.4;
        assert_at_most(distances_between(found, &truth, 0.2).most, most);
        assert_at_most(distances_between(&truth, found, 0.2).most, most);
        assert_int_equal(found->strokes.count, 5);
        size_t straight_sides = 0;
        for (size_t stroke = 0; stroke < 5; stroke++) {
            const struct path path = paths_get(found, stroke);
            assert_true(path_is_closed(path));
            straight_sides += path.count <= 7 ? path.count - 1 : 0;
        }
        assert_true(straight_sides == 3 + 4 + 6 || filters[index] == two_tones);
        plan_free(&plan);
    }
    paths_free(&truth);
    cairo_destroy(pad);
}

static double drawn_mm(const char *layer, const char *beside)
{
    scratch_write("job.yaml",
                  scratch_format("layers: [{%s shapes: [{picture: {file: a.png, width: 40, at: [5, "
                                 "5], style: outline}, %s}]}]",
                                 layer, beside));
    return json_number(run_ok("inkstep sim job.yaml -m cnc-3018 --json"), "draw_mm");
}

TEST(outlines_can_be_filled_and_cut_and_keep_their_holes)
{
    cairo_t *pad = sketchpad_create(100, 100);
    add_circle(pad, 50, 50, 45);
    add_circle(pad, 50, 50, 25);
    cairo_set_fill_rule(pad, CAIRO_FILL_RULE_EVEN_ODD);
    cairo_fill(pad);
    sketchpad_save(pad, "a.png", NULL, NULL);
    cairo_destroy(pad);
    assert_near(drawn_mm("", ""), 2 * M_PI * (18 + 10), 0.5);
    assert_near(drawn_mm("", "fill: {spacing: 0.5, inset: 0, link: false, outline: false}"),
                M_PI * (18 * 18 - 10 * 10) / 0.5, 15);
    assert_near(drawn_mm("cut: {operation: profile, tool: 2, depth: 0.5, entry: plunge},", ""),
                2 * M_PI * (19 + 9), 1);
}

static double cone(double brightness, struct point at, void *user)
{
    (void)brightness, (void)user;
    return 0.99 - point_distance(at, (struct point){200, 140}) / 200;
}

static bool is_on_a_ring(struct path path)
{
    bool is_on = true;
    struct curve curve;
    for (size_t cursor = 0; path_next_curve(path, &cursor, &curve);) {
        const struct point at = curve_point(&curve, 0.4);
        const double radius = point_distance(at, (struct point){200, 140});
        /* Smoothing bends a line where it meets the edge. */
        is_on = is_on && fabs(remainder(radius + 2, 20)) <
                             (fabs(at.y - 140) < 136 && fabs(at.x - 200) < 196 ? 0.15 : 1);
    }
    return is_on;
}

TEST(contours_lie_at_their_heights)
{
    cairo_t *pad = sketchpad_create(WIDTH, HEIGHT);
    sketchpad_save(pad, "a.png", cone, NULL);
    cairo_destroy(pad);
    struct plan plan = plan_job(
        "extends: grbl", "layers: [{width: 1, shapes: [picture: {file: a.png, width: 400, style: "
                         "contour, heights: [-500, 500], interval: 100, label_size: 0}]}]");
    /* Seven whole rings, and two that the upper and lower edges cut in two. */
    assert_int_equal(strokes_of(&plan)->strokes.count, 7 + 2 * 2);
    for (size_t index = 0; index < strokes_of(&plan)->strokes.count; index++) {
        assert_true(is_on_a_ring(paths_get(strokes_of(&plan), index)));
    }
    plan_free(&plan);
    scratch_write("job.yaml",
                  "shapes: [picture: {file: a.png, width: 40, style: contour, interval: 0.01}]");
    assert_contains(run("inkstep sim job.yaml").errors, "over the limit of 500");
}

static double slope(double brightness, struct point at, void *user)
{
    (void)brightness, (void)user;
    return 0.205 + 0.09 * at.y / HEIGHT;
}

/* Where the first stroke of a label of this value lies from the label's middle. */
static struct box first_stroke_of(int value, size_t *stroke_count, struct point *size)
{
    struct plan plan = plan_job(
        "extends: grbl",
        scratch_format("shapes: [text: {string: '%d', size: 9, align: center, at: [50, 45.5]}]",
                       value));
    const struct box first = path_bounds(paths_get(strokes_of(&plan), 0));
    *stroke_count = strokes_of(&plan)->strokes.count;
    *size = box_size(paths_bounds(strokes_of(&plan)));
    plan_free(&plan);
    return (struct box){point_subtract(first.min, (struct point){50, 50}),
                        point_subtract(first.max, (struct point){50, 50})};
}

/* The lines are level and closer than a label needs, so labels must dodge each other. */
TEST(contour_labels_say_their_height_and_overlap_nothing)
{
    cairo_t *pad = sketchpad_create(WIDTH, HEIGHT);
    sketchpad_save(pad, "a.png", slope, NULL);
    cairo_destroy(pad);
    struct plan plan =
        plan_job("extends: grbl", "layers: [{width: 1, shapes: [picture: {file: a.png, width: 400, "
                                  "height: 72, style: contour, interval: 1, label_size: 9}]}]");
    const struct paths *found = strokes_of(&plan);
    unsigned labelled = 0;
    /* The labels come first. */
    for (size_t first = 0, count; box_size(path_bounds(paths_get(found, first))).y > 1;
         first += count) {
        const struct box start = path_bounds(paths_get(found, first));
        const int value = (int)round(20.5 + box_center(start).y / 8);
        struct point size;
        const struct box wanted = first_stroke_of(value, &count, &size);
        assert_near(start.min.y - wanted.min.y, 8 * (value - 20.5), 0.1);
        struct box label = BOX_EMPTY;
        for (size_t index = first; index < first + count; index++) {
            label = box_union(label, path_bounds(paths_get(found, index)));
        }
        assert_near(point_distance(box_size(label), size), 0, 0.05);
        for (size_t index = 0; index < found->strokes.count; index++) {
            assert_true(index - first < count ||
                        !box_overlaps(box_widen(label, 1), path_bounds(paths_get(found, index))));
        }
        labelled |= 1U << (value - 22);
    }
    /* The lowest and the highest line are too near the edge. */
    assert_int_equal(labelled, 0x7F);
    plan_free(&plan);
}

static double noise(double brightness, struct point at, void *random)
{
    (void)at;
    return random_between(random, 0, 1) < 0.1 ? random_between(random, 0, 1) : brightness;
}

TEST(any_scribble_gives_strokes_inside_the_picture)
{
    const char *given = getenv("INKSTEP_TRIALS");
    const char *const styles[] = {"centerline", "outline", "contour"};
    for (long trial = 0; trial < (given != NULL ? strtol(given, NULL, 10) : 30); trial++) {
        struct random random = {(uint64_t)trial};
        const struct point size = {1 + random_below(&random, 90), 1 + random_below(&random, 90)};
        cairo_t *pad = sketchpad_create((int)size.x, (int)size.y);
        for (uint32_t count = random_below(&random, 30); count > 0; count--) {
            const double x = random_between(&random, -5, size.x + 5);
            cairo_line_to(pad, x, random_between(&random, -5, size.y + 5));
        }
        cairo_set_line_width(pad, random_between(&random, 0.5, 6));
        cairo_stroke(pad);
        sketchpad_filter *const filters[] = {NULL, noise, two_tones, photograph};
        sketchpad_save(pad, "a.png", filters[trial % 4], &random);
        cairo_destroy(pad);
        struct plan plan = plan_job(
            "extends: grbl",
            scratch_format("shapes: [line: [[9, 9], [49, 49]], picture: {file: a.png, at: [9, 9], "
                           "width: 40, height: 40, style: %s}]",
                           styles[trial % 3]));
        for (size_t index = 0; index < strokes_of(&plan)->nodes.count; index++) {
            const struct point at = strokes_of(&plan)->nodes.items[index].at;
            assert_at_most(fabs(at.x - 29), 20 + 1e-9);
            assert_at_most(fabs(at.y - 29), 20 + 1e-9);
        }
        plan_free(&plan);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(centre_lines_are_found_within_a_pixel_and_go_on_through_crossings),
        cmocka_unit_test(solid_ink_is_drawn_by_its_edge_and_dust_is_left_out),
        cmocka_unit_test(outlines_are_closed_and_have_their_corners),
        cmocka_unit_test(outlines_can_be_filled_and_cut_and_keep_their_holes),
        cmocka_unit_test(contours_lie_at_their_heights),
        cmocka_unit_test(contour_labels_say_their_height_and_overlap_nothing),
        cmocka_unit_test(any_scribble_gives_strokes_inside_the_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
