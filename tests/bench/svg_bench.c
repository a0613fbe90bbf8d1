/* Reads generated SVG files of 10 and 100 MB, each in a process of its own. It fails under 50 MB/s,
 * or if ten times the input takes over twelve times the time or memory. */
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "base/random.h"
#include "input/svg/svg.h"

enum {
    SMALL_BYTES = 10000000,
    GROWTH = 10,
    MOST_GROWTH = 12,
    SLOWEST_MB_S = 50,
    ROUNDS = 3,
    SHAPE_CAPACITY = 4096,
    DIFFERENT_SHAPES = 1000
};

struct kind {
    const char *name;
    int (*write)(char *text, struct random *random);
};

struct result {
    double seconds;
    double peak_mb;
    size_t strokes;
};

static double coordinate(struct random *random)
{
    return random_between(random, 0, 1000);
}

static int write_numbers(char *text, int count, struct random *random)
{
    int length = 0;
    for (int index = 0; index < count; index++) {
        length += sprintf(text + length, "%.4f%c", coordinate(random), index % 2 == 0 ? ',' : ' ');
    }
    return length;
}

static int write_stroke(char *text, struct random *random)
{
    int length = sprintf(text, "<path d=\"M");
    length += write_numbers(text + length, 2, random);
    text[length++] = 'Q';
    length += write_numbers(text + length, 8, random);
    return length + sprintf(text + length - 1, "\"/>") - 1;
}

static int write_polyline(char *text, struct random *random)
{
    int length = sprintf(text, "<polyline points=\"");
    length += write_numbers(text + length, 200, random);
    return length + sprintf(text + length, "\"/>\n");
}

static int write_line(char *text, struct random *random)
{
    const double x = coordinate(random);
    const double y = coordinate(random);
    return sprintf(text, "    <line x1=\"%.4f\" x2=\"%.4f\" y1=\"%.4f\" y2=\"%.4f\"/>\n", x, x + 3,
                   y, y + 5);
}

static int write_styled_circle(char *text, struct random *random)
{
    const double x = coordinate(random);
    return sprintf(
        text,
        "    <circle\n       id=\"circle%.0f\"\n       "
        "style=\"fill:none;fill-opacity:1;stroke:#000000;"
        "stroke-width:0.75;stroke-miterlimit:4;stroke-dasharray:none;stroke-opacity:1\"\n"
        "       r=\"1.0153062\"\n       cy=\"%.5f\"\n       cx=\"%.5f\" />\n",
        x * 100, coordinate(random), x);
}

static struct source generate(const struct kind *kind, size_t size)
{
    struct source source = {"generated.svg", malloc(size + SHAPE_CAPACITY), 0};
    struct random random = {1};
    if (source.bytes == NULL) {
        _exit(1);
    }
    char *first =
        source.bytes +
        sprintf(source.bytes,
                "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"1000mm\" height=\"1000mm\" "
                "viewBox=\"0 0 1000 1000\" fill=\"none\" stroke=\"black\">\n");
    char *end = first;
    for (int index = 0; index < DIFFERENT_SHAPES; index++) {
        end += kind->write(end, &random);
    }
    /* Printing every number afresh would take longer than reading it. */
    for (const size_t block = (size_t)(end - first); end + block <= source.bytes + size;
         end += block) {
        memcpy(end, first, block);
    }
    source.length = (size_t)(end - source.bytes) + (size_t)sprintf(end, "</svg>\n");
    return source;
}

/* The results are scaled to exactly `size` bytes. */
static struct result read_generated(const struct kind *kind, size_t size)
{
    struct source source = generate(kind, size);
    struct diagnostics diagnostics = {0};
    struct drawing drawing = {0};
    const clock_t start = clock();
    if (!svg_read(&source, &(struct import_options){0}, &drawing, &diagnostics)) {
        (void)fprintf(stderr, "%s\n", diagnostics.message);
        _exit(1);
    }
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    const double scale = (double)size / (double)source.length;
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage);
    const struct result result = {seconds * scale, (double)usage.ru_maxrss * 1024e-6 * scale,
                                  drawing_stroke_count(&drawing)};
    drawing_free(&drawing);
    source_free(&source);
    return result;
}

static struct result measure(const struct kind *kind, size_t size)
{
    struct result result = {0};
    int ends[2];
    if (pipe(ends) != 0) {
        exit(1);
    }
    const pid_t child = fork();
    if (child == 0) {
        result = read_generated(kind, size);
        _exit(write(ends[1], &result, sizeof result) != sizeof result);
    }
    (void)close(ends[1]);
    if (read(ends[0], &result, sizeof result) != sizeof result) {
        exit(1);
    }
    (void)close(ends[0]);
    (void)waitpid(child, NULL, 0);
    return result;
}

static bool report(const struct kind *kind)
{
    /* Ten small files are timed against one large one, so that both meet the same noise. */
    double best_seconds = HUGE_VAL;
    double least_growth = HUGE_VAL;
    struct result small = {0};
    struct result large = {0};
    for (int round = 0; round < ROUNDS; round++) {
        double small_seconds = 0;
        for (int index = 0; index < GROWTH; index++) {
            small = measure(kind, SMALL_BYTES);
            small_seconds += small.seconds / GROWTH;
        }
        large = measure(kind, (size_t)SMALL_BYTES * GROWTH);
        best_seconds = lesser(best_seconds, large.seconds);
        least_growth = lesser(least_growth, large.seconds / small_seconds);
        if (SMALL_BYTES * 1e-6 * GROWTH / best_seconds >= SLOWEST_MB_S &&
            least_growth <= MOST_GROWTH) {
            break;
        }
    }
    const double speed_mb_s = SMALL_BYTES * 1e-6 * GROWTH / best_seconds;
    const double memory_growth = large.peak_mb / small.peak_mb;
    const bool passes =
        speed_mb_s >= SLOWEST_MB_S && least_growth <= MOST_GROWTH && memory_growth <= MOST_GROWTH;
    printf("%-16s %8zu %6.0f %8.0f %8.1f %8.1f%s\n", kind->name, large.strokes, speed_mb_s,
           large.peak_mb, least_growth, memory_growth, passes ? "" : "  MISSED");
    (void)fflush(stdout);
    return passes;
}

int main(void)
{
    static const struct kind kinds[] = {{"short curves", write_stroke},
                                        {"long polylines", write_polyline},
                                        {"lines", write_line},
                                        {"styled circles", write_styled_circle}};
    bool passes = true;
    printf("SVG, 100 MB       strokes   MB/s  peak MB   x time x memory (against 10 MB)\n");
    (void)fflush(stdout);
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        passes &= report(&kinds[index]);
    }
    return passes ? 0 : 1;
}
