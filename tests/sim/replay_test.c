#include "sim/replay/replay.h"

#include "base/random.h"
#include "input/machine/machine_file.h"
#include "motion/step_timer.h"
#include "sim/report/report.h"
#include "support/outline_oracle.h"
#include "support/test.h"

enum damage {
    NO_DAMAGE,
    LOST_STEP,
    FLIPPED_DIRECTION,
    MISSED_LIFT,
    MISSED_LOWERING,
};

/* A job on its way to a replay, through a stage that can damage the stream. */
struct trial {
    struct plan plan;
    struct paths *paths;
    struct dry_run run;
    struct step_sink replay;
    enum damage damage;
    size_t pen_changes;
    bool keeps_positions;
    ARRAY(struct point) inked_steps;
};

static void start_trial(struct trial *trial, const char *machine)
{
    struct diagnostics diagnostics = {0};
    *trial = (struct trial){0};
    assert_true(machine_load(machine, &trial->plan.machine, &diagnostics));
    trial->plan.tolerance_mm = trial->plan.machine.tolerance_mm;
    struct layer *layer =
        drawing_add_layer(&trial->plan.drawing, "", &LAYER_DEFAULTS, &diagnostics);
    assert_non_null(layer);
    assert_true(drawing_start_shape(&trial->plan.drawing, layer, (struct shape){0}, &diagnostics));
    trial->paths = &layer->paths;
}

static void keep_positions(struct trial *trial, const struct step_event *event)
{
    struct motor_position motors = event->motors;
    for (size_t index = 0; index <= event->tick_count; index++) {
        assert_true(
            ARRAY_PUSH(&trial->inked_steps, (struct point){motors.steps[0], motors.steps[1]}));
        motors_advance(&motors, event->ticks + index, index < event->tick_count);
    }
}

static bool pass_on(const struct step_event *original, void *user, struct diagnostics *diagnostics)
{
    static inkstep_tick ticks[4096];
    struct trial *trial = user;
    struct step_event event = *original;
    const bool is_ink = event.kind == STEP_TICKS && event.pen_down;
    /* The pen is first raised, then lowered, lifted and lowered again. */
    trial->pen_changes += event.kind == STEP_PEN;
    if (event.kind == STEP_PEN && ((trial->damage == MISSED_LIFT && trial->pen_changes == 3) ||
                                   (trial->damage == MISSED_LOWERING && trial->pen_changes == 4))) {
        return true;
    }
    if (is_ink && (trial->damage == LOST_STEP || trial->damage == FLIPPED_DIRECTION)) {
        assert_in_range(event.tick_count, 100, COUNT_OF(ticks));
        memcpy(ticks, event.ticks, event.tick_count);
        assert_int_equal(ticks[50], 1);
        ticks[50] = trial->damage == LOST_STEP ? 0 : 0x11;
        event.ticks = ticks;
        trial->damage = NO_DAMAGE;
    }
    if (is_ink && trial->keeps_positions) {
        keep_positions(trial, &event);
    }
    return trial->replay.accept(&event, trial->replay.user, diagnostics);
}

static const struct figures *run_trial(struct trial *trial)
{
    struct diagnostics diagnostics = {0};
    trial->run.name = "trial";
    trial->run.machine = &trial->plan.machine;
    trial->run.plan = &trial->plan;
    struct replay *replay = replay_create(&trial->run, &diagnostics);
    assert_non_null(replay);
    trial->replay = replay_input(replay);
    assert_true(
        step_timer_run_plan(&trial->plan, (struct step_sink){pass_on, trial}, &diagnostics));
    replay_free(replay);
    return &trial->run.figures;
}

static void end_trial(struct trial *trial)
{
    ARRAY_FREE(&trial->inked_steps);
    dry_run_free(&trial->run);
    plan_free(&trial->plan);
}

static void add_line(struct paths *paths, struct point from, struct point to)
{
    paths_move_to(paths, from);
    paths_line_to(paths, to);
}

static const struct figures *run_two_lines(struct trial *trial, enum damage damage)
{
    start_trial(trial, "grbl-servo");
    add_line(trial->paths, (struct point){10, 10}, (struct point){20, 10});
    add_line(trial->paths, (struct point){23, 14}, (struct point){23, 24});
    trial->damage = damage;
    return run_trial(trial);
}

