/* Runs the whole command on each drawing of $INKSTEP_CORPUS/peers.tsv, and prints its travel,
 * moves, time and memory beside vpype's. With INKSTEP_VPYPE set to that program, vpype is run too;
 * otherwise its figures are those in the table, and time and memory are shown but not judged,
 * having been measured elsewhere. Then it compares a million short strokes with 100,000. */
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "base/random.h"
#include "geom/point.h"
#include "support/scratch.h"
#include "support/test.h"

enum {
    RUNS = 3,
    LINE_CAPACITY = 512,
    FEW_STROKES = 100000,
    MANY_STROKES = 1000000,
    VPYPE_PREAMBLE_BLOCKS = 4,
};

/* Of peers.tsv. */
enum column {
    COLUMN_QUANTIZATION = 1,
    COLUMN_STROKES = 2,
    COLUMN_TWO_OPT_TRAVEL = 5,
    COLUMN_BLOCKS = 6,
    COLUMN_CPU = 7,
    COLUMN_PEAK = 9,
    COLUMN_CURVES = 13,
    COLUMN_COUNT,
};

#define OUTPUT "plot.gcode"
#define INKSTEP_COMMAND                                                                            \
    "exec inkstep gcode '%s' --page a4 --landscape --margin 10 --fit --single-layer "              \
    "--tolerance 0.04 --join 0.05 -o " OUTPUT
#define VPYPE_COMMAND                                                                              \
    "exec '%s' read --single-layer --no-crop --quantization %gmm '%s' layout --fit-to-margins "    \
    "10mm --landscape a4 linemerge --tolerance 0.05mm linesimplify --tolerance 0.02mm "            \
    "linesort %s gwrite --profile gcodemm " OUTPUT

struct figures {
    double strokes;
    double travel_mm;
    double moves;
    double wall_s;
    double cpu_s;
    double peak_mb;
};

/* Of inkstep's figures to vpype's. */
struct ratios {
    double largest;
    double sum_of_logs;
    int count;
};

