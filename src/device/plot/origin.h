/* Before a plot: making sure that the machine knows where it is, and running its start code. */
#ifndef DEVICE_PLOT_ORIGIN_H
#define DEVICE_PLOT_ORIGIN_H

#include "device/plot/session.h"

/* A machine with `homing` homes. Otherwise a new plot trusts the controller, and a resumed one has
 * the user park the carriage. `resumed` may be NULL. It ends at rest, as setup_begin does. */
bool origin_establish(struct session *session, const struct journal_record *resumed,
                      bool runs_start_code, struct diagnostics *diagnostics);

#endif
