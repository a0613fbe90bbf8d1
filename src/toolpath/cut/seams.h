/* Edges that contours share. */
#ifndef TOOLPATH_CUT_SEAMS_H
#define TOOLPATH_CUT_SEAMS_H

#include "toolpath/cut/cutting.h"

/* Divides polylines, in their order, into the stretches that run along an earlier one and the rest.
 * One that shares nothing is copied as it is. Either result may be NULL. */
void seams_split(struct cutting *cutting, const struct paths *contours, struct paths *shared,
                 struct paths *rest);

#endif
