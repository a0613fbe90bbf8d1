/* The fastest way along a course's spline. */
#ifndef MOTION_BLEND_PACING_H
#define MOTION_BLEND_PACING_H

#include "motion/blend/course.h"

struct paced_leg {
    struct point tangent; /* at its start */
    double ray_slope;
};

/* Working memory. All zero is empty. */
struct pacing {
    ARRAY_OF(struct paced_leg);
};

/* Sets each station's rate so that speed and acceleration keep their limits at every point of the
 * spline. False without memory. */
bool pace_course(struct course *course, const struct course_limits *limits, struct pacing *pacing);

#endif
