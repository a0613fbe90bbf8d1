#include "motion/fitter.h"

#include "input/svg/path_data.h"
#include "step/path.h"
#include "support/plots.h"
#include "support/test.h"
#include "support/trace.h"

#define GRBL "extends: grbl"

struct fitted {
    struct machine machine;
    struct paths paths;
    struct fitter fitter;
};

struct step_positions {
    ARRAY_OF(struct motor_position);
};

static int add_positions(const inkstep_tick *ticks, size_t count, void *user)
{
    struct step_positions *positions = user;
    for (size_t index = 0; index < count; index++) {
        struct motor_position next = ARRAY_LAST(positions);
        next.steps[0] += (ticks[index] & 1) * (ticks[index] & 16 ? -1 : 1);
        next.steps[1] += (ticks[index] >> 1 & 1) * (ticks[index] & 32 ? -1 : 1);
        assert_true(ARRAY_PUSH(positions, next));
    }
    return 0;
}

static void assert_ends_are_on_step_path(const struct fitter *fitter, struct path path)
{
    const struct motor_frame *frame = &fitter->frame;
    struct step_positions positions = {0};
    assert_true(
        ARRAY_PUSH(&positions, motor_frame_round(frame, (struct position){path_start(path), 0})));
    assert_int_equal(step_path(path, &frame->to_motors, NULL, add_positions, &positions),
                     INKSTEP_OK);
    size_t tick = 0;
    for (size_t index = 0; index < fitter->moves.count; index++) {
        const struct move *move = &fitter->moves.items[index];
        assert_true(
            point_equal(move->start_mm.xy, motor_frame_position(frame, positions.items[tick]).xy));
        tick += move->tick_count;
        assert_true(move->tick_count > 0 && tick < positions.count);
        assert_true(
            point_equal(move->end_mm.xy, motor_frame_position(frame, positions.items[tick]).xy));
    }
    assert_true(fitter->moves.count == 0 || tick + 1 == positions.count);
    ARRAY_FREE(&positions);
}

static struct trace trace_of_moves(const struct fitter *fitter, struct path path)
{
    struct trace trace = {0};
    const struct motor_position start =
        motor_frame_round(&fitter->frame, (struct position){path_start(path), 0});
    trace_add(&trace, motor_frame_position(&fitter->frame, start).xy);
    for (size_t index = 0; index < fitter->moves.count; index++) {
        const struct move *move = &fitter->moves.items[index];
        if (move->kind == MOVE_LINE) {
            trace_add(&trace, move->end_mm.xy);
        } else {
            trace_add_arc(&trace, move->center_mm, move->end_mm.xy,
                          move->kind == MOVE_ARC_CLOCKWISE ? -1 : 1);
        }
    }
    return trace;
}

/* Fits the last stroke, and checks all that holds for any. */
static void fit_and_check(struct fitted *fitted, double limit_mm)
{
    struct diagnostics diagnostics = {0};
    const struct path path = paths_get(&fitted->paths, fitted->paths.strokes.count - 1);
    assert_true(fitter_fit(&fitted->fitter, path, NULL, &diagnostics));

    struct trace truth = {0};
    trace_add_path(&truth, path);
    struct trace moves = trace_of_moves(&fitted->fitter, path);
    assert_traces_match(&truth, &moves, limit_mm);
    assert_ends_are_on_step_path(&fitted->fitter, path);
    const struct box travel = box_widen((struct box){{0, 0}, fitted->machine.travel_mm}, 1e-5);
    for (size_t index = 0; index < moves.count; index++) {
        assert_true(box_contains(travel, (struct box){moves.items[index], moves.items[index]}));
    }
    ARRAY_FREE(&truth);
    ARRAY_FREE(&moves);
}

static struct fitted start(const char *profile, double tolerance_mm)
{
    struct fitted fitted = {.machine = plot_machine(profile)};
    fitted.fitter = fitter_for(&fitted.machine, tolerance_mm);
    return fitted;
}

static void finish(struct fitted *fitted)
{
    fitter_free(&fitted->fitter);
    paths_free(&fitted->paths);
    machine_free(&fitted->machine);
}

/* One letter for each move: L for a line, A for an arc. */
static void assert_kinds(const struct fitted *fitted, const char *expected)
{
    char kinds[64] = "";
    for (size_t index = 0; index < fitted->fitter.moves.count && index + 1 < sizeof kinds;
         index++) {
        kinds[index] = fitted->fitter.moves.items[index].kind == MOVE_LINE ? 'L' : 'A';
    }
    assert_string_equal(kinds, expected);
}

static void check_random_strokes(const char *profile, double tolerance_mm, double limit_mm)
{
    struct fitted fitted = start(profile, tolerance_mm);
    struct random random = {(uint64_t)(tolerance_mm * 1e6) + strlen(profile)};
    for (int round = 0; round < 300; round++) {
        paths_truncate(&fitted.paths, 0);
        plot_add_random_stroke(&fitted.paths, &random);
        fit_and_check(&fitted, limit_mm);
        for (size_t index = 0; !fitted.machine.arcs && index < fitted.fitter.moves.count; index++) {
            assert_int_equal(fitted.fitter.moves.items[index].kind, MOVE_LINE);
        }
    }
    finish(&fitted);
}

TEST(random_strokes_stay_within_tolerance_and_end_on_the_step_path)
{
    check_random_strokes(GRBL, 0.04, 0.04);
    check_random_strokes(GRBL, 0.015, 0.015);
    check_random_strokes(GRBL, 0.5, 0.5);
    check_random_strokes(GRBL "\narcs: false", 0.04, 0.04);
    check_random_strokes(GRBL "\nkinematics: corexy", 0.04, 0.04);
    check_random_strokes(GRBL "\nsteps_per_mm: [53.33, 200, 400]", 0.03, 0.03);
    check_random_strokes("extends: hp7475a", 0.05, 0.05);
}

