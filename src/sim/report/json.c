#include <inttypes.h>

#include "base/escape.h"
#include "sim/report/report.h"
#include "sim/report/verdicts.h"

#define DECIMALS 3
#define NEXT_LINE ",\n  "

static void write_figure(struct writer *writer, const char *before, const char *key, double value)
{
    writer_format(writer, "%s\"%s\": ", before, key);
    writer_number(writer, value, DECIMALS);
}

static void write_box(struct writer *writer, const char *key, struct box box_mm)
{
    char text[VERDICT_VALUE_CAPACITY];
    format_box(text, box_mm);
    writer_format(writer, NEXT_LINE "\"%s\": %s", key, text);
}

static void write_time_use(const struct dry_run *run, struct writer *writer)
{
    const struct time_use *use = &run->figures.time_use;
    write_figure(writer, NEXT_LINE "\"time_use\": {", "drawing_s", use->drawing_s);
    write_figure(writer, ", ", "corners_s", use->corners_s);
    write_figure(writer, ", ", "lifts_s", use->lifts_s);
    write_figure(writer, ", ", "travel_s", use->travel_s);
    write_figure(writer, ", ", "waiting_s", use->waiting_s);
    writer_text(writer, "}");
    if (run->advice.options[0] != '\0') {
        writer_text(writer, NEXT_LINE "\"advice\": {\"options\": ");
        write_json_string(writer, run->advice.options);
        write_figure(writer, ", ", "saving_s", run->advice.saving_s);
        writer_text(writer, "}");
    }
}

static void write_totals(const struct dry_run *run, struct writer *writer)
{
    const struct figures *figures = &run->figures;
    write_figure(writer, NEXT_LINE, "strokes", (double)figures->strokes);
    write_figure(writer, NEXT_LINE, "pen_lifts", (double)figures->pen_lifts);
    write_figure(writer, NEXT_LINE, "pauses", (double)figures->pauses);
    write_figure(writer, NEXT_LINE, "draw_mm", figures->draw_mm);
    write_figure(writer, NEXT_LINE, "travel_mm", figures->travel_mm);
    write_figure(writer, NEXT_LINE, "all_travel_mm", figures->all_travel_mm);
    write_figure(writer, NEXT_LINE, "duration_s", figures->duration_s);
    write_time_use(run, writer);
    write_figure(writer, NEXT_LINE, "ticks", (double)figures->ticks);
    writer_format(writer, NEXT_LINE "\"checksum\": \"%016" PRIx64 "\"", figures->checksum);
    write_box(writer, "bounds_mm", figures->bounds_mm);
    write_box(writer, "reach_mm", figures->reach_mm);
    if (figures->strokes > 0) {
        write_figure(writer, NEXT_LINE, "lowest_z_mm", figures->lowest_z_mm);
    }
    if (figures->has_error) {
        write_figure(writer, NEXT_LINE, "max_error_steps", figures->max_error_steps);
        writer_text(writer, NEXT_LINE "\"max_error_at_mm\": [");
        writer_number(writer, figures->max_error_at_mm.x, DECIMALS);
        writer_text(writer, ", ");
        writer_number(writer, figures->max_error_at_mm.y, DECIMALS);
        writer_text(writer, "]");
    }
    if (run->plan != NULL && run->plan->blend_mm > 0) {
        write_figure(writer, NEXT_LINE, "blend_mm", run->plan->blend_mm);
    }
    if (figures->ride_window_s > 0) {
        write_figure(writer, NEXT_LINE, "peak_acceleration_mm_s2",
                     round(figures->peak_acceleration_mm_s2));
        write_figure(writer, NEXT_LINE, "peak_jerk_mm_s3", round(figures->peak_jerk_mm_s3));
    }
    const struct plot_extent *before = dry_run_unoptimized(run);
    if (before != NULL) {
        write_figure(writer, NEXT_LINE "\"unoptimized\": {", "strokes", (double)before->strokes);
        write_figure(writer, ", ", "draw_mm", before->draw_mm);
        write_figure(writer, ", ", "travel_mm", before->travel_mm);
        writer_text(writer, "}");
    }
}

static const char *item_opening(size_t index)
{
    return index == 0 ? "\n    {" : ",\n    {";
}

