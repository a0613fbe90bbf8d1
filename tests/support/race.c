#include "support/race.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "geom/point.h"
#include "support/scratch.h"
#include "support/test.h"

enum {
    LINE_CAPACITY = 512
};

#define OUTPUT "plot.gcode"
#define INKSTEP_COMMAND                                                                            \
    "exec inkstep gcode '%s' --page a4 --landscape --margin 10 --fit --single-layer "              \
    "--tolerance 0.04 --join 0.05 -o " OUTPUT
#define VPYPE_COMMAND                                                                              \
    "exec '%s' read --single-layer --no-crop --quantization %gmm '%s' layout --fit-to-margins "    \
    "10mm --landscape a4 linemerge --tolerance 0.05mm linesimplify --tolerance 0.02mm "            \
    "linesort %s gwrite --profile gcodemm " OUTPUT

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

char *race_find_vpype(void)
{
    const char *name = getenv("INKSTEP_VPYPE");
    if (name == NULL) {
        return NULL;
    }
    char *file = realpath(name, NULL);
    file = file != NULL ? file : strdup(name);
    assert_non_null(file);
    return file;
}

struct figures race_inkstep(const char *drawing, int runs)
{
    return measure(scratch_format(INKSTEP_COMMAND, drawing), runs);
}

struct figures race_vpype(const char *vpype, const char *drawing, double quantization_mm,
                          const char *sort_options)
{
    return measure(scratch_format(VPYPE_COMMAND, vpype, quantization_mm, drawing, sort_options), 1);
}

bool race_judge(const char *measure_name, double value, double limit, bool counts)
{
    const bool met = value <= limit;
    printf("  %-48s %6.3f  at most %5.2f  %s\n", measure_name, value, limit,
           !counts ? "(not judged: vpype was timed elsewhere)"
           : met   ? "met"
                   : "MISSED");
    return met || !counts;
}
