/* Runs the whole command on each drawing of $INKSTEP_CORPUS/peers.tsv, and prints its travel,
 * moves, time and memory beside vpype's. With INKSTEP_VPYPE set to that program, vpype is run too;
 * otherwise its figures are those in the table, and time and memory are shown but not judged,
 * having been measured elsewhere. Then it compares a million short strokes with 100,000. */
#include "base/number.h"
#include "base/random.h"
#include "geom/point.h"
#include "support/race.h"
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

/* Of inkstep's figures to vpype's. */
struct ratios {
    double largest;
    double sum_of_logs;
    int count;
};

static double add_ratio(struct ratios *ratios, double own, double peer)
{
    ratios->largest = fmax(ratios->largest, own / peer);
    ratios->sum_of_logs += log(own / peer);
    ratios->count++;
    return own / peer;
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
    const struct figures own = race_inkstep(path, RUNS);
    printf("%-13s %8.0f %10.1f %8.0f %8.3f %8.3f %8.1f\n", name, own.strokes, own.travel_mm,
           own.moves, own.wall_s, own.cpu_s, own.peak_mb);
    struct figures peer = {columns[COLUMN_STROKES], columns[COLUMN_TWO_OPT_TRAVEL],
                           columns[COLUMN_BLOCKS] - VPYPE_PREAMBLE_BLOCKS, columns[COLUMN_CPU],
                           .peak_mb = columns[COLUMN_PEAK]};
    print_peer("peers.tsv", &peer);
    if (comparison->vpype != NULL) {
        const char *vpype = comparison->vpype;
        const double step = columns[COLUMN_QUANTIZATION];
        peer = race_vpype(vpype, path, step, "");
        peer.travel_mm = race_vpype(vpype, path, step, "--two-opt").travel_mm;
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
    bool met = race_judge("travel, worst drawing", comparison->travel.largest, 1, true);
    met &= race_judge("travel, geometric mean", mean(&comparison->travel), 0.9, true);
    met &= race_judge("moves, worst drawing", comparison->moves.largest, 1, true);
    met &= race_judge("moves, geometric mean of drawings with curves",
                      mean(&comparison->moves_on_curves), 0.5, true);
    met &= race_judge("wall time, worst drawing", comparison->time.largest, 0.1, is_live);
    met &= race_judge("peak memory, worst drawing", comparison->memory.largest, 0.5, is_live);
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
    const struct figures figures = race_inkstep("strokes.svg", runs);
    printf("%7d short strokes: %.2f s wall, %.2f s CPU, %.0f MB\n", count, figures.wall_s,
           figures.cpu_s, figures.peak_mb);
    return figures;
}

int main(void)
{
    const char *corpus = getenv("INKSTEP_CORPUS");
    /* Before the working folder changes. */
    char *corpus_folder = corpus == NULL ? NULL : realpath(corpus, NULL);
    char *vpype = race_find_vpype();
    struct comparison comparison = {.corpus = corpus_folder != NULL ? corpus_folder : corpus,
                                    .vpype = vpype};
    (void)scratch_enter();
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    if (corpus == NULL) {
        printf("Comparison with vpype skipped: INKSTEP_CORPUS is not set.\n");
    }
    bool met = corpus == NULL || compare_corpus(&comparison);
    const struct figures few = measure_short_strokes(FEW_STROKES, RUNS);
    const struct figures many = measure_short_strokes(MANY_STROKES, 1);
    met &=
        race_judge("ten times the strokes, times the CPU time", many.cpu_s / few.cpu_s, 15, true);
    free(corpus_folder);
    free(vpype);
    return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
