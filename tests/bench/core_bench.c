/* CPU time per step of the core, beside a plain Bresenham line and beside chords stepped by it. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "geom/arc.h"
#include "input/job/equation_text.h"
#include "step/path.h"
#include "support/specimens.h"

enum {
    STEPS_PER_ROUND = 2000000,
    ROUNDS = 11, /* the fastest counts, since other work only ever adds time */
    MOST_CURVES = 2000,
    FEWEST_TIMED_STEPS = 20000,
    BUFFER_TICKS = 8192,
    JUDGED_CURVES = 40,
    TARGET_SIZE = 24000,
};

#define CHORD_TOLERANCE_STEPS 0.5

/* Ticks go to the same sink, in batches of the same size, as the core's. */
struct plain_stepper {
    inkstep_tick_sink sink;
    void *user;
    bool branches;
    int32_t x, y;
    size_t count;
    inkstep_tick ticks[BUFFER_TICKS];
};

struct workload {
    struct specimen *specimens;
    size_t count;
};

typedef void stepping_method(const struct specimen *specimen, inkstep_tick_sink sink, void *user);

static int count_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    (void)ticks;
    *(size_t *)user += count;
    return 0;
}

static void flush(struct plain_stepper *stepper)
{
    if (stepper->count > 0) {
        (void)stepper->sink(stepper->ticks, stepper->count, stepper->user);
    }
    stepper->count = 0;
}

struct plain_line {
    int32_t error;
    int32_t straight_change, diagonal_change;
    inkstep_tick straight, diagonal;
};

/* Bresenham's loop has two forms. The branch wins on long lines, where the processor learns its
 * pattern, and the selection on short ones. The empty statement keeps the branch a branch. */
static int32_t plain_loop(struct plain_line line, bool branches, inkstep_tick *ticks, size_t count)
{
    if (!branches) {
        for (size_t index = 0; index < count; index++) {
            ticks[index] = line.error > 0 ? line.diagonal : line.straight;
            line.error += line.error > 0 ? line.diagonal_change : line.straight_change;
        }
        return line.error;
    }
    for (size_t index = 0; index < count; index++) {
        if (line.error > 0) {
            __asm__ volatile("");
            ticks[index] = line.diagonal;
            line.error += line.diagonal_change;
        } else {
            ticks[index] = line.straight;
            line.error += line.straight_change;
        }
    }
    return line.error;
}

static bool plain_line_to(struct point end, double t, void *user)
{
    (void)t;
    struct plain_stepper *stepper = user;
    const int32_t dx = (int32_t)floor(end.x + 0.5) - stepper->x;
    const int32_t dy = (int32_t)floor(end.y + 0.5) - stepper->y;
    const inkstep_tick x_tick = dx < 0 ? 0x11 : 0x01;
    const inkstep_tick y_tick = dy < 0 ? 0x22 : 0x02;
    const inkstep_tick straight = abs(dx) >= abs(dy) ? x_tick : y_tick;
    const int32_t longer = abs(dx) >= abs(dy) ? abs(dx) : abs(dy);
    const int32_t shorter = abs(dx) + abs(dy) - longer;
    struct plain_line line = {2 * shorter - longer, 2 * shorter, 2 * (shorter - longer), straight,
                              x_tick | y_tick};
    for (size_t left = (size_t)longer; left > 0;) {
        const size_t room = BUFFER_TICKS - stepper->count;
        const size_t count = left < room ? left : room;
        line.error = plain_loop(line, stepper->branches, stepper->ticks + stepper->count, count);
        stepper->count += count;
        left -= count;
        if (stepper->count == BUFFER_TICKS) {
            flush(stepper);
        }
    }
    stepper->x += dx;
    stepper->y += dy;
    return true;
}

static struct point point_of(inkstep_point point)
{
    return (struct point){point.x, point.y};
}

/* For the kinds up to the rational cubic. */
static size_t curves_of(const struct specimen *specimen, struct curve curves[ARC_MOST_CURVES])
{
    const inkstep_point *points = specimen->points;
    if (specimen->kind == SPECIMEN_CIRCLE || specimen->kind == SPECIMEN_ELLIPTIC_ARC) {
        const struct point center = point_of(points[0]);
        const struct arc arc = {{point_subtract(point_of(points[1]), center),
                                 point_subtract(point_of(points[2]), center), center},
                                specimen->start_degrees,
                                specimen->sweep_degrees};
        return arc_curves(&arc, curves);
    }
    curves[0].degree = specimen->degree;
    for (int index = 0; index < CURVE_MOST_POINTS; index++) {
        curves[0].points[index] = point_of(points[index]);
        curves[0].weights[index] = specimen->weights[index];
    }
    return 1;
}

