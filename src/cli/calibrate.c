#include "cli/calibrate.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/writer.h"
#include "cli/connection.h"
#include "cli/job_options.h"
#include "device/plot/plot.h"
#include "model/pen_lift.h"
#include "pipeline/pipeline.h"

#define MARGIN_MM 10.0
#define ROW_PITCH_MM 8.0
#define LABEL_WIDTH_MM 20.0
#define TICK_HEIGHT_MM 4.0
#define TICK_PITCH_MM 1.5
#define WIDEST_ROW_MM 160.0

enum {
    ROW_COUNT = 9,
    GROUP_COUNT = 4,
    TICKS_PER_GROUP = 4
};

/* Even tenths of the way up, rounded to about a fiftieth of it. */
static double level_of_row(const struct pen_lift *pen, int row)
{
    const double stroke = pen->up - pen->down;
    const int decimals = (int)clamp(ceil(-log10(fabs(stroke) / 20)), 0, 3);
    return number_round(pen->down + stroke * (ROW_COUNT - row) / (ROW_COUNT + 1), decimals);
}

/* Ticks that go up and down in turn, so that the hops between them are too short to rise any
 * higher, and a pen that drags joins them. Groups all along the row show a slope of the paper. */
static void write_row(struct writer *writer, const struct machine *machine, int row)
{
    const double level = level_of_row(&machine->pen, row);
    const double y_mm = MARGIN_MM + ROW_PITCH_MM * (ROW_COUNT - 1 - row);
    const double width_mm = lesser(machine->travel_mm.x - 2 * MARGIN_MM, WIDEST_ROW_MM);
    const double pitch_mm =
        (width_mm - LABEL_WIDTH_MM - TICKS_PER_GROUP * TICK_PITCH_MM) / (GROUP_COUNT - 1);
    writer_format(writer,
                  "  - name: label %g\n    pen_clear: %g\n"
                  "    shapes: [text: {string: \"%g\", at: [%g, %g], size: %g}]\n"
                  "  - name: clear %g\n    pen_clear: %g\n    shapes:\n",
                  level, machine->pen.up, level, MARGIN_MM, y_mm, TICK_HEIGHT_MM, level, level);
    for (int tick = 0; tick < GROUP_COUNT * TICKS_PER_GROUP; tick++) {
        const int group = tick / TICKS_PER_GROUP;
        const double x_mm = MARGIN_MM + LABEL_WIDTH_MM + round(pitch_mm) * group +
                            TICK_PITCH_MM * (tick % TICKS_PER_GROUP);
        const double from_mm = TICK_HEIGHT_MM * (tick % 2);
        writer_format(writer, "      - line: [[%g, %g], [%g, %g]]\n", x_mm, y_mm + from_mm, x_mm,
                      y_mm + TICK_HEIGHT_MM - from_mm);
    }
}

static void write_job(struct writer *writer, const struct machine *machine)
{
    writer_format(writer,
                  "# Each row hops at the height beside it. Its ticks are joined if that is too "
                  "low.\nversion: 1\npage: [%g, %g]\noptimize: none\nlayers:\n",
                  lesser(machine->travel_mm.x, WIDEST_ROW_MM + 2 * MARGIN_MM),
                  2 * MARGIN_MM + ROW_PITCH_MM * (ROW_COUNT - 1) + TICK_HEIGHT_MM);
    for (int row = 0; row < ROW_COUNT; row++) {
        write_row(writer, machine, row);
    }
}

static bool plot_plan(const struct arguments *arguments, const struct plan *plan,
                      struct diagnostics *diagnostics)
{
    const struct machine machine = plan_fitted_machine(plan);
    const struct driver_type *type = driver_type_for(&machine, diagnostics);
    struct plot_source source = plot_source_of_plan(plan, type != NULL && type->takes_steps);
    struct plot plot = {.source = &source};
    struct connection connection;
    source.machine = &machine;
    if (type == NULL || !plot_source_measure(&source, diagnostics) ||
        !connection_choose(&connection, arguments, &machine, arguments_has(arguments, "machine"),
                           diagnostics)) {
        return false;
    }
    const bool is_done = connection_open(&connection, arguments, &machine, diagnostics) &&
                         plot_run(&plot, &connection.session, diagnostics);
    connection_close(&connection);
    return is_done;
}

static bool plot_job(const struct arguments *arguments, const char *job,
                     struct diagnostics *diagnostics)
{
    const struct request request = {.machine = arguments_value(arguments, "machine")};
    struct source source;
    struct plan plan = {0};
    const bool is_done = source_copy(&source, "calibration sheet", job, strlen(job), diagnostics) &&
                         pipeline_run(&request, &source, &plan, diagnostics) &&
                         plot_plan(arguments, &plan, diagnostics);
    plan_free(&plan);
    if (is_done) {
        printf("Find the lowest row whose ticks are neither joined nor hooked. Put the number of "
               "the row above it\ninto your profile, as in \"pen: {clear: NUMBER}\". Do this again "
               "for another pen or paper.\n");
    }
    return is_done;
}

bool calibrate_pen(const struct arguments *arguments, struct diagnostics *diagnostics)
{
    struct machine machine;
    if (!load_machine(arguments, &machine, diagnostics)) {
        return false;
    }
    const char *output = arguments_value(arguments, "output");
    struct writer *writer = NULL;
    if (pen_can_hop(&machine) ||
        FAIL(diagnostics, "%.60s has no servo or Z axis that inkstep sets itself", machine.name)) {
        writer =
            output != NULL ? writer_open(output, diagnostics) : writer_open_memory(diagnostics);
    }
    if (writer != NULL) {
        write_job(writer, &machine);
    }
    machine_free(&machine);
    return writer != NULL &&
           writer_close(writer,
                        output != NULL ||
                            (writer_check(writer, diagnostics) &&
                             plot_job(arguments, writer_contents(writer, NULL), diagnostics)),
                        diagnostics);
}
