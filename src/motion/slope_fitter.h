/* Few lines and helices that follow a polyline whose height varies along it. */
#ifndef MOTION_SLOPE_FITTER_H
#define MOTION_SLOPE_FITTER_H

#include "motion/fitter.h"

/* What is still to be fitted. */
struct sloping_path {
    struct path path;
    const double *heights_mm; /* one for each node */
};

/* Replaces the fitter's moves by some hundreds at most, and takes the nodes that they pass off the
 * start of `rest`; one is left at the end. The moves end on steps, stay within `share` of the
 * fitter's tolerance in three dimensions as far as the steps allow, and have no feed. False without
 * memory. */
bool slope_fit_part(struct fitter *fitter, struct sloping_path *rest, double share);

#endif