static double now_s(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void run_once(const char *command, struct figures *least)
{
    const double start = now_s();
    const pid_t child = fork();
    if (child == 0) {
        (void)dup2(open("errors", O_WRONLY | O_CREAT | O_TRUNC, 0600), STDERR_FILENO);
        (void)execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    int status = 0;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0) {
        printf("failed: %s\n%s", command, scratch_read("errors", NULL));
        exit(EXIT_FAILURE);
    }
    least->wall_s = fmin(least->wall_s, now_s() - start);
    least->cpu_s =
        fmin(least->cpu_s, (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
                               (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6);
    least->peak_mb = (double)usage.ru_maxrss / 1024;
}

static bool read_word(const char *line, char letter, double *value)
{
    const char *word = strchr(line, letter);
    return word != NULL && number_parse(word + 1, value) != NULL;
}

/* Moves are those in the plane, and travel is that between strokes. */
static void read_output(struct figures *figures)
{
    FILE *file = fopen(OUTPUT, "r");
    assert_non_null(file);
    struct point at = {0, 0};
    double mode = 0;
    double travel_mm = 0;
    bool is_up = true;
    for (char line[LINE_CAPACITY]; fgets(line, sizeof line, file) != NULL;) {
        const struct point from = at;
        line[strcspn(line, ";(")] = '\0';
        (void)read_word(line, 'G', &mode);
        const bool has_x = read_word(line, 'X', &at.x);
        const bool has_y = read_word(line, 'Y', &at.y);
        figures->moves += has_x || has_y;
        if (mode == 0 && (has_x || has_y)) {
            travel_mm += point_distance(from, at);
            is_up = true;
        } else if (is_up && mode >= 1 && mode <= 3) {
            figures->travel_mm += figures->strokes++ > 0 ? travel_mm : 0;
            travel_mm = 0;
            is_up = false;
        }
    }
    (void)fclose(file);
}

static struct figures measure(const char *command, int runs)
{
    struct figures figures = {.wall_s = HUGE_VAL, .cpu_s = HUGE_VAL};
    for (int run = 0; run < runs; run++) {
        run_once(command, &figures);
    }
    read_output(&figures);
    return figures;
}

static double add_ratio(struct ratios *ratios, double own, double peer)
{
    ratios->largest = fmax(ratios->largest, own / peer);
    ratios->sum_of_logs += log(own / peer);
    ratios->count++;
    return own / peer;
}

static bool judge(const char *measure_name, double value, double limit, bool counts)
{
    const bool met = value <= limit;
    printf("  %-48s %6.3f  at most %5.2f  %s\n", measure_name, value, limit,
           !counts ? "(not judged: vpype was timed elsewhere)"
           : met   ? "met"
                   : "MISSED");
    return met || !counts;
}

struct comparison {
    const char *corpus;
    const char *vpype; /* may be NULL */
    struct ratios travel;
    struct ratios moves;
    struct ratios moves_on_curves;
    struct ratios time;
    struct ratios memory;
};

static void print_peer(const char *name, const struct figures *peer)
{
    printf("  %-11s %8.0f %10.1f %8.0f %8.3f %8s %8.1f\n", name, peer->strokes, peer->travel_mm,
           peer->moves, peer->wall_s, "", peer->peak_mb);
}

static void compare_drawing(struct comparison *comparison, char *row)
{
    const char *name = strsep(&row, "\t");
    double columns[COLUMN_COUNT] = {0};
    for (int column = 1; column < COLUMN_COUNT && row != NULL; column++) {
        (void)number_parse(strsep(&row, "\t"), &columns[column]);
    }
    const char *path = scratch_format("%s/%s", comparison->corpus, name);
    const struct figures own = measure(scratch_format(INKSTEP_COMMAND, path), RUNS);
    printf("%-13s %8.0f %10.1f %8.0f %8.3f %8.3f %8.1f\n", name, own.strokes, own.travel_mm,
           own.moves, own.wall_s, own.cpu_s, own.peak_mb);
    struct figures peer = {columns[COLUMN_STROKES], columns[COLUMN_TWO_OPT_TRAVEL],
                           columns[COLUMN_BLOCKS] - VPYPE_PREAMBLE_BLOCKS, columns[COLUMN_CPU],
                           .peak_mb = columns[COLUMN_PEAK]};
    print_peer("peers.tsv", &peer);
    if (comparison->vpype != NULL) {
        const char *vpype = comparison->vpype;
        const double step = columns[COLUMN_QUANTIZATION];
        peer = measure(scratch_format(VPYPE_COMMAND, vpype, step, path, ""), 1);
        peer.travel_mm =
            measure(scratch_format(VPYPE_COMMAND, vpype, step, path, "--two-opt"), 1).travel_mm;
        print_peer("vpype", &peer);
    }
    if (columns[COLUMN_CURVES] > 0) {
        (void)add_ratio(&comparison->moves_on_curves, own.moves, peer.moves);
    }
    printf("  %-11s %8.3f %10.3f %8.3f %8.3f %8s %8.3f\n", "ratio", own.strokes / peer.strokes,
           add_ratio(&comparison->travel, own.travel_mm, peer.travel_mm),
           add_ratio(&comparison->moves, own.moves, peer.moves),
           add_ratio(&comparison->time, own.wall_s, peer.wall_s), "",
           add_ratio(&comparison->memory, own.peak_mb, peer.peak_mb));
}

static double mean(const struct ratios *ratios)
{
    return exp(ratios->sum_of_logs / ratios->count);
}

static bool compare_corpus(struct comparison *comparison)
{
    FILE *table = fopen(scratch_format("%s/peers.tsv", comparison->corpus), "r");
    char row[LINE_CAPACITY];
    if (table == NULL || fgets(row, sizeof row, table) == NULL) {
        printf("cannot read peers.tsv in %s\n", comparison->corpus);
        exit(EXIT_FAILURE);
    }
    printf("%-13s %8s %10s %8s %8s %8s %8s\n", "Drawing", "strokes", "travel mm", "moves", "wall s",
           "CPU s", "peak MB");
    while (fgets(row, sizeof row, table) != NULL) {
        compare_drawing(comparison, row);
    }
    (void)fclose(table);
    const bool is_live = comparison->vpype != NULL;
    printf("As a share of vpype's\n");
    bool met = judge("travel, worst drawing", comparison->travel.largest, 1, true);
    met &= judge("travel, geometric mean", mean(&comparison->travel), 0.9, true);
    met &= judge("moves, worst drawing", comparison->moves.largest, 1, true);
    met &= judge("moves, geometric mean of drawings with curves",
                 mean(&comparison->moves_on_curves), 0.5, true);
    met &= judge("wall time, worst drawing", comparison->time.largest, 0.1, is_live);
    met &= judge("peak memory, worst drawing", comparison->memory.largest, 0.5, is_live);
    return met;
}

static struct figures measure_short_strokes(int count, int runs)
{
    struct random random = {1};
    FILE *file = fopen("strokes.svg", "w");
    assert_non_null(file);
    (void)fputs("<svg xmlns='http://www.w3.org/2000/svg' width='277mm' height='190mm' "
                "viewBox='0 0 277 190'><g fill='none' stroke='black'>\n",
                file);
    for (int index = 0; index < count; index++) {
        const double x = random_between(&random, 1, 276);
        const double y = random_between(&random, 1, 189);
        const double angle = random_between(&random, 0, 2 * M_PI);
        (void)fprintf(file, "<path d='M%.3f %.3fl%.3f %.3f'/>\n", x, y, cos(angle), sin(angle));
    }
    (void)fputs("</g></svg>\n", file);
    assert_int_equal(fclose(file), 0);
    const struct figures figures = measure(scratch_format(INKSTEP_COMMAND, "strokes.svg"), runs);
    printf("%7d short strokes: %.2f s wall, %.2f s CPU, %.0f MB\n", count, figures.wall_s,
           figures.cpu_s, figures.peak_mb);
    return figures;
}

int main(void)
{
    const char *corpus = getenv("INKSTEP_CORPUS");
    const char *vpype = getenv("INKSTEP_VPYPE");
    /* Before the working folder changes. */
    char *corpus_folder = corpus == NULL ? NULL : realpath(corpus, NULL);
    char *vpype_file = vpype == NULL ? NULL : realpath(vpype, NULL);
    struct comparison comparison = {.corpus = corpus_folder != NULL ? corpus_folder : corpus,
                                    .vpype = vpype_file != NULL ? vpype_file : vpype};
    (void)scratch_enter();
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    if (corpus == NULL) {
        printf("Comparison with vpype skipped: INKSTEP_CORPUS is not set.\n");
    }
    bool met = corpus == NULL || compare_corpus(&comparison);
    const struct figures few = measure_short_strokes(FEW_STROKES, RUNS);
    const struct figures many = measure_short_strokes(MANY_STROKES, 1);
    met &= judge("ten times the strokes, times the CPU time", many.cpu_s / few.cpu_s, 15, true);
    free(corpus_folder);
    free(vpype_file);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