static void step_chords(const struct specimen *specimen, bool branches, inkstep_tick_sink sink,
                        void *user)
{
    struct curve curves[ARC_MOST_CURVES];
    const size_t count = curves_of(specimen, curves);
    struct plain_stepper stepper;
    stepper.sink = sink;
    stepper.user = user;
    stepper.branches = branches;
    stepper.x = (int32_t)floor(curves[0].points[0].x + 0.5);
    stepper.y = (int32_t)floor(curves[0].points[0].y + 0.5);
    stepper.count = 0;
    for (size_t index = 0; index < count; index++) {
        if (curves[index].degree == 1) {
            (void)plain_line_to(curves[index].points[1], 1, &stepper);
        } else {
            (void)curve_flatten(&curves[index], CHORD_TOLERANCE_STEPS, plain_line_to, &stepper);
        }
    }
    flush(&stepper);
}

static void by_chords(const struct specimen *specimen, inkstep_tick_sink sink, void *user)
{
    step_chords(specimen, false, sink, user);
}

static void by_branching_chords(const struct specimen *specimen, inkstep_tick_sink sink, void *user)
{
    step_chords(specimen, true, sink, user);
}

static void by_core(const struct specimen *specimen, inkstep_tick_sink sink, void *user)
{
    if (specimen_step(specimen, sink, user) != INKSTEP_OK) {
        abort();
    }
}

static void add_stroke(struct paths *paths, const struct specimen *specimen)
{
    struct curve curves[ARC_MOST_CURVES];
    const size_t count = curves_of(specimen, curves);
    paths_move_to(paths, curves[0].points[0]);
    for (size_t part = 0; part < count; part++) {
        paths_curve_to(paths, &curves[part]);
    }
}

static void by_line3(const struct specimen *specimen, inkstep_tick_sink sink, void *user)
{
    const inkstep_point *points = specimen->points;
    if (inkstep_step_line3((inkstep_point3){points[0].x, points[0].y, points[2].x},
                           (inkstep_point3){points[1].x, points[1].y, points[2].y}, sink,
                           user) != INKSTEP_OK) {
        abort();
    }
}

