/* Makes sure that a course's spline keeps to its room, between the stations too. */
#ifndef MOTION_BLEND_CONFINING_H
#define MOTION_BLEND_CONFINING_H

#include "motion/blend/course.h"

/* No point of a leg is further than this from its own point of the stroke's parabola. `from` and
 * `to` are those offsets at its ends. */
double leg_offset_bound(const struct station *station, struct point from, struct point to);

/* Nudges control points until the spline is within its room and the travel. Returns whether it is.
 */
bool confine_course(struct course *course, const struct course_limits *limits);

#endif
