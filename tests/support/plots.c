#include "support/plots.h"

#include "input/machine/machine_file.h"
#include "motion/step_timer.h"
#include "pipeline/pipeline.h"
#include "support/test.h"

static void assert_succeeded(bool succeeded, const struct diagnostics *diagnostics)
{
    if (!succeeded) {
        fail_msg("%s", diagnostics->message);
    }
}

struct machine plot_machine(const char *profile)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct machine machine;
    assert_true(source_copy(&source, "bench.yaml", profile, strlen(profile), &diagnostics));
    assert_succeeded(machine_read(&source, &machine, &diagnostics), &diagnostics);
    source_free(&source);
    return machine;
}

struct plan plan_job(const char *profile, const char *text)
{
    const struct request request = {.has_optimize = true, .optimize = OPTIMIZE_NONE};
    struct diagnostics diagnostics = {0};
    struct machine machine = plot_machine(profile);
    struct source source;
    struct job job;
    struct plan plan;
    assert_true(source_copy(&source, "job.yaml", text, strlen(text), &diagnostics));
    assert_succeeded(pipeline_read_job(&request, &source, &job, &diagnostics), &diagnostics);
    assert_succeeded(pipeline_plan(&request, &job, &machine, &plan, &diagnostics), &diagnostics);
    source_free(&source);
    job_free(&job);
    machine_free(&machine);
    return plan;
}

struct plan plan_job_file(const char *path)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct plan plan;
    assert_succeeded(source_read(&source, path, &diagnostics), &diagnostics);
    assert_succeeded(pipeline_run(&(struct request){0}, &source, &plan, &diagnostics),
                     &diagnostics);
    return plan;
}

static struct point random_point(struct random *random, struct point center, double size)
{
    const double x = center.x + random_between(random, -size, size);
    return (struct point){x, center.y + random_between(random, -size, size)};
}

static void add_curves(struct paths *paths, struct random *random, struct point center, double size)
{
    paths_move_to(paths, random_point(random, center, size));
    for (uint32_t count = 1 + random_below(random, 4); count > 0; count--) {
        struct curve curve = {
            1 + (int)random_below(random, 3), {ARRAY_LAST(&paths->nodes).at}, {1, 1, 1, 1}};
        const bool is_rational = random_below(random, 3) == 0;
        const bool is_flat = random_below(random, 6) == 0;
        for (int index = 1; index <= curve.degree; index++) {
            curve.points[index] = random_point(random, center, size);
            if (is_flat) {
                curve.points[index].y = curve.points[0].y;
            }
            if (is_rational && index < curve.degree) {
                curve.weights[index] = exp(random_between(random, -2, 2));
            }
        }
        paths_curve_to(paths, &curve);
    }
}

static void add_dense_polyline(struct paths *paths, struct random *random, struct point center,
                               double size)
{
    const double noise = random_below(random, 2) * random_between(random, 0, 0.06);
    const double lobes = random_between(random, 0, 5);
    const uint32_t count = 20 + random_below(random, 400);
    for (uint32_t index = 0; index < count; index++) {
        const double angle = 8.0 * index / count;
        const double radius = size * (0.7 + 0.3 * cos(lobes * angle));
        const struct point point = random_point(
            random, (struct point){center.x + radius * cos(angle), center.y + radius * sin(angle)},
            noise);
        (index == 0 ? paths_move_to : paths_line_to)(paths, point);
    }
}

void plot_add_random_stroke(struct paths *paths, struct random *random)
{
    const double size = exp(random_between(random, log(0.02), log(40)));
    const struct point center = random_point(random, (struct point){65, 65}, 15);
    const uint32_t kind = random_below(random, 5);
    if (kind == 0) {
        const double squash = random_below(random, 2) ? 1 : random_between(random, 0.01, 1);
        struct arc arc = arc_ellipse(center, (struct point){size, size * squash},
                                     random_between(random, 0, 360));
        arc.sweep_degrees = random_between(random, -450, 450);
        paths_add_arc(paths, &arc);
    } else if (kind == 1) {
        add_dense_polyline(paths, random, center, size);
    } else {
        add_curves(paths, random, center, size);
    }
    assert_false(paths->failed);
}

static bool record(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct recording *recording = user;
    struct recorded_step step = {
        .kind = event->kind,
        .time_us = event->time_us,
        .motors = event->motors,
        .pen_down = event->pen_down,
        .level = event->kind == STEP_PEN ? event->level : 0,
        .pen = event->layer != NULL ? event->layer->settings.pen : 0,
        .pause = event->kind == STEP_PAUSE ? event->pause : PAUSE_PEN_CHANGE,
    };
    assert_true((event->kind == STEP_START) == (recording->count == 0));
    const struct recorded_step before = recording->count > 0 ? ARRAY_LAST(recording) : step;
    assert_memory_equal(&before.motors, &step.motors, sizeof step.motors);
    if (event->kind != STEP_TICKS) {
        assert_true(step.time_us >= before.time_us && ARRAY_PUSH(recording, step));
    }
    for (size_t index = 0; index < event->tick_count; index++) {
        for (int motor = 0; motor < MOTOR_COUNT; motor++) {
            if (event->ticks[index] & (1 << motor)) {
                step.motors.steps[motor] += event->ticks[index] & (16 << motor) ? -1 : 1;
            }
        }
        step.time_us = event->tick_times_us[index];
        assert_true(step.time_us > ARRAY_LAST(recording).time_us && ARRAY_PUSH(recording, step));
    }
    return true;
}

struct step_sink recording_sink(struct recording *recording)
{
    return (struct step_sink){record, recording};
}

struct recording record_plan(const struct plan *plan)
{
    struct diagnostics diagnostics = {0};
    struct recording recording = {0};
    assert_succeeded(step_timer_run_plan(plan, recording_sink(&recording), &diagnostics),
                     &diagnostics);
    assert_true(recording.count > 0 && ARRAY_LAST(&recording).kind == STEP_END);
    return recording;
}
