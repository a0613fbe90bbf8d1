#include "toolpath/shorten/shorten.h"

#include "base/random.h"
#include "support/ink_oracle.h"
#include "support/test.h"

#define TOLERANCE_MM 0.04

static struct plan plan;

static struct layer *add_layer(void)
{
    struct diagnostics diagnostics = {0};
    struct layer *layer = drawing_add_layer(&plan.drawing, "", &LAYER_DEFAULTS, &diagnostics);
    assert_true(layer != NULL &&
                drawing_start_shape(&plan.drawing, layer, (struct shape){0}, &diagnostics));
    return layer;
}

static struct layer *start(enum optimize_level level)
{
    plan_free(&plan);
    plan.join_mm = DEFAULT_JOIN_MM;
    plan.optimize = level;
    plan.tolerance_mm = TOLERANCE_MM;
    return add_layer();
}

static void line(struct layer *layer, double x0, double y0, double x1, double y1)
{
    paths_move_to(&layer->paths, (struct point){x0, y0});
    paths_line_to(&layer->paths, (struct point){x1, y1});
}

static void square(struct layer *layer, double x, double y, double side)
{
    paths_add_rectangle(&layer->paths, (struct box){{x, y}, {x + side, y + side}},
                        (struct point){0, 0});
}

static void arc(struct layer *layer, struct point center, double radius, double from, double sweep)
{
    struct arc whole = arc_ellipse(center, (struct point){radius, radius}, 0);
    paths_add_arc(&layer->paths, &(struct arc){whole.frame, from, sweep});
}

static struct plot_extent measure(const struct paths *paths)
{
    struct plot_extent extent = {.strokes = paths->strokes.count};
    for (size_t index = 0; index < paths->strokes.count; index++) {
        const struct path path = paths_get(paths, index);
        extent.draw_mm += path_length(path);
        extent.travel_mm +=
            index == 0 ? 0
                       : point_distance(path_end(paths_get(paths, index - 1)), path_start(path));
    }
    return extent;
}

/* Shortens the job, and measures its first layer. */
static struct plot_extent shorten_unchecked(void)
{
    struct diagnostics diagnostics = {0};
    assert_true(shorten_plan(&plan, &diagnostics));
    return measure(&plan.drawing.layers.items[0].paths);
}

/* The same, and the oracle must find the same ink. */
static struct plot_extent shorten(void)
{
    const struct paths *paths = &plan.drawing.layers.items[0].paths;
    struct paths before = {0};
    for (size_t index = 0; index < paths->strokes.count; index++) {
        paths_add_path(&before, paths_get(paths, index), false);
    }
    const struct plot_extent extent = shorten_unchecked();
    assert_ink_within(&before, paths, fmin(plan.join_mm, TOLERANCE_MM) + INK_ORACLE_ERROR_MM);
    assert_ink_within(paths, &before, plan.join_mm / 2 + INK_ORACLE_ERROR_MM);
    paths_free(&before);
    return extent;
}

static struct point random_point(struct random *random, double size)
{
    const double x = random_between(random, 0, size);
    return (struct point){x, random_between(random, 0, size)};
}

static void add_random_curve(struct paths *paths, struct random *random, double size)
{
    struct curve curve = {1 + (int)random_below(random, 3), .weights = {1, 1, 1, 1}};
    curve.points[0] = ARRAY_LAST(&paths->nodes).at;
    for (int index = 1; index <= curve.degree; index++) {
        curve.points[index] =
            point_add(curve.points[0],
                      point_subtract(random_point(random, size), random_point(random, size)));
    }
    if (curve.degree > 1 && random_below(random, 2) == 0) {
        curve.weights[1] = random_between(random, 0.4, 2);
    }
    paths_curve_to(paths, &curve);
}

