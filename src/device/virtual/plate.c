#include "device/virtual/plate.h"

#include "motion/controller_axes.h"

#define USUAL_GAP_MM 2.0
#define USUAL_OVERHANG_MM 8.0
#define USUAL_TOOL_MM 3.175
#define ROUNDING_MM 1e-9
/* Bounds the work for a move that is far longer than any machine. */
#define MOST_LOOKS 1e6

struct plate plate_for(const struct machine *machine)
{
    return (struct plate){
        .is_there = true,
        .top_mm = {{-USUAL_OVERHANG_MM, -USUAL_OVERHANG_MM}, machine->travel_mm},
        .height_mm = -USUAL_GAP_MM * pen_upwards(&machine->pen),
        .tool_radius_mm =
            (machine->probe.tool_mm > 0 ? machine->probe.tool_mm : USUAL_TOOL_MM) / 2};
}

bool plate_is_touched(const struct virtual_device *device, struct position position_mm)
{
    const struct plate *plate = &device->plate;
    const struct point nearest_mm = {
        clamp(position_mm.xy.x, plate->top_mm.min.x, plate->top_mm.max.x),
        clamp(position_mm.xy.y, plate->top_mm.min.y, plate->top_mm.max.y)};
    const double top_mm = plate->height_mm + point_dot(plate->slope, nearest_mm);
    return plate->is_shorted ||
           (plate->is_there &&
            point_distance(nearest_mm, position_mm.xy) <= plate->tool_radius_mm + ROUNDING_MM &&
            (position_mm.z - top_mm) * pen_upwards(&device->machine->pen) <= ROUNDING_MM);
}

bool plate_find_change(const struct carriage *carriage, bool is_closed, struct position *end_mm)
{
    const struct machine *machine = carriage->device->machine;
    const double *steps_per_mm = machine->steps_per_mm;
    const struct position from_mm = carriage->position_mm;
    const size_t count =
        (size_t)clamp(ceil(2 * position_distance(from_mm, *end_mm) *
                           greater(greater(steps_per_mm[0], steps_per_mm[1]), steps_per_mm[2])),
                      1, MOST_LOOKS);
    for (size_t index = 1; index <= count; index++) {
        const struct position at_mm = motor_frame_position(
            &carriage->frame,
            motor_frame_round(&carriage->frame,
                              position_between(from_mm, *end_mm, (double)index / (double)count)));
        const struct position true_mm =
            position_add(position_from_controller(machine, at_mm), carriage->drift_mm);
        if (plate_is_touched(carriage->device, true_mm) == is_closed) {
            *end_mm = at_mm;
            return true;
        }
    }
    return false;
}
