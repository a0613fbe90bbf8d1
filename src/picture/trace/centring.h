/* Moves a skeleton from the centres of cells to the middle of the ink. */
#ifndef PICTURE_TRACE_CENTRING_H
#define PICTURE_TRACE_CENTRING_H

#include "picture/trace/skeleton.h"

/* Also puts each tip where the centre of the pen stopped, which turns a round blot into a dot.
 * False without memory. */
bool centre_skeleton(struct skeleton *skeleton, const struct field *excess);

/* The median radius of a branch, or near it. */
double branch_radius(const struct branch *branch);

#endif
