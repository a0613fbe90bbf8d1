/* Goes through the records of a stored plot. */
#ifndef DEVICE_PLOT_STORE_RECORDS_H
#define DEVICE_PLOT_STORE_RECORDS_H

#include "device/plot/store/store.h"

/* Fails with the cursor's fault, if it has one. */
bool store_check_cursor(const struct steps_cursor *cursor, struct diagnostics *diagnostics);

/* Passes each record's tag to `read`, which reads the rest of it, up to the end of the plot. `read`
 * may instead of a reason give the cursor a fault. */
bool store_read_records(const struct store *store,
                        bool (*read)(struct steps_cursor *cursor, unsigned tag, void *user,
                                     struct diagnostics *diagnostics),
                        void *user, struct diagnostics *diagnostics);

#endif
