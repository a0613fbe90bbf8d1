/* Runs a plot on any controller, with pauses, pen changes, the journal and resuming. */
#ifndef DEVICE_PLOT_PLOT_H
#define DEVICE_PLOT_PLOT_H

#include "device/plot/session.h"
#include "device/plot/source.h"

struct plot {
    const struct plot_source *source;     /* measured */
    struct journal *journal;              /* open, or NULL to keep none */
    const struct journal_record *resumed; /* the stopped plot whose origin counts, or NULL */
    struct plot_place start;
    double start_s;
    bool asks_for_tool; /* the pen or tool of that place may not be the one that is fitted */
    bool is_forced;     /* so another program's file is sent even if it seems out of reach */

    /* Set by plot_run. */
    bool has_begun;       /* so a failure has left something to resume */
    bool pen_may_be_down; /* after a failure */
    double elapsed_s;     /* from the first move on, with pauses */
};

/* Whether a journal holds an unfinished plot of this very job on this very machine. */
bool plot_check_resumable(const struct plot_source *source, const struct journal *journal,
                          struct diagnostics *diagnostics);

/* On failure the machine has been stopped as safely as it allows. On success the journal is left
 * without a record. */
bool plot_run(struct plot *plot, struct session *session, struct diagnostics *diagnostics);

#endif
