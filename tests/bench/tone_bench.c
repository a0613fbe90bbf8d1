/* The tone styles: the error of the G-code's ink, the CPU time of making the strokes, and how time
 * and memory grow with the paper. The photographs are those beside INKSTEP_CORPUS, or else the
 * project's own picture. */
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "input/import.h"
#include "picture/styles.h"
#include "support/scratch.h"
#include "support/test.h"
#include "support/tone_oracle.h"

#define WIDTH_MM 150.0
#define PEN_MM 0.4
/* For four times the area. */
#define MOST_GROWTH 5.5

static const struct {
    double error;
    double cpu_s;
} targets[] = {
    [STYLE_STIPPLE] = {0.015, 1}, [STYLE_TOUR] = {0.03, 3},    [STYLE_HATCH] = {0.04, 1},
    [STYLE_SQUIGGLE] = {0.03, 1}, [STYLE_SPIRAL] = {0.035, 1}, [STYLE_SKETCH] = {0.04, 1},
    [STYLE_FLOW] = {0.05, 1},
};

struct cost {
    double cpu_s;
    double memory;
};

static struct cost draw(const char *path, enum picture_style style, double width_mm)
{
    struct diagnostics diagnostics = {0};
    struct source source;
    struct drawing drawing = {0};
    struct paths paths = {0};
    struct rusage before;
    struct rusage after;
    assert_true(source_read(&source, path, &diagnostics) &&
                import_read(&source, &(struct import_options){0}, &drawing, &diagnostics));
    struct picture *picture = &drawing.pictures.items[0];
    const struct point size = picture_shown_size(picture);
    picture->style = style;
    getrusage(RUSAGE_SELF, &before);
    const clock_t start = clock();
    assert_true(
        picture_draw(picture, point_scale(size, width_mm / size.x), PEN_MM, &paths, &diagnostics));
    const double cpu_s = (double)(clock() - start) / CLOCKS_PER_SEC;
    getrusage(RUSAGE_SELF, &after);
    return (struct cost){cpu_s, (double)(after.ru_maxrss - before.ru_maxrss)};
}

/* In a program of its own, whose peak of memory is that of this picture. */
static struct cost cost_of(const char *path, enum picture_style style, double width_mm)
{
    char *rest;
    const double cpu_s = strtod(
        run_ok("\"$INKSTEP_BUILD/tests/bench/tone_bench\" '%s' %d %g", path, (int)style, width_mm),
        &rest);
    return (struct cost){cpu_s, strtod(rest, NULL)};
}

static double error_of(const char *path, enum picture_style style, size_t *crossings)
{
    scratch_write(
        "job.yaml",
        scratch_format(
            "layers: [{width: %g, shapes: [picture: {file: '%s', width: %g, style: %s}]}]", PEN_MM,
            path, WIDTH_MM, picture_style_names[style]));
    run_ok("inkstep gcode job.yaml -m grbl -o job.nc");
    const struct pen_trail trail = pen_trail_read(scratch_read("job.nc", NULL));
    const struct shades wanted = shades_of_file(path, WIDTH_MM);
    const struct shades drawn = shades_of_trail(&trail, PEN_MM, &wanted);
    const double error = shades_error(&wanted, &drawn, 1);
    *crossings += style == STYLE_TOUR ? pen_trail_crossings(&trail) : 0;
    free(trail.points);
    free(wanted.values);
    free(drawn.values);
    return error;
}

static bool measure(enum picture_style style, const char *const *paths, size_t count)
{
    double error = 0;
    double cpu_s = 0;
    size_t crossings = 0;
    for (size_t index = 0; index < count; index++) {
        error += error_of(paths[index], style, &crossings) / (double)count;
        cpu_s = fmax(cpu_s, cost_of(paths[index], style, WIDTH_MM).cpu_s);
    }
    const struct cost small = cost_of(paths[0], style, WIDTH_MM);
    const struct cost large = cost_of(paths[0], style, 2 * WIDTH_MM);
    const struct cost growth = {large.cpu_s / small.cpu_s, large.memory / small.memory};
    printf("%-8s  error %.4f (target: %g), at most %.2f s (%g s); for 4 times the area, %.1f times "
           "the time and %.1f the memory (%g)\n",
           picture_style_names[style], error, targets[style].error, cpu_s, targets[style].cpu_s,
           growth.cpu_s, growth.memory, MOST_GROWTH);
    if (style == STYLE_TOUR) {
        printf("tour      crosses itself %zu times (target: 0)\n", crossings);
    }
    return error <= targets[style].error && cpu_s < targets[style].cpu_s && crossings == 0 &&
           fmax(growth.cpu_s, growth.memory) <= MOST_GROWTH;
}

int main(int count, char **words)
{
    if (count == 4) {
        const struct cost cost =
            draw(words[1], (enum picture_style)strtol(words[2], NULL, 10), strtod(words[3], NULL));
        printf("%f %f\n", cost.cpu_s, cost.memory);
        return EXIT_SUCCESS;
    }
    const char *paths[] = {"astronaut.png", "camera.png", "chelsea.png",
                           "coffee.png",    "coins.png",  "rocket.jpg"};
    size_t path_count = COUNT_OF(paths);
    const char *corpus = getenv("INKSTEP_CORPUS");
    scratch_enter();
    for (size_t index = 0; index < path_count; index++) {
        paths[index] =
            scratch_format("%s/../pictures/%s", corpus != NULL ? corpus : "", paths[index]);
    }
    if (corpus == NULL || access(paths[0], R_OK) != 0) {
        puts("There are no photographs beside INKSTEP_CORPUS, so this is the still life.");
        paths[0] = scratch_format("%s/examples/still-life.jpg", getenv("INKSTEP_SOURCE"));
        path_count = 1;
    }
    bool is_met = true;
    for (size_t style = 0; style < COUNT_OF(targets); style++) {
        is_met &= measure((enum picture_style)style, paths, path_count);
    }
    return is_met ? EXIT_SUCCESS : EXIT_FAILURE;
}