/* Part of an earlier curve, in either direction, and perhaps a little to one side. */
static void add_random_repeat(struct paths *paths, struct random *random)
{
    const struct path path = paths_get(paths, random_below(random, (uint32_t)paths->strokes.count));
    struct curve curve;
    size_t cursor = 0;
    if (path_next_curve(path, &cursor, &curve)) {
        const double from = clamp(random_between(random, -0.5, 1.5), 0, 1);
        const double to = clamp(random_between(random, -0.5, 1.5), 0, 1);
        const struct transform shift =
            transform_translation(random_point(random, random_below(random, 3) * 0.012));
        curve = curve_part(&curve, from, to);
        curve = curve_transformed(&curve, &shift);
        paths_move_to(paths, curve.points[0]);
        paths_curve_to(paths, &curve);
    }
}

static void add_random_strokes(struct paths *paths, struct random *random, uint32_t count)
{
    static const double sizes[] = {0.02, 0.3, 5, 15};
    for (uint32_t index = 0; index < count; index++) {
        const uint32_t kind = index == 0 ? 0 : random_below(random, 4);
        if (kind == 1) {
            add_random_repeat(paths, random);
        } else if (kind == 2) {
            const struct point end =
                path_end(paths_get(paths, random_below(random, (uint32_t)paths->strokes.count)));
            paths_move_to(paths,
                          point_add(end, random_point(random, random_below(random, 2) * 0.06)));
        } else {
            paths_move_to(paths, random_point(random, 30));
        }
        const double size = sizes[random_below(random, COUNT_OF(sizes))];
        for (uint32_t curves = random_below(random, 3); curves > 0; curves--) {
            add_random_curve(paths, random, size);
        }
        if (kind == 3) {
            paths_close(paths);
        }
    }
}

TEST(the_ink_after_is_the_ink_before)
{
    const char *setting = getenv("INKSTEP_PROPERTY_RUNS");
    const long runs = setting != NULL ? strtol(setting, NULL, 10) : 120;
    for (long seed = 0; seed < runs; seed++) {
        struct random random = {(uint64_t)seed};
        struct layer *layer = start(seed % 8 == 0 ? OPTIMIZE_DEFAULT : OPTIMIZE_FAST);
        layer->settings.keep_order = random_below(&random, 4) == 0;
        layer->settings.keep_direction = random_below(&random, 4) == 0;
        layer->settings.passes = random_below(&random, 8) == 0 ? 2 : 1;
        plan.join_mm = (double[]){0, 0.05, 0.05, 0.5}[random_below(&random, 4)];
        add_random_strokes(&layer->paths, &random, 1 + random_below(&random, 40));
        (void)shorten();
    }
}

TEST(shared_edges_are_drawn_once)
{
    struct layer *layer = start(OPTIMIZE_FAST);
    for (int row = 0; row < 6; row++) {
        for (int column = 0; column < 6; column++) {
            square(layer, 5 * column, 5 * row, 5);
        }
    }
    const struct plot_extent grid = shorten();
    assert_near(grid.draw_mm, 2 * 7 * 30, 1e-9);
    assert_int_equal(grid.strokes, 10); /* 20 points on the border have three edges */

    layer = start(OPTIMIZE_FAST);
    line(layer, 4, 4, 6, 6);
    line(layer, 10, 10, 0, 0);
    line(layer, 8, 8, 20, 20);
    line(layer, 12, 12, 13, 13);
    const struct plot_extent diagonal = shorten();
    assert_near(diagonal.draw_mm, 20 * M_SQRT2, 1e-9);
    assert_int_equal(diagonal.strokes, 1);
}

TEST(overlapping_curves_are_drawn_once_and_stay_curves)
{
    struct layer *layer = start(OPTIMIZE_FAST);
    arc(layer, (struct point){50, 50}, 20, 10, 200);
    arc(layer, (struct point){50, 50}, 20, 77, -360);
    arc(layer, (struct point){50, 50}, 20, 300, 15);
    const struct plot_extent circle = shorten();
    assert_near(circle.draw_mm, 40 * M_PI, 1e-3);
    assert_int_equal(circle.strokes, 1);
    assert_at_most(layer->paths.nodes.count, 20);

    for (uint64_t seed = 0; seed < 50; seed++) {
        struct random random = {seed};
        const struct curve whole = {
            3, {{0, 0}, random_point(&random, 20), {25, 30}, {40, 0}}, {1, 1, 1, 1}};
        layer = start(OPTIMIZE_FAST);
        for (int part = 0; part < 2; part++) {
            const struct curve piece = curve_part(&whole, part, 0.8 - 0.6 * part);
            paths_move_to(&layer->paths, piece.points[0]);
            paths_curve_to(&layer->paths, &piece);
        }
        assert_near(shorten().draw_mm, curve_length(&whole), 1e-3);
    }
}