static double cpu_ns(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

/* Random curves whose points fill a square of `size` steps. */
static struct workload workload_of(enum specimen_kind kind, double size)
{
    struct workload workload = {calloc(MOST_CURVES, sizeof *workload.specimens), 0};
    struct random random = {kind};
    size_t steps = 0;
    while (workload.specimens != NULL && workload.count < MOST_CURVES && steps < STEPS_PER_ROUND) {
        workload.specimens[workload.count] = specimen_random(kind, size, &random);
        by_core(&workload.specimens[workload.count++], count_ticks, &steps);
    }
    return workload;
}

static void time_round(const struct workload *workload, stepping_method *method, double *best_ns)
{
    size_t steps = 0;
    const double start = cpu_ns();
    for (size_t index = 0; index < workload->count; index++) {
        method(&workload->specimens[index], count_ticks, &steps);
    }
    *best_ns = lesser(*best_ns, (cpu_ns() - start) / (double)steps);
}

/* Whichever form of the loop is faster counts. */
static void time_chords(const struct workload *workload, double *best_ns)
{
    time_round(workload, by_chords, best_ns);
    time_round(workload, by_branching_chords, best_ns);
}

static double worst_error(const struct workload *workload, stepping_method *method)
{
    double worst = 0;
    for (size_t index = 0; index < workload->count && index < JUDGED_CURVES; index++) {
        struct recording ticks = {0};
        method(&workload->specimens[index], record_ticks, &ticks);
        const struct true_curve truth = specimen_truth(&workload->specimens[index]);
        worst = worst_position_error(&truth, &ticks, worst);
        ARRAY_FREE(&ticks);
    }
    return worst;
}

static void print_shares(const struct step_tally *tally)
{
    double total = 0;
    for (int degree = 0; degree < POLYNOMIAL_SIZE; degree++) {
        total += (double)tally->ticks_by_degree[degree];
    }
    for (int degree = 0; degree < POLYNOMIAL_SIZE; degree++) {
        if (tally->ticks_by_degree[degree] > 0) {
            printf(" %d:%.1f%%", degree, 100 * (double)tally->ticks_by_degree[degree] / total);
        }
    }
}

static void time_strokes(const struct paths *paths, const struct transform *to_motors,
                         const struct implicit_curve *implicit, struct step_tally *tally,
                         double *best_ns)
{
    size_t steps = 0;
    const double start = cpu_ns();
    while (steps < FEWEST_TIMED_STEPS) {
        for (size_t index = 0; index < paths->strokes.count; index++) {
            if (step_path_tallied(paths_get(paths, index), to_motors, implicit, count_ticks, &steps,
                                  tally) != INKSTEP_OK) {
                abort();
            }
        }
    }
    *best_ns = lesser(*best_ns, (cpu_ns() - start) / (double)steps);
}

/* Returns whether the kind's target, if it has one, is met. */
static bool report_kind(enum specimen_kind kind, double size, const struct workload *lines)
{
    const struct workload workload = workload_of(kind, size);
    const bool is_simple = kind <= SPECIMEN_RATIONAL_CUBIC;
    double line_ns = HUGE_VAL;
    double core_ns = HUGE_VAL;
    double chords_ns = HUGE_VAL;
    double single_ns = HUGE_VAL;
    struct step_tally tally = {.forbids_lanes = true};
    struct paths paths = {0};
    for (size_t index = 0; is_simple && index < workload.count; index++) {
        add_stroke(&paths, &workload.specimens[index]);
    }
    for (int round = 0; round < ROUNDS; round++) {
        time_chords(lines, &line_ns);
        time_round(&workload, by_core, &core_ns);
        if (is_simple) {
            time_chords(&workload, &chords_ns);
            time_strokes(&paths, &TRANSFORM_IDENTITY, NULL, &tally, &single_ns);
        }
    }
    printf("  %-19s %6.2f %6.2f %6.2f %6.3f", specimen_names[kind], line_ns, core_ns,
           core_ns / line_ns, worst_error(&workload, by_core));
    if (is_simple) {
        printf(" %9.2f %7.2f %6.3f ", single_ns, chords_ns, worst_error(&workload, by_chords));
        print_shares(&tally);
    }
    const double target = workload.specimens[0].degree == 3 ? 4 : 3;
    const bool is_met = !is_simple || size != TARGET_SIZE || core_ns <= target * line_ns;
    printf("%s\n", is_met ? "" : "  TARGET MISSED");
    paths_free(&paths);
    free(workload.specimens);
    return is_met;
}

static void report_line3(const struct workload *lines)
{
    double line_ns = HUGE_VAL;
    double core_ns = HUGE_VAL;
    for (int round = 0; round < ROUNDS; round++) {
        time_chords(lines, &line_ns);
        time_round(lines, by_line3, &core_ns);
    }
    printf("  %-19s %6.2f %6.2f %6.2f\n", "three-axis line", line_ns, core_ns, core_ns / line_ns);
}

/* The equations' curves are about 2 wide. Tracing the guides is not part of the time per step. */
static void report_implicit(const char *name, const char *text, double size,
                            const struct workload *lines)
{
    struct implicit_curve curve = {.placement = TRANSFORM_IDENTITY};
    struct diagnostics diagnostics = {0};
    struct paths paths = {0};
    const double tracing_start = cpu_ns();
    if (!equation_text_parse(text, &curve.equation, &diagnostics) ||
        paths_add_implicit(&paths, &curve.equation, (struct box){{-2, -2}, {2, 2}}, 2 / size / 64,
                           NULL) != IMPLICIT_FINE) {
        abort();
    }
    const double tracing_ms = (cpu_ns() - tracing_start) / 1e6;
    const struct transform to_motors = transform_scaling(size / 2, size / 2);
    struct step_tally tally = {0};
    double line_ns = HUGE_VAL;
    double core_ns = HUGE_VAL;
    for (int round = 0; round < ROUNDS; round++) {
        time_chords(lines, &line_ns);
        time_strokes(&paths, &to_motors, &curve, &tally, &core_ns);
    }
    printf("  %-19s %6.2f %6.2f %6.2f  traced in %5.2f ms        ", name, line_ns, core_ns,
           core_ns / line_ns, tracing_ms);
    print_shares(&tally);
    printf("\n");
    paths_free(&paths);
}

int main(void)
{
    static const double sizes[] = {100, 1000, TARGET_SIZE};
    bool is_met = true;
    printf("The core: ns per step, and the worst distance from the curve in steps.\n"
           "Shares are by the loop's degree; 0 is a stretch of equal ticks.\n");
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        printf(
            "\n%6.0f steps            line   core  ratio  error  no lanes  chords  error  shares\n",
            sizes[index]);
        const struct workload lines = workload_of(SPECIMEN_LINE, sizes[index]);
        for (enum specimen_kind kind = 0; kind < SPECIMEN_KIND_COUNT; kind++) {
            is_met = report_kind(kind, sizes[index], &lines) && is_met;
        }
        report_line3(&lines);
        report_implicit("implicit, degree 4", "(x^2 + y^2)^2 = x^2 - y^2", sizes[index], &lines);
        report_implicit("implicit, degree 6", "(x^2 + y^2 - 1)^3 + 27 x^2 y^2", sizes[index],
                        &lines);
        free(lines.specimens);
    }
    printf("\nAt %d steps, conics at most 3 and cubics at most 4 times the plain line: %s\n",
           TARGET_SIZE, is_met ? "met" : "MISSED");
    return 0;
}
