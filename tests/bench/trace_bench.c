/* Centre lines of the drawings in $INKSTEP_CORPUS/../pictures/truth, from the G-code that the whole
 * command writes, beside autotrace's best figures in that folder's peers.tsv. */
#include <sys/resource.h>

#include "support/plots.h"
#include "support/scratch.h"
#include "support/sketchpad.h"
#include "support/test.h"

#define SAMPLE_STEP_MM 0.02
#define MOST_STROKE_RATIO 1.1

enum {
    TRUE_STROKES_COLUMN = 8, /* of peers.tsv; the four distances follow it */
    DISTANCE_COUNT = 4,
    LINE_BYTES = 1024,
};

static double children_s(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

/* The true number of strokes, and then the least of each distance. */
static void read_peers(const char *folder, const char *name, double best[1 + DISTANCE_COUNT])
{
    FILE *table = fopen(scratch_format("%s/peers.tsv", folder), "r");
    assert_non_null(table);
    for (size_t index = 0; index <= DISTANCE_COUNT; index++) {
        best[index] = HUGE_VAL;
    }
    for (char line[LINE_BYTES]; fgets(line, sizeof line, table) != NULL;) {
        char *rest = line;
        if (strstr(line, "centreline\tautotrace") != line ||
            strstr(line, scratch_format("\t%s\t", name)) == NULL) {
            continue;
        }
        for (size_t column = 0; column <= TRUE_STROKES_COLUMN + DISTANCE_COUNT; column++) {
            const char *text = strsep(&rest, "\t");
            if (column >= TRUE_STROKES_COLUMN && text != NULL) {
                best[column - TRUE_STROKES_COLUMN] =
                    fmin(best[column - TRUE_STROKES_COLUMN], strtod(text, NULL));
            }
        }
    }
    assert_int_equal(fclose(table), 0);
    assert_true(isfinite(best[DISTANCE_COUNT]));
}

static struct plan read_gcode(const char *path)
{
    scratch_write("job.yaml", scratch_format("optimize: none\nshapes: [import: '%s']", path));
    return plan_job_file("job.yaml");
}

static bool compare(const char *folder, const char *drawing, const char *variant)
{
    const char *name = scratch_format("%s%s", drawing, variant);
    double peer[1 + DISTANCE_COUNT];
    read_peers(folder, name, peer);
    const double before_s = children_s();
    run_ok("inkstep gcode '%s/truth/%s.%s' --style centerline --dpi 300 -o traced.nc", folder, name,
           variant[0] != '\0' ? "jpg" : "png");
    const double cpu_s = children_s() - before_s;
    struct plan traced = read_gcode("traced.nc");
    struct plan truth = read_gcode(scratch_format("%s/truth/%s.gcode", folder, drawing));
    const struct paths *found = &traced.drawing.layers.items[0].paths;
    const struct paths *wanted = &truth.drawing.layers.items[0].paths;
    const struct distances to = distances_between(found, wanted, SAMPLE_STEP_MM);
    const struct distances from = distances_between(wanted, found, SAMPLE_STEP_MM);
    const double own[] = {to.mean, to.high, from.mean, from.high};
    bool is_met = (double)found->strokes.count <= MOST_STROKE_RATIO * peer[0];
    printf("%-16s %4zu (%3.0f)", name, found->strokes.count, peer[0]);
    for (size_t index = 0; index < DISTANCE_COUNT; index++) {
        printf("  %.3f (%.3f)", own[index], peer[1 + index]);
        is_met = is_met && own[index] < peer[1 + index];
    }
    printf("  %.2f s%s\n", cpu_s, is_met ? "" : "  MISSED");
    plan_free(&traced);
    plan_free(&truth);
    return is_met;
}

int main(void)
{
    const char *given = getenv("INKSTEP_CORPUS");
    char *folder = given != NULL ? realpath(scratch_format("%s/../pictures", given), NULL) : NULL;
    if (folder == NULL) {
        puts("There are no pictures beside INKSTEP_CORPUS, so centre lines are not measured");
        return 0;
    }
    scratch_enter();
    puts("centerline: strokes (true); mm to the truth, mean and 99%; the same from it (autotrace)");
    bool is_met = true;
    for (int index = 0; index < 4; index++) {
        is_met &=
            compare(folder, index < 2 ? "print" : "crossings", index % 2 == 1 ? "-noisy" : "");
    }
    free(folder);
    return is_met ? 0 : 1;
}