TEST(near_misses_are_not_repeats)
{
    struct layer *layer = start(OPTIMIZE_FAST);
    line(layer, 0, 0, 100, 0);
    line(layer, 0, 0.08, 100, 0.08);
    line(layer, 0, 0.4, 100, -0.4);
    arc(layer, (struct point){50, -30}, 30, 0, 180);
    const double length = measure(&layer->paths).draw_mm;
    const struct plot_extent extent = shorten();
    assert_near(extent.draw_mm, length, 1e-9);
    assert_int_equal(extent.strokes, 4);
}

TEST(small_shifts_do_not_add_up_to_lost_ink)
{
    for (int sideways = 0; sideways < 2; sideways++) {
        struct layer *layer = start(OPTIMIZE_FAST);
        for (int index = 0; index < 300; index++) {
            const double x = sideways ? 0 : index * 0.006;
            const double y = sideways ? index * 0.006 : 0;
            line(layer, x, y, x + 1, y);
        }
        assert_at_most(shorten().draw_mm, sideways ? 160 : 3);
    }
}

TEST(dots_are_kept)
{
    struct layer *layer = start(OPTIMIZE_DEFAULT);
    line(layer, 0, 0, 10, 0);
    line(layer, 10, 0, 10, 0);
    line(layer, 5, 0, 5, 0);
    line(layer, 5, 0, 5, 0);
    line(layer, 5.03, 0, 5.03, 0);
    assert_int_equal(shorten().strokes, 4);
    assert_int_equal(layer->paths.nodes.count, 5);
}

enum {
    VERTICES = 14
};

static size_t fewest_trails(bool edges[VERTICES][VERTICES], bool is_directed)
{
    int parts[VERTICES];
    int degrees[VERTICES] = {0};
    int surplus[VERTICES] = {0};
    for (int vertex = 0; vertex < VERTICES; vertex++) {
        parts[vertex] = vertex;
    }
    for (int edge = 0; edge < VERTICES * VERTICES; edge++) {
        const int from = edge / VERTICES;
        const int to = edge % VERTICES;
        const int merged = parts[from];
        for (int vertex = 0; edges[from][to] && vertex < VERTICES; vertex++) {
            parts[vertex] = parts[vertex] == merged ? parts[to] : parts[vertex];
            degrees[vertex] += (vertex == from) + (vertex == to);
            surplus[vertex] += (vertex == from) - (vertex == to);
        }
    }
    size_t trails = 0;
    for (int part = 0; part < VERTICES; part++) {
        int loose_ends = 0;
        bool has_edges = false;
        for (int vertex = 0; vertex < VERTICES; vertex++) {
            if (parts[vertex] == part) {
                has_edges = has_edges || degrees[vertex] > 0;
                loose_ends += is_directed ? abs(surplus[vertex]) : degrees[vertex] % 2;
            }
        }
        trails += loose_ends > 0 ? (size_t)loose_ends / 2 : has_edges;
    }
    return trails;
}

TEST(graphs_are_covered_by_the_fewest_trails)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct random random = {seed};
        struct layer *layer = start(OPTIMIZE_FAST);
        layer->settings.keep_direction = seed % 2 == 1;
        const double jitter = seed % 4 < 2 ? 0 : 0.035;
        bool edges[VERTICES][VERTICES] = {{false}};
        for (uint32_t count = 1 + random_below(&random, 120); count > 0; count--) {
            const uint32_t from = random_below(&random, VERTICES);
            const uint32_t to = random_below(&random, VERTICES);
            if (from != to && !edges[from][to] && !edges[to][from]) {
                const struct point shift = random_point(&random, jitter);
                edges[from][to] = true;
                line(layer, 50 * cos(from) + shift.x, 50 * sin(from) + shift.y,
                     50 * cos(to) + shift.y, 50 * sin(to) + shift.x);
            }
        }
        assert_int_equal(shorten_unchecked().strokes,
                         fewest_trails(edges, layer->settings.keep_direction));
    }
}

