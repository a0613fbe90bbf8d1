/* Before a plot: making sure of the position, and running the machine's start code. Both end at
 * rest, as setup_begin does. */
#ifndef DEVICE_PLOT_START_H
#define DEVICE_PLOT_START_H

#include "device/plot/session.h"
#include "device/plot/source.h"

bool start_afresh(struct session *session, bool runs_start_code, struct diagnostics *diagnostics);

/* Finds the origin that the stopped plot had: in place if the controller has kept it. */
bool start_again(struct session *session, const struct plot_source *source,
                 const struct journal_record *record, struct diagnostics *diagnostics);

#endif
