/* Speed, acceleration, jerk, distance from the true curve and time, from the step pins of the image
 * in INKSTEP_EBB_HEX. These variables change what is plotted:
 *
 *     INKSTEP_RIG_DRAWING   the full path of a drawing or job, which is fitted to A4 as one layer
 *     INKSTEP_RIG_MACHINE   one profile, in place of the two below
 *     INKSTEP_RIG_SET       settings as for --set, between spaces: "blend=0.1 machine.pen.up=50" */
#include "motion/kinematics.h"
#include "pipeline/pipeline.h"
#include "support/ebb_bench.h"
#include "support/gauge.h"
#include "support/scratch.h"
#include "support/test.h"
#include "support/trace.h"

#define BLEND_MM 0.05
/* The core's distance from a tip, and one step of each motor for the driver. */
#define UNBLENDED_STEPS (1.1 + M_SQRT2)
/* How far the pins may be from motion that keeps the limits: what the windows are allowed for. */
#define PIN_ERROR_STEPS 1.5
#define TRUTH_SPACING_MM 0.004

static const char job[] =
    "shapes:\n"
    "  - rect: {at: [5, 5], size: [30, 20]}\n"
    "  - line: [[8, 8], [30, 9], [8, 10], [12, 14], [13, 11], [14, 14], [32, 12]]\n"
    "  - circle: {center: [12, 20], radius: 0.4}\n"
    "  - circle: {center: [22, 19], radius: 4}\n"
    "  - text: {string: Wiggly 8s, at: [5, 28], size: 2.5}\n"
    "  - line: [[60, 40], [62, 41]]\n";

struct cloud {
    ARRAY_OF(struct point);
};

struct watcher {
    const struct bench *bench;
    struct sightings sightings;
    struct cloud ink;
};

static void note_step(const struct ebb_rig *rig, void *user)
{
    struct watcher *watcher = user;
    const struct point at_mm = rig->device.position_mm.xy;
    if (watcher->bench->began_s == 0) {
        watcher->sightings.count = 0;
    } else if (rig->device.pen_is_down) {
        assert_true(ARRAY_PUSH(&watcher->ink, at_mm));
    }
    assert_true(ARRAY_PUSH(&watcher->sightings,
                           (struct sighting){rig->step_s, at_mm, rig->device.pen_is_down}));
}

/* A stroke's start is where the pen comes down, which takes no step. */
static void note_ink(struct point from_mm, struct point to_mm, void *user)
{
    struct watcher *watcher = user;
    assert_true(!point_equal(from_mm, to_mm) || ARRAY_PUSH(&watcher->ink, to_mm));
}

static void add_true_points(struct cloud *points, struct path path)
{
    struct trace trace = {0};
    trace_add_path(&trace, path);
    assert_true(ARRAY_PUSH(points, path_start(path)));
    for (size_t index = 1; index < trace.count; index++) {
        const struct point *ends = &trace.items[index - 1];
        const int count = (int)ceil(point_distance(ends[0], ends[1]) / TRUTH_SPACING_MM);
        for (int part = 1; part <= count; part++) {
            assert_true(ARRAY_PUSH(points, point_between(ends[0], ends[1], (double)part / count)));
        }
    }
    ARRAY_FREE(&trace);
}

/* Points are sorted by columns this wide, and within them by y. */
#define COLUMN_MM 0.1

static int compare_points(const void *first, const void *second)
{
    const struct point *one = first;
    const struct point *other = second;
    const double apart = floor(one->x / COLUMN_MM) - floor(other->x / COLUMN_MM);
    const double order = apart != 0 ? apart : one->y - other->y;
    return (order > 0) - (order < 0);
}

