/* A drawing that is larger than the page, on one sheet after another. */
#ifndef TOOLPATH_TILE_H
#define TOOLPATH_TILE_H

#include "model/plan.h"

/* Whether the page's other settings allow its tiles, if it has any. */
bool tile_check(const struct page_settings *page, struct point page_size_mm,
                struct diagnostics *diagnostics);

/* The columns and rows of sheets that a size needs, with so much room on each. */
struct point tile_count(const struct tile_settings *tile, struct point size_mm,
                        struct point room_mm);

/* What all those sheets cover, if the bottom left one has `room`. */
struct box tile_whole_room(const struct tile_settings *tile, struct point sheets, struct box room);

/* Replaces the layers by those of each sheet, from the top left and row by row. `room` is the page
 * less its margins. */
bool tile_drawing(struct plan *plan, struct box room, struct diagnostics *diagnostics);

#endif
