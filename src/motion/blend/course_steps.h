/* Steps a course, and gives each tick its time. */
#ifndef MOTION_BLEND_COURSE_STEPS_H
#define MOTION_BLEND_COURSE_STEPS_H

#include "inkstep.h"
#include "motion/blend/course.h"

/* Takes ticks with their times since the course's start, which never fall. False stops them. */
struct timed_tick_sink {
    bool (*accept)(const inkstep_tick *ticks, const double *times_s, size_t count, void *user);
    void *user;
};

/* The ticks lead from the rounded start of the stroke to exactly its rounded end. */
inkstep_status course_step(const struct course *course, const struct transform *to_motors,
                           struct timed_tick_sink sink);

#endif