TEST(a_sound_stream_gives_its_figures)
{
    struct trial trial;
    const struct figures *figures = run_two_lines(&trial, NO_DAMAGE);
    assert_true(dry_run_passes(&trial.run));
    assert_int_equal(figures->strokes, 2);
    assert_int_equal(figures->pen_lifts, 2);
    assert_int_equal(figures->ticks, 80 * (10 + 10 + 4 + 10 + 24));
    assert_near(figures->draw_mm, 20, 1e-9);
    assert_near(figures->travel_mm, 5, 1e-3);
    assert_near(figures->all_travel_mm, hypot(10, 10) + 5 + hypot(23, 24), 1e-3);
    assert_near(figures->bounds_mm.min.x, 10, 1e-9);
    assert_near(figures->bounds_mm.max.y, 24, 1e-9);
    assert_near(figures->max_error_steps, 0, 1e-6);
    assert_near(figures->layers.items[0].duration_s, figures->duration_s, 1e-9);
    end_trial(&trial);
}

TEST(each_kind_of_damage_is_reported)
{
    static const struct {
        enum damage damage;
        const char *message;
        double error_steps;
        double draw_mm;
    } cases[] = {
        {LOST_STEP, "motor 1 is off by -1 step on arriving at (20.00, 10.00)", 1, 19.9875},
        {FLIPPED_DIRECTION, "motor 1 is off by -2 steps on arriving at (20.00, 10.00)", 2, 19.975},
        {MISSED_LIFT, "the pen is not lifted at (20.00, 10.00)", 0, 25},
        {MISSED_LOWERING, "the pen is not lowered at (23.00, 14.00)", 0, 10},
    };
    struct trial trial;
    const uint64_t sound_checksum = run_two_lines(&trial, NO_DAMAGE)->checksum;
    end_trial(&trial);
    for (size_t index = 0; index < COUNT_OF(cases); index++) {
        const struct figures *figures = run_two_lines(&trial, cases[index].damage);
        assert_false(dry_run_passes(&trial.run));
        assert_int_equal(trial.run.findings.kept.count, 1);
        assert_contains(trial.run.findings.kept.items[0].message, cases[index].message);
        assert_near(figures->max_error_steps, cases[index].error_steps, 0.02);
        assert_near(figures->draw_mm, cases[index].draw_mm, 0.002);
        assert_true(figures->checksum != sound_checksum);
        end_trial(&trial);
    }
}

static void add_circle(struct paths *paths, struct random *random, struct point at)
{
    const struct arc arc =
        arc_ellipse(at, (struct point){0.25, 0.25}, random_between(random, 0, 90));
    paths_add_arc(paths, &arc);
}

static void add_slanted_line(struct paths *paths, struct random *random, struct point at)
{
    const double angle = random_between(random, 0, 7);
    add_line(paths, at, point_add(at, (struct point){cos(angle), sin(angle)}));
}

static void add_scribble(struct paths *paths, struct random *random, struct point at)
{
    paths_move_to(paths, at);
    for (int corner = 0; corner < 8; corner++) {
        paths_line_to(paths, (struct point){at.x + random_between(random, -1, 1),
                                            at.y + random_between(random, -1, 1)});
    }
}

static void add_retraced_line(struct paths *paths, struct random *random, struct point at)
{
    const struct point along = {random_between(random, 1, 2), random_between(random, -2, 2)};
    add_line(paths, at, point_add(at, point_scale(along, 0.8)));
    paths_line_to(paths, point_add(at, point_scale(along, 0.2)));
    paths_line_to(paths, point_add(at, along));
}

