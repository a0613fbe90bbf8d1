/* Whether a machine stands where a stopped plot could have left it. */
#ifndef DEVICE_PLOT_STOP_PLACE_H
#define DEVICE_PLOT_STOP_PLACE_H

#include "device/plot/journal.h"
#include "device/plot/source.h"

/* That is on the plot's path, at the journal's place or not far beyond it. */
bool is_where_it_stopped(const struct plot_source *source, const struct journal_record *record,
                         struct point at_mm);

#endif