static size_t first_from(const struct cloud *sorted, struct point key)
{
    size_t low = 0;
    for (size_t high = sorted->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (compare_points(&sorted->items[middle], &key) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

/* The furthest that any of `points` is from all `others`, or `reach_mm` if that is less. */
static double furthest_mm(const struct cloud *points, struct cloud *others, double reach_mm)
{
    assert_non_null(others->items);
    qsort(others->items, others->count, sizeof others->items[0], compare_points);
    const int columns = (int)ceil(reach_mm / COLUMN_MM);
    double worst_mm = 0;
    for (const struct point *point = points->items; point < points->items + points->count;
         point++) {
        double least_mm = reach_mm;
        for (int column = -columns; column <= columns && least_mm > worst_mm; column++) {
            const double x = (floor(point->x / COLUMN_MM) + column + 0.5) * COLUMN_MM;
            const size_t end = first_from(others, (struct point){x, point->y + reach_mm});
            for (size_t index = first_from(others, (struct point){x, point->y - reach_mm});
                 index < end; index++) {
                least_mm = lesser(least_mm, point_distance(*point, others->items[index]));
            }
        }
        worst_mm = greater(worst_mm, least_mm);
    }
    return worst_mm;
}

static bool judge(const char *name, double value, double limit, double allowance)
{
    print_message("  %-28s %11.4f  limit %11.4f + %.4f\n", name, value, limit, allowance);
    return value <= limit + allowance;
}

static bool judge_distance(const struct plan *plan, struct cloud *ink, double step_mm)
{
    struct cloud truth = {0};
    for (size_t layer = 0; layer < plan->drawing.layers.count; layer++) {
        const struct paths *paths = &plan->drawing.layers.items[layer].paths;
        for (size_t stroke = 0; stroke < paths->strokes.count; stroke++) {
            add_true_points(&truth, paths_get(paths, stroke));
        }
    }
    const double bound_mm = plan->blend_mm > 0 ? plan->blend_mm : UNBLENDED_STEPS * step_mm;
    bool is_kept =
        judge("pen from the curve, mm", furthest_mm(ink, &truth, 2 * bound_mm), bound_mm, 0);
    is_kept &= judge("curve from the pen, mm", furthest_mm(&truth, ink, 2 * bound_mm), bound_mm, 0);
    ARRAY_FREE(&truth);
    return is_kept;
}

/* Each is read over the shortest window in which the pins' error could add no more than a fifth. */
static bool judge_motion(const struct sightings *sightings, bool is_drawing,
                         const struct motion_limits *limits, double error_mm)
{
    static const char *const names[] = {"speed", "acceleration", "jerk"};
    const double most[] = {limits->speed_mm_s, limits->acceleration_mm_s2, limits->jerk_mm_s3};
    bool is_kept = true;
    for (int order = 0; order < GAUGE_ORDERS && most[order] > 0; order++) {
        size_t window_ms = 8;
        while (gauge_allowance(order, window_ms, error_mm) > most[order] / 5) {
            window_ms++;
        }
        const struct gauge_reading reading = gauge_read(sightings, window_ms);
        is_kept &= judge(
            scratch_format("%s %s, %zu ms", is_drawing ? "draw" : "move", names[order], window_ms),
            (is_drawing ? reading.drawing : reading.travel)[order], most[order],
            gauge_allowance(order, window_ms, error_mm));
    }
    return is_kept;
}

static struct plan make_plan(const char *machine)
{
    const char *drawing = getenv("INKSTEP_RIG_DRAWING");
    const char *settings = getenv("INKSTEP_RIG_SET");
    struct diagnostics diagnostics = {0};
    struct request request = {.machine = machine};
    if (drawing != NULL) {
        request.page = (struct page_request){.has_size = true,
                                             .size_mm = {297, 210},
                                             .has_margin = true,
                                             .margin_mm = 10,
                                             .fit = true};
        request.layers.merge = request.has_join = true;
        request.join_mm = 0.152;
    }
    char *words = strdup(scratch_format("blend=%g %s", BLEND_MM, settings != NULL ? settings : ""));
    assert_non_null(words);
    for (char *rest = words, *word; (word = strsep(&rest, " ")) != NULL;) {
        assert_true(word[0] == '\0' || request_add_override(&request, word, &diagnostics));
    }
    scratch_write("limits.yaml", job);
    struct source source;
    struct plan plan = {0};
    if (!source_read(&source, drawing != NULL ? drawing : "limits.yaml", &diagnostics) ||
        !pipeline_run(&request, &source, &plan, &diagnostics)) {
        fail_msg("%s", diagnostics.message);
    }
    request_free(&request);
    free(words);
    return plan;
}

static bool keeps_limits(const char *machine)
{
    struct diagnostics diagnostics = {0};
    struct plan plan = make_plan(machine);
    struct plot_source source = plot_source_of_plan(&plan, true);
    assert_true(plot_source_measure(&source, &diagnostics));
    struct ebb_rig *rig = (struct ebb_rig *)ebb_bench_device(&plan.machine, EBB_IMAGE);
    struct bench bench = {.device = &rig->device, .source = &source};
    struct watcher watcher = {.bench = &bench};
    bool is_kept = true;
    if (!plan.machine.homing || !ebb_bench_is_firmware_2(&rig->device)) {
        rig->watch = note_step;
        rig->watch_user = &watcher;
        rig->device.ink = (struct ink_sink){note_ink, &watcher};
        bench_run_ok(&bench, false);
        const struct motor_frame frame = motor_frame_of(&plan.machine);
        const double step_mm = transform_largest_scale(&frame.to_machine);
        print_message("%s, %zu positions\n", machine, watcher.sightings.count);
        is_kept =
            judge_motion(&watcher.sightings, true, &plan.machine.draw, PIN_ERROR_STEPS * step_mm);
        is_kept &=
            judge_motion(&watcher.sightings, false, &plan.machine.move, PIN_ERROR_STEPS * step_mm);
        is_kept &= judge_distance(&plan, &watcher.ink, step_mm);
        is_kept &=
            judge("time, s", bench.plot.elapsed_s, source.duration_s, 0.03 * source.duration_s) &&
            bench.plot.elapsed_s >= 0.97 * source.duration_s;
    }
    ARRAY_FREE(&watcher.sightings);
    ARRAY_FREE(&watcher.ink);
    virtual_device_free(&rig->device);
    plan_free(&plan);
    return is_kept;
}

TEST(the_firmwares_pins_keep_every_limit)
{
    const char *machine = getenv("INKSTEP_RIG_MACHINE");
    if (!ebb_bench_has(EBB_IMAGE)) {
        ebb_bench_skip();
    }
    bool is_kept = keeps_limits(machine != NULL ? machine : "axidraw-v3");
    is_kept &= machine != NULL || keeps_limits("nextdraw-8511");
    assert_true(is_kept);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_firmwares_pins_keep_every_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
