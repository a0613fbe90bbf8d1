/* Between machine coordinates and an HP-GL plotter's own. */
#ifndef PROGRAM_HPGL_UNITS_H
#define PROGRAM_HPGL_UNITS_H

#include "model/machine.h"

static inline struct point hpgl_zero_of(const struct machine *machine)
{
    return (struct point){floor(machine->hpgl.zero_mm.x * machine->steps_per_mm[0] + 0.5),
                          floor(machine->hpgl.zero_mm.y * machine->steps_per_mm[1] + 0.5)};
}

/* To the nearest unit. */
static inline struct point hpgl_units_of(const struct machine *machine, struct point position_mm)
{
    const struct point units = {floor(position_mm.x * machine->steps_per_mm[0] + 0.5),
                                floor(position_mm.y * machine->steps_per_mm[1] + 0.5)};
    return point_subtract(units, hpgl_zero_of(machine));
}

static inline struct point hpgl_position_of(const struct machine *machine, struct point units)
{
    const struct point steps = point_add(units, hpgl_zero_of(machine));
    return (struct point){steps.x / machine->steps_per_mm[0], steps.y / machine->steps_per_mm[1]};
}

#endif
