#include "motion/move.h"

/* Bounds the work for an absurd arc from another program. */
#define MOST_CHORDS 1e6

struct move_shape move_shape_of(const struct move *move)
{
    struct move_shape shape = {.start_mm = move->start_mm, .end_mm = move->end_mm};
    const struct position change = position_subtract(move->end_mm, move->start_mm);
    const struct point from = point_subtract(move->start_mm.xy, move->center_mm);
    if (!move_is_arc(move) || !(point_dot(from, from) > 0)) {
        shape.length_mm = position_length(change);
        return shape;
    }
    const struct point to = point_subtract(move->end_mm.xy, move->center_mm);
    const double turn = move->kind == MOVE_ARC_ANTICLOCKWISE ? 1 : -1;
    const double angle = turn * atan2(point_cross(from, to), point_dot(from, to));
    shape.center_mm = move->center_mm;
    shape.radius_mm = point_length(from);
    shape.sweep_radians = turn * (angle > 0 ? angle : angle + 2 * M_PI);
    shape.length_mm = point_length((struct point){shape.radius_mm * shape.sweep_radians, change.z});
    return shape;
}

struct move_station move_shape_at(const struct move_shape *shape, double fraction)
{
    struct position velocity = position_subtract(shape->end_mm, shape->start_mm);
    struct position position = {.z = shape->start_mm.z + velocity.z * fraction};
    if (shape->radius_mm > 0) {
        const double angle = shape->sweep_radians * fraction;
        const struct point first = point_subtract(shape->start_mm.xy, shape->center_mm);
        const struct point spoke = point_add(point_scale(first, cos(angle)),
                                             point_scale(point_perpendicular(first), sin(angle)));
        position.xy = point_add(shape->center_mm, spoke);
        velocity.xy = point_scale(point_perpendicular(spoke), shape->sweep_radians);
    } else {
        position.xy = point_between(shape->start_mm.xy, shape->end_mm.xy, fraction);
    }
    if (fraction == 0 || fraction == 1) {
        position = fraction == 0 ? shape->start_mm : shape->end_mm;
    }
    return (struct move_station){
        position, position_scale(velocity, shape->length_mm > 0 ? 1 / shape->length_mm : 0)};
}

/* A chord over the angle a lies r (1 - cos(a / 2)) inside, which is at most r a^2 / 8. */
uint32_t move_shape_chords(const struct move_shape *shape, double deviation_mm)
{
    const double chords = fabs(shape->sweep_radians) * sqrt(shape->radius_mm / (8 * deviation_mm));
    return (uint32_t)clamp(ceil(chords), 1, MOST_CHORDS);
}

double move_shape_closest(const struct move_shape *shape, struct position position_mm, double least,
                          double tolerance_mm)
{
    if (shape->length_mm == 0) {
        return least;
    }
    if (shape->radius_mm == 0) {
        const struct position along = position_subtract(shape->end_mm, shape->start_mm);
        const struct position offset = position_subtract(position_mm, shape->start_mm);
        return clamp(position_dot(offset, along) / position_dot(along, along), least, 1);
    }
    const struct point from =
        point_subtract(move_shape_at(shape, least).position_mm.xy, shape->center_mm);
    const struct point to = point_subtract(position_mm.xy, shape->center_mm);
    double turn = atan2(point_cross(from, to), point_dot(from, to));
    turn = shape->sweep_radians < 0 ? -turn : turn;
    /* Just behind the known place is that place, and not nearly a whole turn on. */
    if (turn * shape->radius_mm < -tolerance_mm) {
        turn += 2 * M_PI;
    }
    return clamp(least + turn / fabs(shape->sweep_radians), least, 1);
}
