/* The parts of the reader of stored plots. */
#ifndef DEVICE_PLOT_STORE_READER_H
#define DEVICE_PLOT_STORE_READER_H

#include "device/plot/store/records.h"

/* Moves or steps, which are read from the file on every run. */
struct plot_source store_item_source(const struct store *store);

/* Reads text whole, as the file that it came from was, and sets the store's source. */
bool store_load_lines(struct store *store, struct diagnostics *diagnostics);

#endif
