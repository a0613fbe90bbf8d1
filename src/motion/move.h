/* The geometry of one move. */
#ifndef MOTION_MOVE_H
#define MOTION_MOVE_H

#include "motion/action.h"
#include "motion/position.h"

static inline bool move_is_arc(const struct move *move)
{
    return move->kind == MOVE_ARC_CLOCKWISE || move->kind == MOVE_ARC_ANTICLOCKWISE;
}

/* A move, measured once. */
struct move_shape {
    struct position start_mm;
    struct position end_mm;
    struct point center_mm;
    double radius_mm;     /* at the start; 0 for a line */
    double sweep_radians; /* positive anticlockwise; 0 for a line */
    double length_mm;     /* in all three axes */
};

/* A place on a move, and the unit direction of travel there. */
struct move_station {
    struct position position_mm;
    struct position direction;
};

/* An arc of no radius counts as a line. */
struct move_shape move_shape_of(const struct move *move);

/* `fraction` runs from 0 to 1, where the positions are exactly the move's ends. A move of no length
 * has a zero direction. */
struct move_station move_shape_at(const struct move_shape *shape, double fraction);

/* Where the move, from fraction `least` on, comes closest to a position. */
double move_shape_closest(const struct move_shape *shape, struct position position_mm, double least,
                          double tolerance_mm);

/* The fewest equal chords that stay within `deviation_mm` of the move; at least 1. */
uint32_t move_shape_chords(const struct move_shape *shape, double deviation_mm);

static inline double move_length(const struct move *move)
{
    return move_shape_of(move).length_mm;
}

static inline double move_sweep(const struct move *move)
{
    return move_shape_of(move).sweep_radians;
}

static inline struct position move_point(const struct move *move, double fraction)
{
    const struct move_shape shape = move_shape_of(move);
    return move_shape_at(&shape, fraction).position_mm;
}

#endif
