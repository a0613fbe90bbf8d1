/* The planner and the step timer, judged by the times of the ticks. */
#include "motion/planner.h"
#include "motion/program.h"
#include "motion/step_timer.h"
#include "support/plots.h"
#include "support/test.h"
#include "support/trace.h"

#define HOST                                                                                       \
    "controller: inkstep\ntravel: [400, 300]\nsteps_per_mm: [80, 80, 400]\n"                       \
    "draw: {speed: 50, acceleration: 750}\nmove: {speed: 150, acceleration: 1100}\n"
#define SERVO "pen: {lift: servo, up: 60, down: 30, up_delay: 0.13, down_delay: 0.146}\n"
#define CARTESIAN HOST SERVO
#define COREXY HOST SERVO "kinematics: corexy\n"

static const char *const both_kinematics[] = {CARTESIAN, COREXY};

static struct point place_of(const struct machine *machine, const struct recorded_step *step)
{
    const double first = step->motors.steps[0] / machine->steps_per_mm[0];
    const double second = step->motors.steps[1] / machine->steps_per_mm[1];
    return machine->kinematics == KINEMATICS_COREXY
               ? (struct point){(first + second) / 2, (first - second) / 2}
               : (struct point){first, second};
}

static double drawing_time_s(const char *profile, const char *shape)
{
    char text[512];
    (void)snprintf(text, sizeof text, "shapes: [{%s}]", shape);
    struct plan plan = plan_job(profile, text);
    struct recording steps = record_plan(&plan);
    uint64_t down_us = 0;
    uint64_t last_us = 0;
    for (size_t index = 0; index < steps.count; index++) {
        if (steps.items[index].pen_down) {
            *(steps.items[index].kind == STEP_PEN ? &down_us : &last_us) =
                steps.items[index].time_us;
        }
    }
    const double time_s = (double)(last_us - down_us) / 1e6 - plan.machine.pen.down_delay_s;
    ARRAY_FREE(&steps);
    plan_free(&plan);
    return time_s;
}

static double trapezoid_s(double length, double speed, double acceleration)
{
    return length > speed * speed / acceleration ? length / speed + speed / acceleration
                                                 : 2 * sqrt(length / acceleration);
}

static void assert_time(const char *profile, const char *shape, double expected_s)
{
    assert_near(drawing_time_s(profile, shape), expected_s, expected_s * 0.005);
}

TEST(lines_and_circles_take_their_analytic_time)
{
    for (size_t index = 0; index < COUNT_OF(both_kinematics); index++) {
        const char *profile = both_kinematics[index];
        assert_time(profile, "line: [[10, 10], [90, 70]]", trapezoid_s(100, 50, 750));
        assert_time(profile, "line: [[10, 10], [11, 10]]", trapezoid_s(1, 50, 750));
        assert_time(profile, "circle: {center: [50.003, 50], radius: 30}",
                    trapezoid_s(60 * M_PI, 50, 750));
        assert_time(profile, "circle: {center: [50, 50], radius: 2}",
                    trapezoid_s(4 * M_PI, sqrt(750 * 2), 750));
    }
}

TEST(corners_are_taken_at_the_speed_of_their_deviation)
{
    assert_time(CARTESIAN, "line: [[10, 10], [30, 10], [10, 10]]", 2 * trapezoid_s(20, 50, 750));
    const double corner = sqrt(750 * 0.05 * M_SQRT1_2 / (1 - M_SQRT1_2));
    assert_time(CARTESIAN, "line: [[10, 10], [20, 10], [20, 20]]",
                trapezoid_s(20, 50, 750) + (50 - corner) * (50 - corner) / (750 * 50));
}

/* Its perimeter is 290.65 mm, and its tightest radius 15 mm. */
TEST(the_joins_of_fitted_arcs_cost_no_time)
{
    assert_time(CARTESIAN, "ellipse: {center: [100, 100], radii: [60, 30]}",
                trapezoid_s(290.65, 50, 750));
}

