/* Whether one line or arc can stand for a run of knots. */
#ifndef MOTION_FIT_MOVE_H
#define MOTION_FIT_MOVE_H

#include "motion/knots.h"

struct fit_rules {
    double tolerance_mm; /* from the polyline through the true samples */
    double sampling_mm;  /* how far the curves may be from that polyline */
    bool arcs;
    bool keeps_tips;           /* whether even a spike of a step or two, on one tick, needs moves */
    double degree_arc_unit_mm; /* if not 0, arcs must also fit in the form of degree_arc.h */
    struct box travel_mm;
};

/* Looks for a move from the first knot's step position to the last one's that passes the samples
 * between them in order and within tolerance, and prefers a line. On success it sets the move's
 * kind, ends and centre. Neighbouring knots always fit. */
bool fit_move(const struct fit_rules *rules, const struct knot *first, const struct knot *last,
              struct move *move);

#endif
