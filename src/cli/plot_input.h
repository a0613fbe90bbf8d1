/* The operand of "plot" or "frame", whichever kind of file it is. */
#ifndef CLI_PLOT_INPUT_H
#define CLI_PLOT_INPUT_H

#include "cli/command.h"
#include "device/plot/store/store.h"

struct plot_input {
    struct source bytes;     /* as they were read; kept after planning only for --resume */
    uint64_t given_checksum; /* of those, and of the options that shape the plot */

    struct plot_source source; /* measured */
    bool is_planned;
    bool is_machine_named;
    bool has_plan; /* otherwise the source comes from the file */
    struct plan plan;
    struct machine fitted_machine; /* borrows from the plan */
    struct program_file file;      /* of a job, only its text */
    struct store store;            /* open if the source comes from there instead */
};

/* The input must not be moved. Free it also on failure. */
bool plot_input_read(struct plot_input *input, const struct arguments *arguments,
                     struct diagnostics *diagnostics);

/* Makes the source, as yet unmeasured, from what was read. With `as_version_1` the machine is as
 * the first release had it. */
bool plot_input_load(struct plot_input *input, const struct arguments *arguments, bool as_version_1,
                     struct diagnostics *diagnostics);

/* The same, and measures it. */
bool plot_input_plan(struct plot_input *input, const struct arguments *arguments, bool as_version_1,
                     struct diagnostics *diagnostics);

/* The bounds of what a loaded input draws. */
bool plot_input_find_ink(const struct plot_input *input, struct box *ink_mm,
                         struct diagnostics *diagnostics);

void plot_input_forget_plan(struct plot_input *input);
void plot_input_free(struct plot_input *input);

#endif
