/* Steps a stroke, or a part of one, as the later stages need it. */
#ifndef STEP_PATH_H
#define STEP_PATH_H

#include "geom/implicit.h"
#include "inkstep.h"
#include "step/tally.h"

/* Steps `path`, mapped to motor steps by `to_motors`, under the contract in inkstep.h.
 *
 * The ticks pass through the rounded position of every anchor, except that a smooth join of two
 * curves above degree 1 may be cut to save a step. So splitting a path at the ends of its straight
 * lines gives the same ticks, and a straight line takes as many ticks as its longer axis has steps
 * between its rounded ends.
 *
 * `implicit` is NULL, or the equation that `path` follows, in the same coordinates; the steps then
 * come from the equation. */
inkstep_status step_path(struct path path, const struct transform *to_motors,
                         const struct implicit_curve *implicit, inkstep_tick_sink sink, void *user);

/* The error, if any, that step_path returns before its first tick. */
inkstep_status step_check_path(struct path path, const struct transform *to_motors);

/* The same, and adds to `tally`. */
inkstep_status step_path_tallied(struct path path, const struct transform *to_motors,
                                 const struct implicit_curve *implicit, inkstep_tick_sink sink,
                                 void *user, struct step_tally *tally);

#endif