TEST(ends_are_joined_only_within_the_gap)
{
    struct layer *layer = start(OPTIMIZE_FAST);
    line(layer, 0, 0, 10, 0);
    line(layer, 20, 0, 10.049, 0);
    line(layer, 20.051, 0, 30, 0);
    assert_int_equal(shorten().strokes, 2);

    /* The closest pair would leave the outer two without a partner. */
    layer = start(OPTIMIZE_FAST);
    line(layer, 0.04, 0, -10, 20);
    line(layer, 0.06, 0, 10, 20);
    line(layer, 0, 0, -20, -10);
    line(layer, 0.1, 0, 20, -10);
    assert_int_equal(shorten().strokes, 2);
}

/* By trying every order and direction. */
static double least_travel(const struct paths *paths, unsigned left, const struct point *pen,
                           bool may_reverse)
{
    double least = left == 0 ? 0 : HUGE_VAL;
    for (size_t node = 0; node < paths->nodes.count; node += may_reverse ? 1 : 2) {
        if ((left >> (node / 2) & 1) != 0) {
            const double link = pen == NULL ? 0 : point_distance(*pen, paths->nodes.items[node].at);
            least = fmin(least, link + least_travel(paths, left & ~(1U << (node / 2)),
                                                    &paths->nodes.items[node ^ 1].at, may_reverse));
        }
    }
    return least;
}

TEST(small_drawings_get_the_best_order)
{
    for (uint64_t seed = 0; seed < 48; seed++) {
        struct random random = {seed};
        struct layer *layer = start(OPTIMIZE_DEFAULT);
        const bool may_reverse = seed % 2 == 0;
        const unsigned count = 1 + (unsigned)seed / 2 % 6;
        layer->settings.keep_direction = !may_reverse;
        for (unsigned index = 0; index < count; index++) {
            paths_move_to(&layer->paths, random_point(&random, 100));
            paths_line_to(&layer->paths, random_point(&random, 100));
        }
        const double least = least_travel(&layer->paths, (1U << count) - 1, NULL, may_reverse);
        /* The ways from and to the origin may tip the balance by this much. */
        assert_at_most(shorten().travel_mm, least * 1.02 + 2);
    }
}

TEST(loops_start_anywhere)
{
    struct layer *layer = start(OPTIMIZE_DEFAULT);
    for (int ring = 0; ring < 100; ring++) {
        arc(layer, (struct point){50, 50}, 10 + ring * 37 % 100 * 0.3, ring * 47, 360);
    }
    assert_near(shorten_unchecked().travel_mm, 99 * 0.3, 0.1); /* along one radius */

    layer = start(OPTIMIZE_DEFAULT);
    square(layer, 0, 0, 50);
    line(layer, 50, 21, 70, 21);
    assert_int_equal(shorten().strokes, 1);
}

TEST(order_and_direction_can_be_kept)
{
    for (int kept = 1; kept < 4; kept++) {
        struct layer *layer = start(OPTIMIZE_DEFAULT);
        layer->settings.keep_order = (kept & 1) != 0;
        layer->settings.keep_direction = (kept & 2) != 0;
        for (int index = 0; index < 20; index++) {
            line(layer, 0, index * 7 % 20, 30, index * 7 % 20);
        }
        const struct plot_extent extent = shorten();
        assert_int_equal(extent.strokes, 20);
        for (size_t index = 0; index < 20; index++) {
            const struct point first = path_start(paths_get(&layer->paths, index));
            assert_true(!layer->settings.keep_order || first.y == (double)(index * 7 % 20));
            assert_true(first.x == (layer->settings.keep_direction ? 0 : (double)(index % 2) * 30));
        }
        if (!layer->settings.keep_order) {
            assert_near(extent.travel_mm, 19 * hypot(30, 1), 0.2);
        }
    }
}