TEST(a_tolerance_below_the_step_gives_what_the_steps_allow)
{
    check_random_strokes(GRBL, 1e-9, 1.1 / 80);
}

TEST(shapes_take_their_natural_moves)
{
    static const struct {
        const char *path;
        const char *kinds;
    } cases[] = {
        {"M 10 10 z", ""},
        {"M 10 10 l 0.001 0", ""},
        {"M 10 10 l 20 10 l 20 10 l 2 1", "L"},
        {"M 10 10 c 10 5 30 15 40 20", "L"},
        {"M 10 10 h 30 h -30", "LL"},
        {"M 10 10 h 30 h -10 h 30", "LLL"},
        {"M 10 10 c 90 0 -50 0 40 0", "LLL"},
        {"M 10 50 a 20 20 0 0 1 40 0 a 20 20 0 0 1 -40 0", "AA"},
        {"M 10 50 a 20 20 0 0 1 40 0 a 20 20 0 0 0 -40 0", "AA"},
        {"M 10 50 a 9000 9000 0 0 1 10 0", "L"},
        {"M 15 10 h 30 a 5 5 0 0 1 5 5 v 20 a 5 5 0 0 1 -5 5 h -30 a 5 5 0 0 1 -5 -5 v -20 "
         "a 5 5 0 0 1 5 -5",
         "LALALALA"},
    };
    struct fitted fitted = start(GRBL, 0.04);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        struct path_data_error error;
        assert_true(path_data_parse(cases[index].path, &fitted.paths, &error));
        fit_and_check(&fitted, 0.04);
        assert_kinds(&fitted, cases[index].kinds);
    }
    /* The rounded rectangle's sides are not tilted to reach into its corners. */
    assert_true(point_equal(fitted.fitter.moves.items[0].end_mm.xy, (struct point){45, 10}));
    assert_true(point_equal(fitted.fitter.moves.items[2].end_mm.xy, (struct point){50, 35}));
    assert_near(point_distance(fitted.fitter.moves.items[1].center_mm, (struct point){45, 15}), 0,
                1e-9);
    finish(&fitted);
}

TEST(a_dense_square_keeps_its_exact_corners)
{
    static const struct point corners[] = {{10, 10}, {60, 20}, {50, 70}, {0, 60}, {10, 10}};
    struct fitted fitted = start(GRBL, 0.04);
    paths_move_to(&fitted.paths, corners[0]);
    for (size_t side = 0; side < 4; side++) {
        for (int index = 1; index <= 5000; index++) {
            paths_line_to(&fitted.paths,
                          point_between(corners[side], corners[side + 1], index / 5000.0));
        }
    }
    fit_and_check(&fitted, 0.04);
    assert_kinds(&fitted, "LLLL");
    for (size_t side = 0; side < 4; side++) {
        assert_true(point_equal(fitted.fitter.moves.items[side].end_mm.xy, corners[side + 1]));
    }
    finish(&fitted);
}

static void add_spiral(struct paths *paths, double turns, double growth_mm, int points)
{
    for (int index = 0; index <= points; index++) {
        const double angle = 2 * M_PI * turns * index / points;
        const double radius = 20 + growth_mm * index / points;
        (index == 0 ? paths_move_to : paths_line_to)(
            paths, (struct point){100 + radius * cos(angle), 100 + radius * sin(angle)});
    }
}

TEST(a_dense_circle_is_two_arcs_and_every_lap_is_kept)
{
    struct fitted fitted = start(GRBL, 0.04);
    add_spiral(&fitted.paths, 1, 0, 720);
    fit_and_check(&fitted, 0.04);
    assert_kinds(&fitted, "AA");
    add_spiral(&fitted.paths, 3, 0, 2000);
    fit_and_check(&fitted, 0.04);
    struct trace trace = trace_of_moves(&fitted.fitter, paths_get(&fitted.paths, 1));
    assert_near(trace_length(&trace), 3 * 2 * M_PI * 20, 0.5);
    ARRAY_FREE(&trace);
    finish(&fitted);
}

TEST(a_long_stroke_needs_only_a_window_of_knots)
{
    struct fitted fitted = start(GRBL, 0.04);
    add_spiral(&fitted.paths, 60, 60, 60000);
    fit_and_check(&fitted, 0.04);
    assert_at_most(fitted.fitter.moves.count, 150);
    assert_at_most(fitted.fitter.knots.capacity, 16384);
    finish(&fitted);
}

TEST(arcs_that_touch_the_edge_stay_inside_the_travel)
{
    struct fitted fitted = start(GRBL, 0.04);
    struct random random = {5};
    for (int round = 0; round < 100; round++) {
        const struct point radii = {random_between(&random, 1, 30), random_between(&random, 1, 30)};
        struct arc arc = arc_ellipse(radii, radii, 0);
        arc.start_degrees = random_between(&random, 0, 360);
        paths_add_arc(&fitted.paths, &arc);
        fit_and_check(&fitted, 0.04);
    }
    finish(&fitted);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_strokes_stay_within_tolerance_and_end_on_the_step_path),
        cmocka_unit_test(a_tolerance_below_the_step_gives_what_the_steps_allow),
        cmocka_unit_test(shapes_take_their_natural_moves),
        cmocka_unit_test(a_dense_square_keeps_its_exact_corners),
        cmocka_unit_test(a_dense_circle_is_two_arcs_and_every_lap_is_kept),
        cmocka_unit_test(a_long_stroke_needs_only_a_window_of_knots),
        cmocka_unit_test(arcs_that_touch_the_edge_stay_inside_the_travel),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
