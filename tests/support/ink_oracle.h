/* Compares the ink of two sets of strokes, with none of the product's geometry. */
#ifndef SUPPORT_INK_ORACLE_H
#define SUPPORT_INK_ORACLE_H

#include "geom/paths.h"

/* How far the oracle's own chords may be from curves that are up to 100 mm across. */
#define INK_ORACLE_ERROR_MM 0.002

/* Fails the test unless every point of `paths` is within `distance` of `other`. */
void assert_ink_within(const struct paths *paths, const struct paths *other, double distance);

#endif
