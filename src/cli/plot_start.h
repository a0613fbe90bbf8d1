/* Where a plot starts: at its beginning, where it stopped, or as --rewind or --from say. */
#ifndef CLI_PLOT_START_H
#define CLI_PLOT_START_H

#include "cli/command.h"
#include "device/plot/plot.h"

struct start_options {
    double rewind_mm;
    double from_percent;
};

/* Reports wrong usage. */
bool start_options_read(struct start_options *options, const struct arguments *arguments,
                        struct diagnostics *diagnostics);

/* Sets the start of a plot that has its source, `resumed` and `is_forced`. */
bool start_options_apply(const struct start_options *options, struct plot *plot,
                         struct diagnostics *diagnostics);

#endif
