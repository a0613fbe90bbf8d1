/* Distance against time for motion from rest to rest, under a limit on jerk. */
#ifndef MOTION_S_CURVE_H
#define MOTION_S_CURVE_H

#include "base/array.h"
#include "motion/action.h"

/* The motion at some time, from which its jerk is constant until the next phase. */
struct phase {
    double start_s;
    double distance_mm;
    double speed_mm_s;
    double acceleration_mm_s2;
    double jerk_mm_s3;
};

struct phases {
    ARRAY_OF(struct phase);
};

/* All zero is empty. Once made, it ends with a phase at rest. */
struct s_curve {
    struct phases phases;
    double start_s; /* in the plot; the phases count from here */
    bool is_of_line;
    struct phases trapezoids; /* working memory */
};

/* The time over which to average a motion so that, at a jerk limit, the average strays this far
 * from it. The motion's acceleration may be half that time, times the jerk. */
double s_curve_ramp_s(double jerk_mm_s3, double stray_mm);

/* The fastest way over a length. Both of these return false without memory. */
bool s_curve_of_line(struct s_curve *curve, double length_mm, const struct motion_limits *limits);

/* The moving average, over `ramp_s`, of planned moves that start and end at rest. */
bool s_curve_of_moves(struct s_curve *curve, const struct move *moves, size_t count, double ramp_s);

/* The plot's time at a distance. `*phase` is where to search from, and is updated; 0 will do. */
double s_curve_time_s(const struct s_curve *curve, double distance_mm, size_t *phase);

void s_curve_free(struct s_curve *curve);

#endif