static void write_layers(const struct figures *figures, struct writer *writer)
{
    writer_text(writer, NEXT_LINE "\"layers\": [");
    for (size_t index = 0; index < figures->layers.count; index++) {
        const struct layer_figures *layer = &figures->layers.items[index];
        writer_format(writer, "%s\"name\": ", item_opening(index));
        write_json_string(writer, layer->name);
        writer_format(writer, ", \"pen\": %" PRIu32 ", \"color\": \"#%06" PRIx32 "\"",
                      layer->settings.pen, layer->settings.color);
        write_figure(writer, ", ", "width_mm", layer->settings.width_mm);
        write_figure(writer, ", ", "strokes", (double)layer->strokes);
        write_figure(writer, ", ", "draw_mm", layer->draw_mm);
        write_figure(writer, ", ", "travel_mm", layer->travel_mm);
        write_figure(writer, ", ", "duration_s", layer->duration_s);
        writer_text(writer, "}");
    }
    writer_text(writer, "]");
}

static void write_motors(const struct figures *figures, struct writer *writer)
{
    writer_text(writer, NEXT_LINE "\"motors\": [");
    for (size_t motor = 0; motor < MOTOR_COUNT; motor++) {
        const struct motor_peaks *peaks = &figures->motors[motor];
        write_figure(writer, item_opening(motor), "steps", (double)peaks->steps);
        write_figure(writer, ", ", "peak_rate_hz", round(peaks->rate_hz));
        write_figure(writer, ", ", "peak_acceleration_steps_s2",
                     round(peaks->acceleration_steps_s2));
        write_figure(writer, ", ", "shortest_gap_us", (double)peaks->shortest_gap_us);
        writer_text(writer, "}");
    }
    writer_text(writer, "]");
}

static void write_verdicts(const struct dry_run *run, struct writer *writer)
{
    const struct verdicts verdicts = verdicts_of(run);
    writer_text(writer, NEXT_LINE "\"expectations\": [");
    for (size_t index = 0; index < verdicts.count; index++) {
        const struct verdict *verdict = &verdicts.items[index];
        writer_format(writer,
                      "%s\"key\": \"%s\", \"line\": %" PRIu32
                      ", \"expected\": %s, \"actual\": %s, \"ok\": %s}",
                      item_opening(index), verdict->key, verdict->line, verdict->expected,
                      verdict->actual, verdict->holds ? "true" : "false");
    }
    writer_text(writer, "]");
}

static void write_findings(const struct findings *findings, struct writer *writer)
{
    static const char *const kinds[FINDING_KIND_COUNT] = {"rejected", "outside", "step_fault",
                                                          "omitted",  "warning", "not_modelled"};
    writer_text(writer, NEXT_LINE "\"finding_counts\": {");
    for (size_t kind = 0; kind < FINDING_KIND_COUNT; kind++) {
        write_figure(writer, kind == 0 ? "" : ", ", kinds[kind], (double)findings->counts[kind]);
    }
    writer_text(writer, "}" NEXT_LINE "\"findings\": [");
    for (size_t index = 0; index < findings->kept.count; index++) {
        const struct finding *finding = &findings->kept.items[index];
        writer_format(writer, "%s\"kind\": \"%s\"", item_opening(index), kinds[finding->kind]);
        if (finding->line != 0) {
            write_figure(writer, ", ", "line", finding->line);
        }
        write_figure(writer, ", ", "count", (double)finding->count);
        writer_text(writer, ", \"message\": ");
        write_json_string(writer, finding->message);
        writer_text(writer, "}");
    }
    writer_text(writer, "]");
}

static void write_opening(const char *name, bool passes, struct writer *writer)
{
    writer_text(writer, "{\n  \"version\": 1" NEXT_LINE "\"file\": ");
    write_json_string(writer, name);
    writer_format(writer, NEXT_LINE "\"ok\": %s", passes ? "true" : "false");
}

void report_write_json(const struct dry_run *run, struct writer *writer)
{
    write_opening(run->name, dry_run_passes(run), writer);
    writer_text(writer, NEXT_LINE "\"machine\": ");
    write_json_string(writer, run->machine->name);
    write_totals(run, writer);
    if (run->pen_rule[0] != '\0') {
        writer_text(writer, NEXT_LINE "\"pen_rule\": ");
        write_json_string(writer, run->pen_rule);
    }
    write_layers(&run->figures, writer);
    write_motors(&run->figures, writer);
    write_verdicts(run, writer);
    write_findings(&run->findings, writer);
    writer_text(writer, "\n}");
}

void report_write_json_failure(const char *name, const char *message, struct writer *writer)
{
    write_opening(name, false, writer);
    writer_text(writer, NEXT_LINE "\"error\": ");
    write_json_string(writer, message);
    writer_text(writer, "\n}");
}
