/* Random curves of every parametric kind in inkstep.h, each with a plain textbook formula. */
#ifndef SUPPORT_SPECIMENS_H
#define SUPPORT_SPECIMENS_H

#include "base/random.h"
#include "support/step_oracle.h"

enum {
    SPECIMEN_MOST_POINTS = 12,
    SPECIMEN_HIGHEST_DEGREE = 7,
};

enum specimen_kind {
    SPECIMEN_LINE,
    SPECIMEN_CIRCLE,
    SPECIMEN_ELLIPTIC_ARC,
    SPECIMEN_QUADRATIC,
    SPECIMEN_RATIONAL_QUADRATIC,
    SPECIMEN_CUBIC,
    SPECIMEN_RATIONAL_CUBIC,
    SPECIMEN_AWKWARD, /* cusps, loops, needles, repeated points, lower degrees in disguise */
    SPECIMEN_NEGATIVE_WEIGHT,
    SPECIMEN_SPLINE,
    SPECIMEN_NURBS,
    SPECIMEN_HIGH_NURBS,
    SPECIMEN_KIND_COUNT
};

extern const char *const specimen_names[SPECIMEN_KIND_COUNT];

struct specimen {
    enum specimen_kind kind;
    int degree;
    size_t count;
    inkstep_point points[SPECIMEN_MOST_POINTS]; /* of an arc: its center and the ends of its axes */
    double weights[SPECIMEN_MOST_POINTS];
    double knots[SPECIMEN_MOST_POINTS + SPECIMEN_HIGHEST_DEGREE + 1];
    inkstep_spline_ends ends;
    double start_degrees;
    double sweep_degrees;
};

/* Its points lie within size / 2 of the origin in each axis. */
struct specimen specimen_random(enum specimen_kind kind, double size, struct random *random);

/* Maps it as a frame does. */
void specimen_place(struct specimen *specimen, inkstep_frame frame);

inkstep_status specimen_step(const struct specimen *specimen, inkstep_tick_sink sink, void *user);

/* Valid as long as the specimen. */
struct true_curve specimen_truth(const struct specimen *specimen);

#endif
