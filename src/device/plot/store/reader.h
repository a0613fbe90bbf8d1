/* The parts of the reader of stored plots. */
#ifndef DEVICE_PLOT_STORE_READER_H
#define DEVICE_PLOT_STORE_READER_H

#include "device/plot/store/store.h"

/* Passes each record's tag to `read`, which reads the rest of it, up to the end of the plot. `read`
 * may instead of a reason give the cursor a fault. */
bool store_read_records(const struct store *store,
                        bool (*read)(struct steps_cursor *cursor, unsigned tag, void *user,
                                     struct diagnostics *diagnostics),
                        void *user, struct diagnostics *diagnostics);

/* Moves or steps, which are read from the file on every run. */
struct plot_source store_item_source(const struct store *store);

/* Reads text whole, as the file that it came from was, and sets the store's source. */
bool store_load_lines(struct store *store, struct diagnostics *diagnostics);

#endif
