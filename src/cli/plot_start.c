#include "cli/plot_start.h"

#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "device/plot/jump.h"

static bool read_percent(const char *text, double *percent, struct diagnostics *diagnostics)
{
    const char *rest = number_parse(text, percent);
    return (rest != NULL && (*rest == '\0' || strcmp(rest, "%") == 0) && *percent >= 0 &&
            *percent < 100) ||
           FAIL_AS(diagnostics, FAILURE_USAGE,
                   "--from must be a percentage from 0 to under 100, such as 40, not \"%.60s\"",
                   text);
}

bool start_options_read(struct start_options *options, const struct arguments *arguments,
                        struct diagnostics *diagnostics)
{
    const char *from = arguments_value(arguments, "from");
    const bool resumes = arguments_has(arguments, "resume");
    *options = (struct start_options){0};
    if (from != NULL && resumes) {
        return FAIL_AS(
            diagnostics, FAILURE_USAGE,
            "--from and --resume both say where to start; to resume earlier, use --rewind");
    }
    if (arguments_has(arguments, "rewind") && !resumes) {
        return FAIL_AS(diagnostics, FAILURE_USAGE,
                       "--rewind needs --resume; without a journal, --from starts part-way");
    }
    return (from == NULL || read_percent(from, &options->from_percent, diagnostics)) &&
           arguments_quantity(arguments, "rewind", QUANTITY_LENGTH, &options->rewind_mm,
                              diagnostics) &&
           (options->rewind_mm >= 0 ||
            FAIL_AS(diagnostics, FAILURE_USAGE, "--rewind cannot be negative"));
}

static void take_jump(struct plot *plot, const struct jump *jump, struct diagnostics *diagnostics)
{
    char line[NUMBER_CAPACITY] = "";
    plot->start = jump->place;
    plot->start_s = jump->time_s;
    if (jump->line > 0) {
        (void)snprintf(line, sizeof line, ", on line %u", (unsigned)jump->line);
    }
    (void)fprintf(stderr, "Starting at %d%%%s.\n", plot_source_percent(plot->source, jump->time_s),
                  line);
    if (jump->crosses_pen_change && plot->source->machine->pen.carousel > 1) {
        warn_at(diagnostics, NO_PLACE,
                "this plot changes pens in the carousel; each stall needs the pen that it has at "
                "this point");
    }
}

/* Rejoining goes straight down to the depth of the place, and later entries go down at full speed
 * to the floors that the skipped passes would have left. No place is safe from that in itself. */
static bool start_part_way(struct plot *plot, double percent, struct diagnostics *diagnostics)
{
    const struct plot_source *source = plot->source;
    struct jump jump;
    if (source->cannot_resume != NULL) {
        return FAIL(diagnostics, "this file cannot be started part-way: %s", source->cannot_resume);
    }
    if (!jump_to_time(source, source->duration_s * percent / 100, &jump, diagnostics)) {
        return false;
    }
    if (jump.cuts_stock && !plot->is_forced) {
        return FAIL(
            diagnostics,
            "from %g%% on, the tool goes straight down to depths that earlier passes are to "
            "clear, and would break in uncut stock; if all that has been cut, add --force, "
            "or else choose whole layers with --layer",
            percent);
    }
    if (jump.cuts_stock) {
        warn_at(diagnostics, NO_PLACE, "everything before %g%% is taken to have been cut", percent);
    }
    take_jump(plot, &jump, diagnostics);
    plot->asks_for_tool = true;
    return true;
}

static bool start_earlier(struct plot *plot, double length_mm, struct diagnostics *diagnostics)
{
    struct jump jump;
    if (!jump_back(plot->source, plot->start, length_mm, &jump, diagnostics)) {
        return false;
    }
    if (jump.crosses_sheet_change) {
        return FAIL(diagnostics,
                    "--rewind %g would go back to the sheet before this one; give less", length_mm);
    }
    if (jump.place.item == 0 && jump.rewound_mm < length_mm) {
        warn_at(diagnostics, NO_PLACE, "only %.1f mm had been drawn, so the plot starts again",
                jump.rewound_mm);
    }
    if (jump.cuts_stock) {
        warn_at(
            diagnostics, NO_PLACE,
            "the tool goes back into its own cut, where a part that it has freed may have moved");
    }
    take_jump(plot, &jump, diagnostics);
    plot->asks_for_tool |= jump.crosses_pen_change;
    return true;
}

bool start_options_apply(const struct start_options *options, struct plot *plot,
                         struct diagnostics *diagnostics)
{
    if (plot->resumed == NULL) {
        return options->from_percent == 0 ||
               start_part_way(plot, options->from_percent, diagnostics);
    }
    plot->start = plot->resumed->place;
    plot->start_s = plot->resumed->done_s;
    plot->asks_for_tool = plot->resumed->asks_for_tool;
    return options->rewind_mm == 0 || start_earlier(plot, options->rewind_mm, diagnostics);
}