TEST(passes_are_written_out)
{
    static const struct {
        enum optimize_level level;
        bool keep_direction;
        size_t strokes;
    } cases[] = {{OPTIMIZE_NONE, false, 9}, {OPTIMIZE_FAST, false, 5}, {OPTIMIZE_FAST, true, 7}};
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct layer *layer = start(cases[index].level);
        layer->settings.passes = 3;
        layer->settings.keep_direction = cases[index].keep_direction;
        plan.measure_savings = true;
        line(layer, 0, 0, 10, 0);
        square(layer, 20, 0, 5);
        line(layer, 40, 0, 40, 0);
        const struct plot_extent extent = shorten();
        assert_near(extent.draw_mm, 90, 1e-9);
        assert_int_equal(extent.strokes, cases[index].strokes);
        assert_int_equal(plan.unoptimized.strokes, 9);
        assert_near(plan.unoptimized.draw_mm, 90, 1e-9);
        assert_near(plan.unoptimized.travel_mm, 50, 1e-9);
    }
    struct layer *layer = start(OPTIMIZE_FAST);
    struct diagnostics diagnostics = {0};
    layer->settings.passes = UINT32_MAX;
    line(layer, 0, 0, 10, 0);
    assert_false(shorten_plan(&plan, &diagnostics));
    assert_contains(diagnostics.message, "over the limit");
}

TEST(without_optimising_nothing_changes)
{
    struct layer *layer = start(OPTIMIZE_NONE);
    line(layer, 50, 0, 10, 0);
    line(layer, 10, 0, 50, 0);
    line(layer, 0, 0, 1, 0);
    const struct plot_extent extent = shorten();
    assert_int_equal(extent.strokes, 3);
    assert_near(extent.travel_mm, 50, 0);
}

TEST(cuts_are_left_alone)
{
    struct layer *layer = start(OPTIMIZE_DEFAULT);
    layer->settings.cut.operation = CUT_ENGRAVE;
    line(layer, 0, 0, 10, 0);
    line(layer, 0, 0, 10, 0);
    assert_near(shorten().draw_mm, 20, 0);
}

TEST(a_short_repeat_is_drawn_if_it_saves_a_lift)
{
    for (int variant = 0; variant < 6; variant++) {
        struct layer *layer = start(OPTIMIZE_FAST);
        const double spur = variant % 2 == 0 ? 3 : 12;
        layer->settings.keep_order = variant / 2 == 1;
        layer->settings.keep_direction = variant / 2 == 2;
        line(layer, 0, 0, 20, 0);
        line(layer, 20, 0, 20, spur);
        paths_line_to(&layer->paths, (struct point){20, 0});
        paths_line_to(&layer->paths, (struct point){40, 0});
        const struct plot_extent extent = shorten();
        assert_near(extent.draw_mm, spur == 3 ? 46 : 52, 1e-9);
        assert_int_equal(extent.strokes, spur == 3 ? 1 : 2);
    }
}

TEST(layers_stay_apart_and_follow_on)
{
    line(start(OPTIMIZE_DEFAULT), 0, 0, 100, 0);
    line(add_layer(), 0, 0, 100, 0);
    struct layer *other_pen = add_layer();
    other_pen->settings.pen = 2;
    line(other_pen, 0, 0, 100, 0);
    plan.machine.park_mm = (struct point){200, 0};
    (void)shorten();
    for (size_t index = 0; index < 3; index++) {
        const struct paths *paths = &plan.drawing.layers.items[index].paths;
        assert_near(measure(paths).draw_mm, 100, 0);
        assert_near(path_start(paths_get(paths, 0)).x, index == 0 ? 0 : 100, 0);
    }
}

