/* Cutting only some of a layer's contours. */
#ifndef TOOLPATH_CUT_CHOICE_H
#define TOOLPATH_CUT_CHOICE_H

#include "toolpath/cut/cutting.h"

/* Drops the contours that `only` and `except` leave out. Fails if none is left, or if the side to
 * cut on is then in doubt. */
bool choose_contours(struct cutting *cutting);

#endif
