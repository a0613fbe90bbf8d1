/* Replays generated jobs, with the error measured against the true curves. It fails under 30
 * million ticks a second, or if ten times the ticks raise the peak memory by over a quarter. */
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#include "base/random.h"
#include "input/machine/machine_file.h"
#include "motion/step_timer.h"
#include "sim/simulate.h"

#define SLOWEST_MILLIONS_S 30
#define MOST_MEMORY_GROWTH 1.25
#define ROUNDS 3

static struct point any_point(struct random *random)
{
    return (struct point){random_between(random, 10, 290), random_between(random, 10, 200)};
}

/* To the one stroke. */
static void add_cubics(struct paths *paths, struct random *random)
{
    if (paths->strokes.count == 0) {
        paths_move_to(paths, any_point(random));
    }
    for (int count = 0; count < 1000; count++) {
        const struct point controls[] = {any_point(random), any_point(random)};
        paths_cubic_to(paths, controls[0], controls[1], any_point(random));
    }
}

static void add_lines(struct paths *paths, struct random *random)
{
    for (int count = 0; count < 1000; count++) {
        paths_move_to(paths, any_point(random));
        paths_line_to(paths, any_point(random));
    }
}

static void add_small_circles(struct paths *paths, struct random *random)
{
    for (int count = 0; count < 20000; count++) {
        const double radius = random_between(random, 0.5, 1.5);
        const struct point center = {10 + count % 200, 10 + count / 200.0};
        const struct arc circle = arc_ellipse(center, (struct point){radius, radius}, 0);
        paths_add_arc(paths, &circle);
    }
}

static bool discard(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    (void)event, (void)user, (void)diagnostics;
    return true;
}

/* The CPU time to make the job's steps, and with `ticks` to replay them too. */
static double time_plan(const struct plan *plan, uint64_t *ticks)
{
    struct diagnostics diagnostics = {0};
    struct dry_run run = {.name = "", .machine = &plan->machine, .plan = plan};
    const clock_t start = clock();
    const bool done =
        ticks != NULL ? simulate_plan(&run, NULL, &diagnostics)
                      : step_timer_run_plan(plan, (struct step_sink){discard, NULL}, &diagnostics);
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    if (!done || run.findings.kept.count > 0) {
        (void)fprintf(stderr, "the dry run failed: %s\n", diagnostics.message);
        exit(1);
    }
    if (ticks != NULL) {
        *ticks = run.figures.ticks;
    }
    dry_run_free(&run);
    return seconds;
}

static struct plan make_plan(void (*add)(struct paths *paths, struct random *random))
{
    struct diagnostics diagnostics = {0};
    struct random random = {1};
    struct plan plan = {0};
    struct layer *layer = drawing_add_layer(&plan.drawing, "", &LAYER_DEFAULTS, &diagnostics);
    if (layer == NULL || !machine_load("grbl-servo", &plan.machine, &diagnostics) ||
        !drawing_start_shape(&plan.drawing, layer, (struct shape){0}, &diagnostics)) {
        exit(1);
    }
    plan.tolerance_mm = plan.machine.tolerance_mm;
    add(&layer->paths, &random);
    return plan;
}

static bool check_speed(const char *name, void (*add)(struct paths *paths, struct random *random))
{
    struct plan plan = make_plan(add);
    uint64_t ticks = 0;
    double making_s = HUGE_VAL;
    double all_s = HUGE_VAL;
    for (int round = 0; round < ROUNDS; round++) {
        making_s = lesser(making_s, time_plan(&plan, NULL));
        all_s = lesser(all_s, time_plan(&plan, &ticks));
    }
    plan_free(&plan);
    const double millions = (double)ticks / 1e6;
    printf("replay, %s: %.0f million ticks/s; %.0f with fitting, planning and stepping\n", name,
           millions / (all_s - making_s), millions / all_s);
    return millions / (all_s - making_s) >= SLOWEST_MILLIONS_S;
}

static double peak_mb(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_SELF, &usage) == 0 ? (double)usage.ru_maxrss / 1024 : HUGE_VAL;
}

static bool check_memory(void)
{
    struct plan plan = make_plan(add_cubics);
    struct paths *paths = &plan.drawing.layers.items[0].paths;
    struct random random = {2};
    for (int count = 1; count < 10; count++) {
        add_cubics(paths, &random);
    }
    struct stroke *stroke = paths->strokes.items;
    const uint32_t node_count = stroke->node_count;
    uint64_t ticks[2];
    double peaks_mb[2];
    for (int index = 0; index < 2; index++) {
        /* A tenth of the stroke, and then all of it. */
        stroke->node_count = index == 0 ? 1 + (node_count - 1) / 10 : node_count;
        (void)time_plan(&plan, &ticks[index]);
        peaks_mb[index] = peak_mb();
    }
    plan_free(&plan);
    printf("replay, memory: %.1f MB for %.0f million ticks, %.1f MB for %.0f million\n",
           peaks_mb[0], (double)ticks[0] / 1e6, peaks_mb[1], (double)ticks[1] / 1e6);
    return peaks_mb[1] <= MOST_MEMORY_GROWTH * peaks_mb[0];
}

int main(void)
{
    bool holds = check_memory();
    holds &= check_speed("page-sized cubics", add_cubics);
    holds &= check_speed("long lines", add_lines);
    holds &= check_speed("2 mm circles", add_small_circles);
    return holds ? 0 : 1;
}