TEST(lengths_are_free_of_the_staircase)
{
    static void (*const shapes[])(struct paths *, struct random *, struct point) = {
        add_circle, add_slanted_line, add_scribble, add_retraced_line};
    struct random random = {1};
    for (size_t index = 0; index < 2 * COUNT_OF(shapes); index++) {
        struct trial trial;
        start_trial(&trial, "grbl-servo");
        if (index >= COUNT_OF(shapes)) {
            trial.plan.machine.kinematics = KINEMATICS_COREXY;
            trial.plan.machine.steps_per_mm[1] = 100;
        }
        for (int count = 0; count < 100; count++) {
            const struct point at = {random_between(&random, 5, 7), random_between(&random, 5, 7)};
            shapes[index % COUNT_OF(shapes)](trial.paths, &random, at);
        }
        struct oracle_outline outline = oracle_sample(trial.paths, 64);
        assert_near(run_trial(&trial)->draw_mm / oracle_length(&outline), 1, 0.005);
        ARRAY_FREE(&outline);
        end_trial(&trial);
    }
}

TEST(the_worst_error_is_the_one_that_brute_force_finds)
{
    struct random random = {2};
    for (int round = 0; round < 12; round++) {
        struct trial trial;
        start_trial(&trial, "grbl-servo");
        trial.plan.machine.steps_per_mm[0] = trial.plan.machine.steps_per_mm[1] = 1;
        trial.plan.tolerance_mm = 2;
        trial.keeps_positions = true;
        oracle_add_random_stroke(trial.paths, &random, 0, round % 2 == 0);
        const struct figures *figures = run_trial(&trial);
        struct oracle_outline outline = oracle_sample(trial.paths, 400);
        double worst = 0;
        for (size_t index = 0; index < trial.inked_steps.count; index++) {
            worst = greater(worst, oracle_distance(&outline, trial.inked_steps.items[index]));
        }
        assert_true(worst > 0.3);
        assert_near(figures->max_error_steps, worst, 0.012);
        assert_near(oracle_distance(&outline, figures->max_error_at_mm), worst, 0.022);
        ARRAY_FREE(&outline);
        end_trial(&trial);
    }
}

TEST(peaks_are_those_of_the_planned_ramp)
{
    struct trial trial;
    start_trial(&trial, "grbl-servo");
    trial.plan.machine.draw = (struct motion_limits){100, 500, 0};
    trial.plan.machine.move = (struct motion_limits){10, 50, 0};
    trial.plan.machine.controller = CONTROLLER_EBB;
    add_line(trial.paths, (struct point){0, 0}, (struct point){80, 60});
    const struct motor_peaks *peaks = run_trial(&trial)->motors;
    assert_int_equal(peaks[0].steps, 2 * 80 * 80);
    assert_near(peaks[0].rate_hz, 80 * 80, 20);
    assert_near(peaks[1].rate_hz, 60 * 80, 20);
    assert_near(peaks[0].acceleration_steps_s2, 400 * 80, 3000);
    assert_near(peaks[1].acceleration_steps_s2, 300 * 80, 3000);
    assert_near((double)peaks[0].shortest_gap_us, 1e6 / (80 * 80), 2);
    assert_int_equal(peaks[2].steps, 0);
    end_trial(&trial);
}

TEST(a_picture_needs_few_vertices_and_keeps_to_the_curve)
{
    const struct point center = {60, 60};
    const struct arc circle = arc_ellipse(center, (struct point){50, 50}, 0);
    struct trial trial;
    start_trial(&trial, "grbl");
    trial.run.recording = RECORD_PICTURE;
    paths_add_arc(trial.paths, &circle);
    run_trial(&trial);
    const struct trace *ink = &trial.run.traces.items[1];
    const struct trace_vertex *vertices = trial.run.vertices.items + ink->first_vertex;
    assert_true(ink->pen_down);
    assert_in_range(ink->vertex_count, 50, 400);
    for (size_t index = 1; index < ink->vertex_count; index++) {
        const struct point middle =
            point_between(vertices[index - 1].at_mm, vertices[index].at_mm, 0.5);
        assert_near(point_distance(middle, center), 50, 1.5 / 80);
    }
    end_trial(&trial);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_stream_gives_its_figures),
        cmocka_unit_test(each_kind_of_damage_is_reported),
        cmocka_unit_test(lengths_are_free_of_the_staircase),
        cmocka_unit_test(the_worst_error_is_the_one_that_brute_force_finds),
        cmocka_unit_test(peaks_are_those_of_the_planned_ramp),
        cmocka_unit_test(a_picture_needs_few_vertices_and_keeps_to_the_curve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
