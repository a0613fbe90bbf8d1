/* Timed steps against the bare core, the memory of a ten-hour plot, and plot times on the corpus
 * against the AxiDraw software's estimates in peers.tsv. */
#include <sys/resource.h>
#include <time.h>

#include "motion/step_timer.h"
#include "step/path.h"
#include "support/plots.h"
#include "support/scratch.h"
#include "support/test.h"

#define AXIDRAW_LIMITS                                                                             \
    "controller: ebb\nkinematics: corexy\ntravel: [300, 218]\nsteps_per_mm: 80\n"                  \
    "max_step_rate: 25000\njunction_deviation: 0.0508\ntolerance: 0.05\n"                          \
    "draw: {speed: 50.2, acceleration: 762}\nmove: {speed: 150.6, acceleration: 1143}\n"           \
    "pen: {lift: servo, up: 60, down: 30, up_delay: 130ms, down_delay: 146ms}\n"
/* What a dry run needs from end to end. */
#define FEWEST_TICKS_PER_S 30e6
#define MOST_GROWTH_MB 4.0

enum {
    PLOT_TIME_COLUMN = 10,
    CPU_TIME_COLUMN = 12
};

struct tally {
    uint64_t ticks;
    uint64_t time_us;
};

static double cpu_s(int whose)
{
    struct rusage usage;
    getrusage(whose, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static double peak_mb(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static bool count_event(const struct step_event *event, void *user, struct diagnostics *diagnostics)
{
    (void)diagnostics;
    struct tally *tally = user;
    tally->ticks += event->tick_count;
    tally->time_us = event->time_us;
    return true;
}

static int count_ticks(const inkstep_tick *ticks, size_t count, void *user)
{
    (void)ticks;
    ((struct tally *)user)->ticks += count;
    return 0;
}

/* One stroke of page-sized cubics. */
static bool measure_long_plot(void)
{
    struct plan plan = plan_job(AXIDRAW_LIMITS, "shapes: [{point: [1, 1]}]");
    struct paths *paths = &plan.drawing.layers.items[0].paths;
    struct random random = {1};
    for (int curve = 0; curve < 8000; curve++) {
        struct point points[3];
        for (size_t index = 0; index < COUNT_OF(points); index++) {
            points[index].x = random_between(&random, 0, 300);
            points[index].y = random_between(&random, 0, 218);
        }
        paths_cubic_to(paths, points[0], points[1], points[2]);
    }
    const struct motor_frame frame = motor_frame_of(&plan.machine);
    struct tally bare = {0};
    struct tally timed = {0};
    const double before_mb = peak_mb();
    const double start_s = cpu_s(RUSAGE_SELF);
    const bool stepped =
        step_path(paths_get(paths, 0), &frame.to_motors, NULL, count_ticks, &bare) == INKSTEP_OK;
    const double bare_s = cpu_s(RUSAGE_SELF) - start_s;
    const bool ran = step_timer_run_plan(&plan, (struct step_sink){count_event, &timed},
                                         &(struct diagnostics){0});
    const double timed_s = cpu_s(RUSAGE_SELF) - start_s - bare_s;
    printf(
        "one stroke of %.1f hours: %.0f million ticks/s fitted, planned and timed, %.1f times the "
        "core's time; %.1f MB more memory\n",
        (double)timed.time_us / 3.6e9, (double)timed.ticks / timed_s / 1e6, timed_s / bare_s,
        peak_mb() - before_mb);
    plan_free(&plan);
    return stepped && ran && (double)timed.ticks >= FEWEST_TICKS_PER_S * timed_s &&
           peak_mb() - before_mb <= MOST_GROWTH_MB;
}

static double column(const char *row, int index)
{
    for (; index > 0; index--) {
        row += strcspn(row, "\t") + 1;
    }
    return strtod(row, NULL);
}

static void compare_plot_times(void)
{
    const char *options = "--page a4 --landscape --margin 10 --fit --single-layer --join 0.152 "
                          "-m limits.yaml";
    scratch_write("limits.yaml", AXIDRAW_LIMITS);
    const char *row = strchr(scratch_read(corpus_path("peers.tsv"), NULL), '\n');
    double logarithms = 0;
    double worst = 0;
    int count = 0;
    printf("%-14s %9s %9s %6s %8s %9s %10s\n", "drawing", "plot, s", "AxiDraw", "ratio", "CPU, s",
           "AxiDraw", "bytes/tick");
    for (; row != NULL && *++row != '\0'; row = strchr(row, '\n')) {
        const char *name = scratch_format("%.*s", (int)strcspn(row, "\t"), row);
        const double start_s = cpu_s(RUSAGE_CHILDREN);
        run_ok("inkstep steps '%s' %s -o plot.steps", corpus_path(name), options);
        const double used_s = cpu_s(RUSAGE_CHILDREN) - start_s;
        const char *report = run_ok("inkstep sim --json plot.steps");
        const double plot_s = json_number(report, "duration_s");
        const double ratio = plot_s / column(row, PLOT_TIME_COLUMN);
        const double bytes = strtod(run_ok("wc -c < plot.steps"), NULL);
        printf("%-14s %9.1f %9.1f %6.3f %8.2f %9.2f %10.2f\n", name, plot_s,
               column(row, PLOT_TIME_COLUMN), ratio, used_s, column(row, CPU_TIME_COLUMN),
               bytes / json_number(report, "ticks"));
        logarithms += log(ratio);
        worst = fmax(worst, ratio);
        count++;
    }
    printf("plot time: geometric mean %.3f (target 0.92), worst %.3f (target 1.03)\n",
           exp(logarithms / count), worst);
}

int main(void)
{
    const bool passed = measure_long_plot();
    if (getenv("INKSTEP_CORPUS") != NULL) {
        compare_plot_times();
    } else {
        puts("skipped plot times: INKSTEP_CORPUS is not set");
    }
    return passed ? 0 : 1;
}
