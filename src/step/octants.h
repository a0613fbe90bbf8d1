/* Cuts a curve into runs, where it is level, upright or diagonal. */
#ifndef STEP_OCTANTS_H
#define STEP_OCTANTS_H

#include "geom/curve.h"

enum {
    /* Four directions, each met up to four times by a rational cubic. */
    OCTANTS_MOST_CUTS = 16
};

/* Writes the parameters of the cuts in rising order, and returns their number. */
int octants_find_cuts(const struct curve *curve, double cuts[OCTANTS_MOST_CUTS]);

#endif
