/* Between coordinates from a machine's origin corner, and from the bottom left with y up. Each map
 * is its own inverse. */
#ifndef MODEL_ORIGIN_H
#define MODEL_ORIGIN_H

#include "geom/transform.h"
#include "model/machine.h"

static inline bool corner_is_right(enum corner corner)
{
    return corner == CORNER_BOTTOM_RIGHT || corner == CORNER_TOP_RIGHT;
}

static inline bool corner_is_top(enum corner corner)
{
    return corner == CORNER_TOP_LEFT || corner == CORNER_TOP_RIGHT;
}

static inline struct transform corner_from_bottom_left(enum corner corner, struct point size_mm)
{
    const bool is_right = corner_is_right(corner);
    const bool is_top = corner_is_top(corner);
    return (struct transform){{is_right ? -1 : 1, 0},
                              {0, is_top ? -1 : 1},
                              {is_right ? size_mm.x : 0, is_top ? size_mm.y : 0}};
}

/* For the whole bed. */
static inline struct transform machine_from_bottom_left(const struct machine *machine)
{
    return corner_from_bottom_left(machine->origin, machine->travel_mm);
}

#endif
