/* The direction in which a picture's edges and forms run, everywhere. Lengths are in pens. */
#ifndef PICTURE_GRAIN_H
#define PICTURE_GRAIN_H

#include "picture/field.h"

/* A vector at twice the angle, so that opposite directions are the same. */
struct grain {
    struct field x;
    struct field y;
};

/* Details smaller than `blur` are passed over. Flat parts take the direction of what is round them,
 * and far from all edges `flat_direction`, which pulls harder if it is longer than 1. False without
 * memory; free the grain in any case. */
bool grain_find(struct grain *grain, const struct field *darkness, double blur,
                struct point flat_direction);
void grain_free(struct grain *grain);

/* A unit vector, of the two the one nearer to `heading`. */
struct point grain_at(const struct grain *grain, struct point at, struct point heading);

#endif
