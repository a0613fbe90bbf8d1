/* The CPU time of whole commands that pocket, fill and hide. */
#include <sys/resource.h>

#include "base/random.h"
#include "support/scratch.h"
#include "support/test.h"

#define MOST_POCKET_S 2.0
/* Ten times the shapes, at the same depth of overlap. */
#define MOST_GROWTH 15.0

static double children_s(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    const struct timeval *times[] = {&usage.ru_utime, &usage.ru_stime};
    double total_s = 0;
    for (size_t index = 0; index < 2; index++) {
        total_s += (double)times[index]->tv_sec + (double)times[index]->tv_usec / 1e6;
    }
    return total_s;
}

static FILE *start_job(const char *heading)
{
    FILE *job = fopen("job.yaml", "w");
    assert_non_null(job);
    fputs(heading, job);
    return job;
}

/* The least of two runs. */
static double time_job(FILE *job)
{
    assert_int_equal(fclose(job), 0);
    double least_s = HUGE_VAL;
    for (int round = 0; round < 2; round++) {
        const double before_s = children_s();
        run_ok("inkstep gcode job.yaml -o job.nc");
        least_s = fmin(least_s, children_s() - before_s);
    }
    return least_s;
}

static double time_pocket(void)
{
    FILE *job = start_job("machine: cnc-3018\nlayers:\n"
                          "- cut: {operation: pocket, tool: 3.175, depth: 3, step_down: 1}\n"
                          "  shapes:\n  - rect: {at: [2, 2], size: [296, 176], radius: 5}\n");
    struct random random = {9};
    for (int island = 0; island < 200; island++) {
        const int row = island / 20;
        const double x = 17 + 14 * (island % 20) + random_between(&random, -1, 1);
        const double y = 18 + 16 * row + random_between(&random, -1, 1);
        const double radius = random_between(&random, 2, 4);
        fprintf(job, "  - ellipse: {center: [%.3f, %.3f], radii: [%.3f, %.3f], rotate: %d}\n", x, y,
                radius, island % 2 == 0 ? radius : radius / 2, 7 * island);
    }
    return time_job(job);
}

/* Circles that cover the page many times over. */
static double time_pile(int count, const char *fill)
{
    FILE *job = start_job("optimize: none\nlayers:\n- hide: true\n  shapes:\n");
    struct random random = {4};
    const double radius = 300 / sqrt(count);
    for (int index = 0; index < count; index++) {
        const double x = random_between(&random, 30, 390);
        fprintf(job, "  - {circle: {center: [%.3f, %.3f], radius: %.3f},\n", x,
                random_between(&random, 30, 267), radius * random_between(&random, 0.8, 1.8));
        fprintf(job, "     fill: {pattern: %s, spacing: %.3f, angle: %d}}\n", fill, radius / 4,
                index);
    }
    return time_job(job);
}

static FILE *start_svg(void)
{
    FILE *svg = fopen("art.svg", "w");
    assert_non_null(svg);
    fputs("<svg width='200mm' height='260mm' viewBox='0 0 200 260' fill='white' stroke='black'>",
          svg);
    return svg;
}

static double time_svg(FILE *svg)
{
    fputs("</svg>", svg);
    assert_int_equal(fclose(svg), 0);
    return time_job(start_job("layers: [{hide: true, shapes: [import: art.svg]}]"));
}

/* Rippled lines with a few peaks each, on the same page however many they are. */
static double time_ridges(int count)
{
    enum {
        POINTS = 300,
        PEAKS = 5
    };
    FILE *svg = start_svg();
    struct random random = {7};
    for (int ridge = 0; ridge < count; ridge++) {
        double peaks[PEAKS];
        for (int peak = 0; peak < PEAKS; peak++) {
            peaks[peak] = random_between(&random, 65, 135);
        }
        fputs("<polyline points='", svg);
        for (int point = 0; point < POINTS; point++) {
            const double x = 10 + 180.0 * point / POINTS;
            double y = 50 + 200.0 * ridge / count - random_between(&random, 0, 0.6);
            for (int peak = 0; peak < PEAKS; peak++) {
                y -= (3 + 2 * peak) * exp(-pow((x - peaks[peak]) / 6, 2));
            }
            fprintf(svg, "%.3f,%.3f ", x, y);
        }
        fputs("'/>\n", svg);
    }
    return time_svg(svg);
}

static double time_rings(int count)
{
    FILE *svg = start_svg();
    for (int ring = 0; ring < count; ring++) {
        fprintf(svg, "<circle cx='50' cy='50' r='%.4f'/>\n", 48 - 46.0 * ring / count);
    }
    return time_svg(svg);
}

static bool check_growth(const char *what, double (*time_of)(int), int few)
{
    const double few_s = time_of(few);
    const double many_s = time_of(10 * few);
    printf("hide %4d %-25s %.2f s, %.1f times %d (target: at most %g)\n", 10 * few, what, many_s,
           many_s / few_s, few, MOST_GROWTH);
    return many_s <= MOST_GROWTH * few_s;
}

int main(void)
{
    scratch_enter();
    const double pocket_s = time_pocket();
    bool is_met = pocket_s < MOST_POCKET_S;
    printf("pocket with 200 islands, 3 passes   %.2f s (target: under %g s)\n", pocket_s,
           MOST_POCKET_S);
    static const char *const fills[] = {"none", "hatch", "concentric"};
    for (size_t index = 0; index < sizeof fills / sizeof *fills; index++) {
        const double few_s = time_pile(500, fills[index]);
        const double many_s = time_pile(5000, fills[index]);
        printf("hide 5,000 circles, fill %-10s %.2f s, %.1f times 500 (target: at most %g)\n",
               fills[index], many_s, many_s / few_s, MOST_GROWTH);
        is_met = is_met && many_s <= MOST_GROWTH * few_s;
    }
    is_met = check_growth("ridges", time_ridges, 80) && is_met;
    is_met = check_growth("concentric circles", time_rings, 500) && is_met;
    return is_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
