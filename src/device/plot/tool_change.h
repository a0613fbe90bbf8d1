/* A change of tool within a plot, in which the user may jog, zero Z or probe. */
#ifndef DEVICE_PLOT_TOOL_CHANGE_H
#define DEVICE_PLOT_TOOL_CHANGE_H

#include "device/plot/session.h"
#include "device/plot/source.h"

/* Whether what goes in for a layer, which may be NULL, has a length that Z zero depends on. */
bool tool_change_sets_height(const struct machine *machine, const struct layer *layer);

/* With the machine at rest and its spindle off: lets the user work, until Z suits the new tool. The
 * machine stays where the user leaves it. */
bool tool_change_attend(struct session *session, const struct plot_source *source,
                        const char *request, struct diagnostics *diagnostics);

/* The same for the item that asks for it, which also stops the spindle before, and afterwards
 * brings the tip back to where the plot goes on. */
bool tool_change_run(struct session *session, const struct plot_source *source,
                     const struct plot_item *item, const char *request,
                     struct diagnostics *diagnostics);

#endif
