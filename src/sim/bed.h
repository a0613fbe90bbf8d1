/* The bed as the user sees it. */
#ifndef SIM_BED_H
#define SIM_BED_H

#include "geom/transform.h"
#include "model/machine.h"

/* Between machine coordinates and mm from the bottom left corner, with y up. It is its own
 * inverse. */
static inline struct transform machine_from_bottom_left(const struct machine *machine)
{
    const bool is_right =
        machine->origin == CORNER_BOTTOM_RIGHT || machine->origin == CORNER_TOP_RIGHT;
    const bool is_top = machine->origin == CORNER_TOP_LEFT || machine->origin == CORNER_TOP_RIGHT;
    return (struct transform){
        {is_right ? -1 : 1, 0},
        {0, is_top ? -1 : 1},
        {is_right ? machine->travel_mm.x : 0, is_top ? machine->travel_mm.y : 0}};
}

#endif
