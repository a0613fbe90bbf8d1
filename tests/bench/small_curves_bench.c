/* Runs the whole command on 12,000 scribbles made of 78,000 curves, each a millimetre long or
 * less. vpype needs few lines for such curves, which makes them a hard case to be faster on.
 * With INKSTEP_VPYPE set to that program, it is run too, and the ratio of CPU times is judged. */
#include "base/random.h"
#include "geom/point.h"
#include "support/race.h"
#include "support/scratch.h"
#include "support/test.h"

enum {
    RUNS = 3,
    STROKES = 12000,
    FEWEST_CURVES = 6, /* in a stroke; every other one has one more */
};

#define DRAWING "scribbles.svg"
#define QUANTIZATION_MM 0.2
#define CORNER_SHARE 0.3
#define LEAST_SPEEDUP 20.0

static void write_scribble(FILE *file, struct random *random, int curve_count)
{
    struct point at;
    at.x = random_between(random, 3, 274);
    at.y = random_between(random, 3, 187);
    double heading = random_between(random, 0, 2 * M_PI);
    (void)fprintf(file, "<path d='M%.3f %.3f", at.x, at.y);
    for (int curve = 0; curve < curve_count; curve++) {
        const double leg_mm = random_between(random, 0.1, 0.35);
        for (int leg = 0; leg < 3; leg++) {
            heading += leg > 0 ? random_between(random, -0.87, 0.87) : 0;
            at = point_add(at, point_scale((struct point){cos(heading), sin(heading)}, leg_mm));
            (void)fprintf(file, "%c%.3f %.3f", leg == 0 ? 'C' : ' ', at.x, at.y);
        }
        if (random_between(random, 0, 1) < CORNER_SHARE) {
            heading += random_between(random, -2.6, 2.6);
        }
    }
    (void)fputs("'/>\n", file);
}

static void write_drawing(void)
{
    struct random random = {1};
    FILE *file = fopen(DRAWING, "w");
    assert_non_null(file);
    (void)fputs("<svg xmlns='http://www.w3.org/2000/svg' width='277mm' height='190mm' "
                "viewBox='0 0 277 190' fill='none' stroke='black'>\n",
                file);
    for (int index = 0; index < STROKES; index++) {
        write_scribble(file, &random, FEWEST_CURVES + index % 2);
    }
    (void)fputs("</svg>\n", file);
    assert_int_equal(fclose(file), 0);
}

static double report_cpu_s(const char *name, struct figures figures)
{
    printf("Small curves, %-7s %6.2f s CPU, %4.0f MB, %6.0f moves\n", name, figures.cpu_s,
           figures.peak_mb, figures.moves);
    return figures.cpu_s;
}

int main(void)
{
    char *vpype = race_find_vpype();
    (void)scratch_enter();
    write_drawing();
    const double own_s = report_cpu_s("inkstep", race_inkstep(DRAWING, RUNS));
    if (vpype == NULL) {
        printf("Comparison with vpype skipped: INKSTEP_VPYPE is not set.\n");
        return EXIT_SUCCESS;
    }
    const double peer_s = report_cpu_s("vpype", race_vpype(vpype, DRAWING, QUANTIZATION_MM, ""));
    free(vpype);
    return race_judge("CPU time, as a share of vpype's", own_s / peer_s, 1 / LEAST_SPEEDUP, true)
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}
