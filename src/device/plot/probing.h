/* Touching off with a plate, and mapping a surface. A zero is only set once every touch is made. */
#ifndef DEVICE_PLOT_PROBING_H
#define DEVICE_PLOT_PROBING_H

#include "device/plot/session.h"
#include "model/height_map.h"

enum {
    MOST_PROBED_POINTS = 10000
};

/* Whether the machine can probe, with the settings that it takes to zero these axes. */
bool probing_check(const struct machine *machine, unsigned axes, struct diagnostics *diagnostics);

/* The tool starts above the plate, and ends there. */
bool probing_zero_z(struct session *session, struct diagnostics *diagnostics);

/* The same near a corner of the stock, which is named as the user sees it. */
bool probing_zero_corner(struct session *session, enum corner corner,
                         struct diagnostics *diagnostics);

/* Spreads points evenly over an area, at most `spacing_mm` apart. Free the map also on failure. */
bool probing_plan_grid(struct height_map *map, struct box area_mm, double spacing_mm,
                       struct diagnostics *diagnostics);

/* Fills in the heights, less the plate's thickness. */
bool probing_map_grid(struct session *session, struct height_map *map,
                      struct diagnostics *diagnostics);

/* In the form that a job's `height_map` reads. */
void probing_write_map(const struct height_map *map, struct writer *writer);

#endif
