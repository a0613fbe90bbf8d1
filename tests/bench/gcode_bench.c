/* Dry runs of generated G-code with 100,000 and a million lines. It fails if the larger takes over
 * twelve times as long. */
#include <stdio.h>
#include <time.h>

#include "base/writer.h"
#include "input/machine/machine_file.h"
#include "sim/report/report.h"
#include "sim/simulate.h"

enum {
    SMALL_LINES = 100000,
    GROWTH = 10,
    MOST_GROWTH = 12,
    ROUNDS = 3,
    LINES_PER_PART = 10
};

struct kind {
    const char *name;
    const char *machine;
    const char *start;
    void (*write_part)(struct writer *writer, int part);
};

static void write_plain(struct writer *writer, int part)
{
    writer_text(writer, "G0 Z0.1\nG0 X10 Y10\nG1 Z0\n");
    for (int line = 3; line < LINES_PER_PART; line++) {
        writer_format(writer, "G1 X10.%03d Y10.%03d\n", (part + line * 37) % 200, line * 20);
    }
}

static void write_computed(struct writer *writer, int part)
{
    writer_format(writer,
                  "#<x%d>=[10+SIN[%d]/10]\nG0 Z0.1\nG0 X#<x%d> Y10\nG1 Z0\no%d repeat [2]\n"
                  "o<side> call [#<x%d>]\no%d endrepeat\no<test%d> if [#<x%d> GT 10]\n",
                  part % 1000, part, part % 1000, part, part % 1000, part, part, part % 1000);
    writer_format(writer, "G1 Y10.2\no<test%d> endif\n", part);
}

static double time_dry_run(const struct kind *kind, const struct machine *machine, int lines)
{
    struct diagnostics diagnostics = {0};
    struct program_file file = {.kind = FILE_GCODE, .machine = machine};
    struct dry_run run = {.name = kind->name};
    struct writer *writer = writer_open_memory(&diagnostics);
    if (writer == NULL) {
        exit(1);
    }
    writer_text(writer, kind->start);
    for (int part = 0; part < lines / LINES_PER_PART; part++) {
        kind->write_part(writer, part);
    }
    writer_text(writer, "M2\n");
    size_t length = 0;
    const char *text = writer_contents(writer, &length);
    const clock_t start = clock();
    if (!writer_check(writer, &diagnostics) ||
        !source_copy(&file.text, kind->name, text, length, &diagnostics) ||
        !program_file_prepare(&file, &diagnostics) ||
        !simulate_file(&run, &file, NULL, &diagnostics) || !dry_run_passes(&run)) {
        (void)fprintf(stderr, "%s: the dry run failed. %s\n", kind->name, diagnostics.message);
        exit(1);
    }
    const double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    dry_run_free(&run);
    program_file_free(&file);
    writer_discard(writer);
    return seconds;
}

static bool report(const struct kind *kind)
{
    struct diagnostics diagnostics = {0};
    struct machine machine = {0};
    double small_s = 0;
    double large_s = HUGE_VAL;
    if (!machine_load(kind->machine, &machine, &diagnostics)) {
        exit(1);
    }
    /* Another round is only for a result that noise may have spoiled. */
    for (int round = 0; round < ROUNDS && large_s > MOST_GROWTH * small_s; round++) {
        small_s = time_dry_run(kind, &machine, SMALL_LINES) / 2;
        large_s = time_dry_run(kind, &machine, SMALL_LINES * GROWTH);
        small_s += time_dry_run(kind, &machine, SMALL_LINES) / 2;
    }
    machine_free(&machine);
    const bool passes = large_s <= MOST_GROWTH * small_s;
    printf("%-24s %8.2f %8.2f %6.1f%s\n", kind->name, small_s, large_s, large_s / small_s,
           passes ? "" : "  MISSED");
    (void)fflush(stdout);
    return passes;
}

int main(void)
{
    static const struct kind kinds[] = {
        {"plain moves", "grbl", "G21 F600\n", write_plain},
        {"O words and parameters", "linuxcnc",
         "G21 F600\no<side> sub\nG1 X[#1+0.1] Y[20.1-#<_y>]\no<side> endsub\n", write_computed}};
    bool passes = true;
    printf("G-code, s for lines       100,000  million  ratio\n");
    for (size_t index = 0; index < COUNT_OF(kinds); index++) {
        passes &= report(&kinds[index]);
    }
    return passes ? 0 : 1;
}