/* Positions at even times, each averaged over its interval so that the staircase evens out. */
static struct trace resample(const struct machine *machine, const struct recording *steps,
                             bool pen_down, uint64_t interval_us)
{
    const uint64_t parts = 100;
    struct trace places = {0};
    size_t index = 0;
    for (uint64_t start_us = 0; start_us < ARRAY_LAST(steps).time_us; start_us += interval_us) {
        struct point sum = {0, 0};
        for (uint64_t part = 0; part < parts; part++) {
            const uint64_t time_us = start_us + part * interval_us / parts;
            while (index + 1 < steps->count && steps->items[index + 1].time_us <= time_us) {
                index++;
            }
            sum = point_add(sum, place_of(machine, &steps->items[index]));
            sum.x = steps->items[index].pen_down == pen_down ? sum.x : (double)NAN;
        }
        trace_add(&places, point_scale(sum, 1.0 / (double)parts));
    }
    return places;
}

struct peaks {
    double speed;
    double forwards;
    double sideways;
};

/* fmax skips the places where the pen was in the other state. */
static struct peaks recover_peaks(const struct plan *plan, bool pen_down, double interval_s)
{
    struct recording steps = record_plan(plan);
    struct trace places = resample(&plan->machine, &steps, pen_down, (uint64_t)(interval_s * 1e6));
    struct peaks peaks = {0, 0, 0};
    for (size_t index = 2; index < places.count; index++) {
        const struct point before =
            point_subtract(places.items[index - 1], places.items[index - 2]);
        const struct point after = point_subtract(places.items[index], places.items[index - 1]);
        const struct point heading = point_normalize(point_add(before, after));
        const struct point change =
            point_scale(point_subtract(after, before), 1 / (interval_s * interval_s));
        peaks.speed = fmax(peaks.speed, point_length(after) / interval_s);
        peaks.forwards = fmax(peaks.forwards, fabs(point_dot(heading, change)));
        peaks.sideways = fmax(peaks.sideways, fabs(point_cross(heading, change)));
    }
    ARRAY_FREE(&places);
    ARRAY_FREE(&steps);
    return peaks;
}

static struct plan empty_plan(const char *profile)
{
    struct plan plan = plan_job(profile, "shapes: [{point: [1, 1]}]");
    paths_truncate(&plan.drawing.layers.items[0].paths, 0);
    return plan;
}

static struct plan job_of_ellipses(const char *profile, double least_radius_mm, double least_ratio)
{
    struct random random = {7};
    struct plan plan = empty_plan(profile);
    for (int stroke = 0; stroke < 30; stroke++) {
        const double radius = least_radius_mm * exp(random_between(&random, 0, 2.5));
        const struct point radii = {radius, radius * random_between(&random, least_ratio, 1)};
        const struct point center = {random_between(&random, 70, 150), 100};
        const struct arc arc = arc_ellipse(center, radii, random_between(&random, 0, 180));
        paths_add_arc(&plan.drawing.layers.items[0].paths, &arc);
    }
    return plan;
}

/* Differences of rounded positions are noisy: by about 1% in speed and 5% in acceleration. */
TEST(circles_and_travel_keep_to_the_limits_and_use_them)
{
    for (size_t index = 0; index < COUNT_OF(both_kinematics); index++) {
        struct plan plan = job_of_ellipses(both_kinematics[index], 1, 1);
        const struct peaks drawing = recover_peaks(&plan, true, 0.02);
        const struct peaks travel = recover_peaks(&plan, false, 0.02);
        assert_near(drawing.speed, 50, 0.5);
        assert_near(drawing.forwards, 750, 40);
        assert_near(drawing.sideways, 750, 40);
        assert_near(travel.speed, 150, 1);
        assert_near(travel.forwards, 1100, 40);
        plan_free(&plan);
    }
}

/* The limits hold for a path that is within the junction deviation of the fitted one, which is
 * within as much of the true curve, however wide the job's tolerance; the steps are 0.75 step from
 * that. Offsets change a second difference by up to four times their size. */
