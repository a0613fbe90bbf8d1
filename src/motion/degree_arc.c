#include "motion/degree_arc.h"

#include "motion/move.h"

#define LARGEST_COORDINATE 32767.0
#define CHORD_DEVIATION_UNITS 0.25
#define LARGEST_CHORD_DEGREES 30.0

/* Moving the centre by `shift` while the arc still passes through its start moves the point at the
 * unit spoke u outwards by shift . (u - start). */
static double largest_radial_change(const struct move_shape *shape, struct point shift)
{
    const struct point from = point_normalize(point_subtract(shape->start_mm.xy, shape->center_mm));
    const struct point to = point_normalize(point_subtract(shape->end_mm.xy, shape->center_mm));
    const double at_start = point_dot(shift, from);
    double largest = fabs(point_dot(shift, to) - at_start);
    const double size = point_length(shift);
    /* Between the ends, the extremes are where the spoke is parallel to the shift. */
    const double turn = copysign(1, shape->sweep_radians);
    const bool is_major = fabs(shape->sweep_radians) > M_PI;
    for (int side = -1; side <= 1; side += 2) {
        const bool after_start = side * turn * point_cross(from, shift) >= 0;
        const bool before_end = side * turn * point_cross(shift, to) >= 0;
        if (is_major ? after_start || before_end : after_start && before_end) {
            largest = greater(largest, fabs(side * size - at_start));
        }
    }
    return largest + size * size / shape->radius_mm;
}

struct degree_arc degree_arc_of(const struct move *move, double unit_mm)
{
    struct degree_arc arc = {.deviation_mm = HUGE_VAL};
    const struct move_shape shape = move_shape_of(move);
    const struct point center = point_scale(move->center_mm, 1 / unit_mm);
    if (!(shape.radius_mm > unit_mm) ||
        !(greater(fabs(center.x), fabs(center.y)) < LARGEST_COORDINATE)) {
        return arc;
    }
    struct move moved = *move;
    for (int corner = 0; corner < 4; corner++) {
        const struct point grid = {floor(center.x) + (corner & 1), floor(center.y) + (corner >> 1)};
        const struct point grid_mm = point_scale(grid, unit_mm);
        const double change =
            largest_radial_change(&shape, point_subtract(grid_mm, move->center_mm));
        if (change < arc.deviation_mm) {
            arc = (struct degree_arc){(int32_t)grid.x, (int32_t)grid.y, 0, 0, change};
            moved.center_mm = grid_mm;
        }
    }
    const double degree = radians(1);
    const double chord_radians = sqrt(8 * CHORD_DEVIATION_UNITS * unit_mm / shape.radius_mm);
    arc.sweep_degrees = (int32_t)(move_shape_of(&moved).sweep_radians / degree);
    arc.chord_degrees = (int32_t)clamp(chord_radians / degree, 1, LARGEST_CHORD_DEGREES);
    arc.deviation_mm += shape.radius_mm * (1 - cos(arc.chord_degrees * degree / 2));
    if (arc.sweep_degrees == 0) {
        arc.deviation_mm = HUGE_VAL;
    }
    return arc;
}
