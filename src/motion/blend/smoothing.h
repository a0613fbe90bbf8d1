/* Shapes a course's spline: the least sideways acceleration that its room allows. */
#ifndef MOTION_BLEND_SMOOTHING_H
#define MOTION_BLEND_SMOOTHING_H

#include "motion/blend/pacing.h"

/* Working memory. All zero is empty. */
struct smoothing {
    ARRAY(struct smoothing_row) rows;
    struct pacing pacing;
};

/* Takes stations as they are laid out, and sets their control points and spans. The spline ends up
 * within its room or nearly so. False without memory. */
bool smooth_course(struct course *course, const struct course_limits *limits,
                   struct smoothing *smoothing);

void smoothing_free(struct smoothing *smoothing);

#endif