TEST(any_stroke_keeps_to_the_limits_within_the_junction_deviation)
{
    const double interval_s = 0.04;
    const double allowance = 4 * (2 * 0.05 + 0.75 / 80) / (interval_s * interval_s);
    struct random random = {8};
    for (size_t index = 0; index < COUNT_OF(both_kinematics); index++) {
        struct plan plan = job_of_ellipses(both_kinematics[index], 1, 0.3);
        plan.tolerance_mm = index == 0 ? 0.04 : 1;
        for (int stroke = 0; stroke < 150; stroke++) {
            plot_add_random_stroke(&plan.drawing.layers.items[0].paths, &random);
        }
        const struct peaks peaks = recover_peaks(&plan, true, interval_s);
        assert_near(peaks.speed, 50, 0.5);
        assert_at_most(peaks.forwards, 750 + allowance);
        assert_at_most(peaks.sideways, 750 + allowance);
        plan_free(&plan);
    }
}

#define FAST                                                                                       \
    "controller: ebb\ntravel: [400, 300]\nsteps_per_mm: 80\nkinematics: corexy\n" SERVO            \
    "max_step_rate: 25000\ndraw: {speed: 300, acceleration: 9000}\n"                               \
    "move: {speed: 400, acceleration: 9000}\n"

TEST(no_motor_outruns_its_step_rate)
{
    assert_time(FAST, "line: [[0, 0], [250, 0]]", trapezoid_s(250, 300, 9000));
    assert_time(FAST, "line: [[0, 0], [200, 200]]",
                trapezoid_s(200 * M_SQRT2, 25000 / (80 * M_SQRT2), 9000));
    struct plan plan = empty_plan(FAST);
    struct random random = {9};
    for (int stroke = 0; stroke < 60; stroke++) {
        plot_add_random_stroke(&plan.drawing.layers.items[0].paths, &random);
    }
    struct recording steps = record_plan(&plan);
    uint64_t last_us = 0;
    for (size_t index = 0; index < steps.count; index++) {
        if (steps.items[index].kind == STEP_TICKS) {
            assert_true(steps.items[index].time_us >= last_us + 40);
            last_us = steps.items[index].time_us;
        }
    }
    assert_true(ARRAY_LAST(&steps).motors.steps[0] == 0 && ARRAY_LAST(&steps).motors.steps[1] == 0);
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

/* 3000 reversals of 0.1 mm, each of which takes no whole number of microseconds. */
TEST(times_do_not_drift)
{
    struct plan plan = empty_plan(CARTESIAN);
    plan.machine.pen.up_delay_s = plan.machine.pen.down_delay_s = 0;
    struct paths *paths = &plan.drawing.layers.items[0].paths;
    paths_move_to(paths, (struct point){0, 0});
    for (int leg = 1; leg <= 3000; leg++) {
        paths_line_to(paths, (struct point){0.1 * (leg % 2), 0});
    }
    struct recording steps = record_plan(&plan);
    assert_near((double)ARRAY_LAST(&steps).time_us, 3000e6 * trapezoid_s(0.1, 50, 750), 1);
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

static bool count_draws(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    size_t *draws = user;
    assert_at_most(action->move_count, 2048);
    *draws += action->kind == ACTION_DRAW;
    return true;
}

TEST(a_long_stroke_comes_in_parts_without_stopping)
{
    struct plan plan = empty_plan(CARTESIAN);
    plan.machine.pen.up_delay_s = plan.machine.pen.down_delay_s = 0;
    plan.machine.draw.speed_mm_s = 10;
    plan.machine.park_mm = (struct point){0, 1};
    struct paths *paths = &plan.drawing.layers.items[0].paths;
    paths_move_to(paths, plan.machine.park_mm);
    const struct arc circle = {{{-0.5, 0}, {0, 0.5}, {0.5, 1}}, 0, 360};
    for (int lap = 0; lap < 1200; lap++) {
        paths_arc_to(paths, &circle);
    }
    size_t draws = 0;
    assert_true(
        program_run(&plan, (struct action_sink){count_draws, &draws}, &(struct diagnostics){0}));
    assert_true(draws > 1);
    struct recording steps = record_plan(&plan);
    for (size_t index = 1000; index + 1000 < steps.count; index++) {
        assert_at_most((double)(steps.items[index].time_us - steps.items[index - 1].time_us), 2500);
    }
    assert_near((double)ARRAY_LAST(&steps).time_us / 1e6, 1200 * M_PI / 10, 3);
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

TEST(a_slanted_line_has_even_ticks_at_full_speed)
{
    struct plan plan = plan_job(CARTESIAN, "shapes: [{line: [[0.004, 0.003], [100.003, 41.305]]}]");
    struct recording steps = record_plan(&plan);
    for (size_t index = 500; index < 7500; index++) {
        assert_near((double)(steps.items[index].time_us - steps.items[index - 1].time_us),
                    1e6 * hypot(100, 41.3) / 8000 / 50, 1.5);
    }
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

/* Plans and steps moves without a path, each as an action of its own. */
static struct recording run_moves(const char *profile, const struct move *moves, size_t count)
{
    struct diagnostics diagnostics = {0};
    struct machine machine = plot_machine(profile);
    struct recording steps = {0};
    struct step_timer *timer = step_timer_create(&machine, recording_sink(&steps), &diagnostics);
    struct planner *planner = planner_create(&machine, step_timer_input(timer), &diagnostics);
    const struct action_sink sink = planner_input(planner);
    struct action action = {.kind = ACTION_START, .position_mm = moves[0].start_mm};
    assert_true(sink.accept(&action, sink.user, &diagnostics));
    for (size_t index = 0; index < count; index++) {
        action = (struct action){.kind = ACTION_DRAW, .moves = &moves[index], .move_count = 1};
        assert_true(sink.accept(&action, sink.user, &diagnostics));
    }
    assert_true(sink.accept(&(struct action){.kind = ACTION_END}, sink.user, &diagnostics));
    planner_free(planner);
    step_timer_free(timer);
    machine_free(&machine);
    assert_true(steps.count > 0);
    return steps;
}

static double duration_of_moves_s(const char *profile, const struct move *moves, size_t count)
{
    struct recording steps = run_moves(profile, moves, count);
    const double duration_s = (double)ARRAY_LAST(&steps).time_us / 1e6;
    ARRAY_FREE(&steps);
    return duration_s;
}

TEST(arcs_and_helices_without_a_path_follow_their_circle)
{
    for (int depth = 0; depth <= 8; depth += 4) {
        const struct move turn = {
            MOVE_ARC_CLOCKWISE, {{30, 20}, 0}, {{30, 20}, -depth}, {20, 20}, .feed_mm_s = 10};
        struct recording steps = run_moves(HOST, &turn, 1);
        for (size_t index = 1; index + 1 < steps.count; index++) {
            const int32_t *motors = steps.items[index].motors.steps;
            const double angle = atan2(1600 - motors[1], motors[0] - 1600);
            assert_near(hypot(motors[0] - 1600, motors[1] - 1600), 800, 0.8);
            if (fabs(angle) > 0.01) {
                assert_near(motors[2], -400 * depth * (angle / (2 * M_PI) + (angle < 0)), 1.2);
            }
        }
        const struct motor_position end = {{2400, 1600, -400 * depth}};
        assert_memory_equal(&ARRAY_LAST(&steps).motors, &end, sizeof end);
        assert_near((double)ARRAY_LAST(&steps).time_us / 1e6,
                    trapezoid_s(hypot(20 * M_PI, depth), 10, 750), 0.002);
        ARRAY_FREE(&steps);
    }
}

/* 100 mm in 2000 moves, with some of no length between them. */
TEST(the_host_looks_ahead_without_limit_and_grbl_by_its_blocks)
{
    static struct move moves[4000];
    for (size_t index = 0; index < COUNT_OF(moves); index++) {
        const size_t from = index / 2;
        const size_t to = (index + 1) / 2;
        moves[index] = (struct move){
            MOVE_LINE, {{0.05 * (double)from, 0}, 0}, {{0.05 * (double)to, 0}, 0}, .feed_mm_s = 50};
    }
    assert_near(duration_of_moves_s(HOST, moves, COUNT_OF(moves)), trapezoid_s(100, 50, 750), 1e-4);
    const double held_speed = sqrt(2 * 750 * 14.25 * 0.05);
    assert_near(duration_of_moves_s("extends: grbl", moves, COUNT_OF(moves)),
                trapezoid_s(100, held_speed, 750), 0.01);
}

TEST(grbl_limits_each_axis_and_rounds_its_dwells_up)
{
    const struct move diagonal = {MOVE_RAPID, .end_mm = {{100, 100}, 0}, .feed_mm_s = 150};
    assert_near(duration_of_moves_s("extends: grbl", &diagonal, 1), trapezoid_s(100, 150, 1100),
                1e-5);
    assert_near(duration_of_moves_s(HOST, &diagonal, 1), trapezoid_s(100 * M_SQRT2, 150, 1100),
                1e-5);
    struct plan plan = plan_job("extends: grbl-servo\npen: {up_delay: 0.15, down_delay: 0.101}",
                                "shapes: [{point: [0, 0]}]");
    struct recording steps = record_plan(&plan);
    assert_int_equal(ARRAY_LAST(&steps).time_us, 450000);
    ARRAY_FREE(&steps);
    plan_free(&plan);
}

static bool describe(const struct action *action, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    char *text = user;
    char letter = "SLUDtdP..E"[action->kind];
    if (action->kind == ACTION_PAUSE) {
        assert_true(point_equal(action->position_mm.xy, (struct point){5, 6}));
        letter = action->pause == PAUSE_REFILL ? 'R' : 'C';
    } else if (action->kind == ACTION_PEN_DOWN) {
        assert_near(action->level, action->layer->settings.pen == 2 ? 25 : 30, 0);
    }
    text[strlen(text)] = letter;
    return true;
}

TEST(a_program_pauses_for_new_pens_and_refills)
{
    struct plan plan =
        plan_job(CARTESIAN "park: [5, 6]",
                 "layers:\n"
                 "- shapes: [{line: [[0, 0], [30, 0]]}, {line: [[30, 0], [60, 0]]}]\n"
                 "- shapes: [{point: [9, 9]}]\n"
                 "- {pen: 2, shapes: [{line: [[0, 9], [30, 9]]}]}\n");
    plan.refill_after_mm = 50;
    plan.drawing.layers.items[2].settings.has_pen_down = true;
    plan.drawing.layers.items[2].settings.pen_down = 25;
    struct diagnostics diagnostics = {0};
    char text[64] = "";
    assert_true(program_run(&plan, (struct action_sink){describe, text}, &diagnostics));
    assert_string_equal(text, "SULtDdUDdULtRtDULtCtDdUtE");
    plan_free(&plan);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines_and_circles_take_their_analytic_time),
        cmocka_unit_test(corners_are_taken_at_the_speed_of_their_deviation),
        cmocka_unit_test(the_joins_of_fitted_arcs_cost_no_time),
        cmocka_unit_test(circles_and_travel_keep_to_the_limits_and_use_them),
        cmocka_unit_test(any_stroke_keeps_to_the_limits_within_the_junction_deviation),
        cmocka_unit_test(no_motor_outruns_its_step_rate),
        cmocka_unit_test(times_do_not_drift),
        cmocka_unit_test(a_long_stroke_comes_in_parts_without_stopping),
        cmocka_unit_test(a_slanted_line_has_even_ticks_at_full_speed),
        cmocka_unit_test(arcs_and_helices_without_a_path_follow_their_circle),
        cmocka_unit_test(the_host_looks_ahead_without_limit_and_grbl_by_its_blocks),
        cmocka_unit_test(grbl_limits_each_axis_and_rounds_its_dwells_up),
        cmocka_unit_test(a_program_pauses_for_new_pens_and_refills),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
