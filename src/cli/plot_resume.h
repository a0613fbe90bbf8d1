/* Keeps a plot beside its journal, and finds the plot that a journal belongs to. */
#ifndef CLI_PLOT_RESUME_H
#define CLI_PLOT_RESUME_H

#include "cli/plot_input.h"
#include "device/plot/journal.h"

/* Stores the input's plot, unless that is where it came from. A failure is only warned of, since
 * the plot can still be made, and be resumed by planning it again. */
void plot_keep(const struct plot_input *input, const struct arguments *arguments,
               const struct journal *journal, struct diagnostics *diagnostics);

/* Makes the input's source the journal's plot, or says why it cannot. If planning has failed,
 * `diagnostics` holds the reason, which is cleared if the plot is found all the same. */
bool plot_recall(struct plot_input *input, const struct arguments *arguments,
                 const struct journal *journal, struct diagnostics *diagnostics);

#endif
