/* The profile's lines that run before a plot, which may home or set an origin. */
#ifndef DEVICE_PLOT_START_CODE_H
#define DEVICE_PLOT_START_CODE_H

#include "device/plot/session.h"

/* The axes whose position it defines, wherever the machine is. */
unsigned start_code_axes(const struct session *session);

/* With `keeps_origin`, lines that home or shift the origin are left out. It ends at rest, as
 * setup_begin does. */
bool start_code_run(struct session *session, bool keeps_origin, struct diagnostics *diagnostics);

#endif