TEST(equations_keep_their_own_strokes)
{
    for (int keep_order = 0; keep_order < 2; keep_order++) {
        struct layer *layer = start(OPTIMIZE_DEFAULT);
        struct diagnostics diagnostics = {0};
        static const uint32_t equations[] = {0, 1, 1, 2, 0, 0};
        layer->settings.keep_order = keep_order;
        for (uint32_t index = 0; index < COUNT_OF(equations); index++) {
            assert_true(ARRAY_PUSH(&plan.drawing.implicits, (struct implicit_curve){0}));
            assert_true(drawing_start_shape(
                &plan.drawing, layer, (struct shape){.implicit = equations[index]}, &diagnostics));
            line(layer, 10 * index, 0, 10 * index + 10, 0);
        }
        assert_int_equal(shorten().strokes, 4);
        for (size_t index = 0; index < 4; index++) {
            const struct box box = path_bounds(paths_get(&layer->paths, index));
            const uint32_t shape = layer->paths.strokes.items[index].shape;
            assert_int_equal(plan.drawing.shapes.items[shape].implicit,
                             equations[(int)box.min.x / 10]);
            assert_int_equal(plan.drawing.shapes.items[shape].implicit,
                             equations[(int)box.max.x / 10 - 1]);
        }
    }
}

TEST(crowds_are_handled)
{
    struct layer *layer = start(OPTIMIZE_FAST);
    for (int index = 0; index < 20000; index++) {
        line(layer, index % 2 * 10, 0, 10 - index % 2 * 10, 0);
    }
    assert_near(shorten_unchecked().draw_mm, 10, 0);

    layer = start(OPTIMIZE_FAST);
    for (int ray = 0; ray < 4000; ray++) {
        line(layer, 0, 0, 100 * cos(ray % 2000 * M_PI / 1000), 100 * sin(ray % 2000 * M_PI / 1000));
    }
    const struct plot_extent star = shorten_unchecked();
    assert_near(star.draw_mm, 2000 * 100, 1e-6);
    assert_int_equal(star.strokes, 1000);
}

TEST(threads_do_not_change_the_result)
{
    struct paths results[2];
    for (int run = 0; run < 2; run++) {
        struct random random = {1};
        struct layer *layer = start(OPTIMIZE_DEFAULT);
        assert_int_equal(setenv("INKSTEP_THREADS", run == 0 ? "1" : "5", 1), 0);
        for (int index = 0; index < 6000; index++) {
            paths_move_to(&layer->paths, random_point(&random, 200));
        }
        /* The shortest tour of n random points in an area A is about 0.72 sqrt(nA). */
        assert_at_most(shorten_unchecked().travel_mm, 0.75 * 200 * sqrt(6000));
        results[run] = layer->paths;
        layer->paths = (struct paths){0};
    }
    assert_int_equal(results[0].nodes.count, results[1].nodes.count);
    assert_memory_equal(results[0].nodes.items, results[1].nodes.items,
                        results[0].nodes.count * sizeof(struct node));
    paths_free(&results[0]);
    paths_free(&results[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ink_after_is_the_ink_before),
        cmocka_unit_test(shared_edges_are_drawn_once),
        cmocka_unit_test(overlapping_curves_are_drawn_once_and_stay_curves),
        cmocka_unit_test(near_misses_are_not_repeats),
        cmocka_unit_test(small_shifts_do_not_add_up_to_lost_ink),
        cmocka_unit_test(dots_are_kept),
        cmocka_unit_test(graphs_are_covered_by_the_fewest_trails),
        cmocka_unit_test(ends_are_joined_only_within_the_gap),
        cmocka_unit_test(small_drawings_get_the_best_order),
        cmocka_unit_test(loops_start_anywhere),
        cmocka_unit_test(order_and_direction_can_be_kept),
        cmocka_unit_test(passes_are_written_out),
        cmocka_unit_test(without_optimising_nothing_changes),
        cmocka_unit_test(cuts_are_left_alone),
        cmocka_unit_test(a_short_repeat_is_drawn_if_it_saves_a_lift),
        cmocka_unit_test(layers_stay_apart_and_follow_on),
        cmocka_unit_test(equations_keep_their_own_strokes),
        cmocka_unit_test(crowds_are_handled),
        cmocka_unit_test(threads_do_not_change_the_result),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    plan_free(&plan);
    return failures;
}
