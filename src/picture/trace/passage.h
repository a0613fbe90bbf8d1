/* The smooth way across a junction, from one port to another. */
#ifndef PICTURE_TRACE_PASSAGE_H
#define PICTURE_TRACE_PASSAGE_H

#include "picture/trace/junctions.h"

/* How many steps of about half a cell it has; at least 2. */
static inline size_t passage_steps(const struct port *from, const struct port *to)
{
    return 2 + (size_t)(2 * point_distance(from->at, to->at));
}

/* The cubic that leaves and arrives along the ports' headings. */
static inline struct point passage_point(const struct port *from, const struct port *to,
                                         size_t step)
{
    const double t = (double)step / (double)passage_steps(from, to);
    const double swing = point_distance(from->at, to->at) * t * (1 - t);
    return point_add(point_between(from->at, to->at, t * t * (3 - 2 * t)),
                     point_add(point_scale(from->heading, swing * (1 - t)),
                               point_scale(to->heading, swing * t)));
}

#endif
